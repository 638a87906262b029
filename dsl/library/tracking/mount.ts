import { ARCSECOND, DEGREE, norm, type Quat, quaternionAt, type Vec3, ZERO } from "../../../stdlib/math/mod.ts";
import * as tracking from "../../../stdlib/tracking/mod.ts";
import { MOUNT_TERMS, type MountTerm, USUAL_TERMS } from "../../../stdlib/tracking/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { build } from "../../runtime/build.ts";
import { commonRows, isMissing, spread } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { list, type Numbers, record, type Table, type Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  NUMBER,
  quantity,
  recordOf,
  type RecordType,
  tableOf,
  TEXT,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { estimateFields, estimateType } from "../estimation/estimates.ts";
import { flatten } from "../estimation/layout.ts";
import type { Mark, Panel } from "../plots/figure.ts";
import { along, PLOT } from "../plots/plot-value.ts";
import * as want from "../wants.ts";
import { positive } from "./network.ts";
import { ANGLES, DEGREES, likeFields, MOUNT, PLATFORM, requireElevation, TRACK, trackRows } from "./sky.ts";

const DIRECTION = recordOf({ az: DEGREES, el: DEGREES }), ARCSECONDS = quantity("arcsec");

export const pointing = define({
  name: "pointing",
  doc: "Where a gimbal's sensor looks, as true `az` and `el`, when its encoders read `az` and `el`. The mount is a " +
    "result of `fit_mount` or a record of terms. On a moving platform, `att` is the platform's attitude.",
  example: "pointing({ az_bias: 1 deg, droop: -20 arcsec }, az: 100 deg, el: 30 deg)",
  params: { mount: MOUNT, az: ANGLES.named(), el: ANGLES.named(), att: PLATFORM.optional().named() },
  type: DIRECTION,
  run: ({ mount, az, el, att }, call) =>
    mapRows(
      call,
      att ? [az, el, att] : [az, el],
      (az: number, el: number, att?: Quat) => mount.pointing([az, el], att),
    ),
});

export const encoders = define({
  name: "encoders",
  doc: "The encoder readings that point a gimbal at a true `az` and `el`: the exact inverse of `pointing`. With " +
    "`plunged` the elevation axis goes over the top. A direction inside the mount's blind cone is missing.",
  example: "encoders({ az_bias: 1 deg, droop: -20 arcsec }, az: 100 deg, el: 30 deg)",
  params: {
    mount: MOUNT,
    az: ANGLES.named(),
    el: ANGLES.named(),
    att: PLATFORM.optional().named(),
    plunged: want.flag.or(false).named(),
  },
  type: DIRECTION,
  run({ mount, az, el, att, plunged }, call) {
    let blind = 0;
    const readings = mapRows(call, att ? [az, el, att] : [az, el], (az: number, el: number, att?: Quat) => {
      const found = mount.encoders([az, requireElevation(el)], att, plunged);
      if (Number.isNaN(found[0])) blind++;
      return found;
    });
    const radius = (mount.blindRadius / DEGREE).toPrecision(3);
    if (blind > 0) {
      call.monitor.notice(
        `the mount cannot look within ${radius}° of its zenith: ${blind} of ${readings.rows} readings are missing`,
      );
    }
    return readings;
  },
});

const column = (value: Value, name: string): Numbers => (value as Table).fields.get(name) as Numbers;

const MOUNT_FIT: Role = {
  name: "a mount's fit",
  view(fit: Value): Value {
    const [value, sigma] = [column(fit, "value"), column(fit, "sigma")],
      term = [...(value as Value as Table).fields.keys()];
    const terms = build(tableOf({ term: TEXT, value: ARCSECONDS, sigma: ARCSECONDS }), {
      term,
      value: flatten(value),
      sigma: flatten(sigma),
    });
    return list([terms, record({ rms: column(fit, "rms"), stars: column(fit, "stars") })]);
  },
  plot(fit: Value): Value {
    const inUnit = (name: string, unit: number): Float64Array =>
      column(column(fit, "residuals"), name).data.map((x) => x / unit);
    const [az, el, across, up] = [
      inUnit("az", DEGREE),
      inUnit("el", DEGREE),
      inUnit("across", ARCSECOND),
      inUnit("up", ARCSECOND),
    ];
    const against = (label: string, x: Float64Array): Panel => ({
      x: { label, unit: "deg" },
      y: { label: "residual", unit: "arcsec" },
      marks: [{ kind: "rule", y: [0], muted: true }, { kind: "dots", name: "across", x, y: across }, {
        kind: "dots",
        name: "up",
        x,
        y: up,
      }],
    });
    const size = across.map((each, row) => Math.hypot(each, up[row]));
    const panels: Panel[] = [
      against("azimuth", az),
      against("elevation", el),
      {
        kind: "sky",
        color: { label: "residual", unit: "arcsec" },
        marks: [{ kind: "dots", x: az, y: el, color: { values: size } }],
      },
      {
        x: { label: "across", unit: "arcsec" },
        y: { label: "up", unit: "arcsec" },
        equal: true,
        marks: [{ kind: "dots", x: across, y: up }],
      },
    ];
    return PLOT.value({ title: `Residuals of ${column(fit, "stars").data[0]} stars`, panels });
  },
};

function mountFitType(terms: readonly MountTerm[]): Type {
  const residuals = tableOf({ az: DEGREES, el: DEGREES, across: ARCSECONDS, up: ARCSECONDS });
  const value = recordOf(new Map(MOUNT_TERMS.filter((term) => terms.includes(term)).map((term) => [term, ARCSECONDS])));
  return {
    ...estimateType(value, { rms: ARCSECONDS, reduced_chi2: NUMBER, stars: NUMBER, residuals }) as RecordType,
    role: MOUNT_FIT,
  };
}

const TERM = want.choice(MOUNT_TERMS);

export const fitMount = define({
  name: "fit_mount",
  doc:
    "Fits a gimbal's error terms to a table of stars: encoder `az` and `el`, `true_az` and `true_el`, and `att` on " +
    `a moving platform. The \`terms\` are ${USUAL_TERMS.join(", ")} unless given; there are also ` +
    `${MOUNT_TERMS.slice(USUAL_TERMS.length).join(", ")}. The result is an estimate (\`value\`, \`sigma\`, \`cov\`, ` +
    "`correlation`) with the `rms` on the sky and the `residuals`, which `plot` draws. Terms that the stars cannot " +
    "tell apart get a notice.",
  example: `let az = random(30, low: 0 deg, high: 360 deg, seed: 1)
let el = random(30, low: 15 deg, high: 80 deg, seed: 2)
let sky = pointing({ el_bias: 90 arcsec, roll: 20 arcsec }, az: az, el: el)
fit_mount(table(az: az, el: el, true_az: sky.az, true_el: sky.el + random(30, sigma: 1 arcsec, seed: 3)))`,
  params: {
    stars: want.table({ az: ANGLES, el: ANGLES, true_az: ANGLES, true_el: ANGLES, att: PLATFORM.optional() }),
    terms: want.whole(want.texts).optional().named(),
    sigma: want.whole(ANGLES).optional().named(),
  },
  type: ({ terms }): Type => terms ? UNKNOWN : mountFitType(USUAL_TERMS),
  run({ stars, terms, sigma }, call) {
    const wanted: readonly MountTerm[] = terms?.data.map((name) => TERM.spec.take(build(TEXT, name))) ?? USUAL_TERMS,
      type = mountFitType(wanted);
    const { az, el, true_az, true_el, att } = stars, sigmas = sigma && spread(sigma, commonRows([az, sigma]));
    const sightings = Array.from(az.data, (_, row): tracking.Sighting | undefined => {
      if ([az, el, true_az, true_el, att, sigmas].some((each) => each && isMissing(each, row))) return undefined;
      const truth = [true_az.data[row], requireElevation(true_el.data[row])] as const,
        platform = att && quaternionAt(att.data, row);
      return {
        encoders: [az.data[row], el.data[row]],
        truth,
        platform,
        sigma: sigmas && positive(sigmas.data[row], "`sigma`"),
      };
    });
    const used = sightings.filter((each) => each !== undefined);
    if (used.length < az.rows) call.monitor.notice(`${az.rows - used.length} stars with missing values are left out`);
    const found = tracking.fitMount(used, wanted, call.monitor), mount = new tracking.Mount(found.terms);
    const misses = sightings.map((each) => each ? tracking.skyResidual(mount, each) : [NaN, NaN]);
    return build(type, {
      ...estimateFields(type, [withHeldTerms(found, MOUNT_TERMS.filter((term) => wanted.includes(term)))]),
      rms: Math.sqrt(misses.flat().reduce((sum, miss) => sum + (miss * miss || 0), 0) / used.length),
      reduced_chi2: sigma && found.dof > 0 ? found.chi2 / found.dof : NaN,
      stars: used.length,
      residuals: {
        az: true_az.data,
        el: true_el.data,
        across: misses.map(([across]) => across),
        up: misses.map(([, up]) => up),
      },
    });
  },
});

/** A term that was held has the value 0 and no variance. */
function withHeldTerms(
  { value, cov, fitted }: tracking.MountFit,
  all: MountTerm[],
): { value: Float64Array; cov: Float64Array } {
  const places = all.map((term) => fitted.indexOf(term));
  return {
    value: Float64Array.from(places, (i) => value[i] ?? 0),
    cov: Float64Array.from(places.flatMap((i) => places.map((j) => i < 0 || j < 0 ? 0 : cov[i * fitted.length + j]))),
  };
}

const SLEW: Role = {
  name: "a gimbal's motion",
  plot(value: Value): Value {
    const t = column(value, "t") ?? build({ ...NUMBER, series: true }, [...column(value, "az").data.keys()]),
      { axis, values: x } = along(t, "t");
    const panel = (label: string, suffix: string): Panel => {
      const [az, el] = ["az", "el"].map((name) => along(column(value, name + suffix), label));
      const marks: Mark[] = [{ kind: "line", name: "azimuth", x, y: az.values }, {
        kind: "line",
        name: "elevation",
        x,
        y: el.values,
      }];
      return { x: axis, y: { ...az.axis, period: suffix ? undefined : 360 }, marks };
    };
    return PLOT.value({ panels: [panel("angle", ""), panel("rate", "_rate"), panel("acceleration", "_acc")] });
  },
};

const MAX_RATE = want.number("rad/s").map((rate) => positive(rate, "`max_rate`")).or(Infinity, "none").named();

export const slew = define({
  name: "slew",
  doc: "What a gimbal's axes must do to follow a trajectory in the site's frame: `az`, `el`, `az_rate`, `el_rate`, " +
    "`az_acc` and `el_acc`. `keyhole` marks the rows that the mount cannot reach, or not within `max_rate`.",
  example: `frame site = enu(geodetic(40 deg, -105 deg, 1600 m))
slew({ pos: point(0 m, 1 km, 5 km) in site, vel: [250, 0, 0] m/s in site }, max_rate: 10 deg/s)`,
  params: { trajectory: TRACK, mount: MOUNT.or(new tracking.Mount(), "{}"), max_rate: MAX_RATE },
  type({ trajectory }): Type {
    const [rate, acc] = [quantity("deg/s"), quantity("deg/s^2")];
    const columns = {
      az: DEGREES,
      el: DEGREES,
      az_rate: rate,
      el_rate: rate,
      az_acc: acc,
      el_acc: acc,
      keyhole: BOOLEAN,
    };
    return trajectory.fields
      ? likeFields(recordOf({ t: trajectory.fields.get("t"), ...columns }, { role: SLEW }), trajectory)
      : UNKNOWN;
  },
  run({ trajectory, mount, max_rate }, call) {
    const rows = trackRows(trajectory), motions = followed(mount, rows, call);
    const [az, el] = [0, 1].map((axis) => motions.map(({ angles }) => angles[axis]));
    const [az_rate, el_rate] = [0, 1].map((axis) => motions.map(({ rates }) => rates[axis]));
    const [az_acc, el_acc] = [0, 1].map((axis) => motions.map(({ accelerations }) => accelerations[axis]));
    const keyhole = rows.map(([pos, vel], row) =>
      Number.isNaN(norm(pos) + norm(vel)) ? NaN : Number(!(Math.abs(az_rate[row]) <= max_rate))
    );
    return {
      t: trajectory.t && (call.type.series ? spread(trajectory.t, rows.length) : trajectory.t),
      az,
      el,
      az_rate,
      el_rate,
      az_acc,
      el_acc,
      keyhole,
    };
  },
});

/** Where a row has no acceleration its rates are still known. */
export function followed(mount: tracking.Mount, rows: Vec3[][], call: Call): tracking.MovingDirection[] {
  return rows.map(([pos, vel, acc], row) => {
    if (row % 4096 === 0) call.monitor.progress(row, rows.length);
    const known = !Number.isNaN(norm(acc)), motion = tracking.axisMotion(mount, pos, vel, known ? acc : ZERO);
    return known ? motion : { ...motion, accelerations: [NaN, NaN] };
  });
}

export const keyhole = define({
  name: "keyhole",
  doc:
    "The radius of the cone about the zenith that a gimbal cannot work in: what skew and non-orthogonality hide, or " +
    "where a target that crosses the sky at the rate `crossing` needs more than `max_rate` in azimuth.",
  example: "keyhole(crossing: 1 deg/s, max_rate: 10 deg/s)",
  params: {
    mount: MOUNT.or(new tracking.Mount(), "{}"),
    crossing: want.scalars("rad/s").optional().named(),
    max_rate: MAX_RATE,
  },
  type({ crossing, max_rate }): Type {
    if (!crossing !== !max_rate) {
      throw new Problem("give both `crossing` and `max_rate`, or neither", { certain: true });
    }
    return DEGREES;
  },
  run: ({ mount, crossing, max_rate }, call) =>
    crossing
      ? mapRows(call, [crossing], (rate: number) => tracking.keyhole(mount, Math.abs(rate), max_rate))
      : mount.blindRadius,
});
