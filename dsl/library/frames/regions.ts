// Error ellipsoids and ellipses.
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { TURN } from "../../../stdlib/math/angle.ts";
import { apply, IDENTITY, type Mat3, transpose } from "../../../stdlib/math/matrix3.ts";
import { REGION_KINDS, regionAxes, regionBound } from "../../../stdlib/math/probability-region.ts";
import { add, scale, subtract, type Vec3, vectorAt, ZERO } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import { covarianceOf, propagated } from "../../runtime/frames/transport.ts";
import type { Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { BARE, raised } from "../../types/dimension.ts";
import type { Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { type PointType, quantity, recordOf, rowOf, seriesOf, type Type, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import type { Mark } from "../plots/figure.ts";
import { PLOT } from "../plots/plot-value.ts";
import { trackOf } from "../plots/trajectory.ts";
import * as want from "../wants.ts";
import { componentType } from "./coordinates.ts";
import { lookAxes, uprightOf } from "./look.ts";
import { type Framed, isMatrix, isVector } from "./subjects.ts";
import { checkedCovariance } from "./uncertainty.ts";

const REGION = {
  value: want.anything.describedAs("an uncertain point or vector, a series of samples, or a covariance matrix"),
  probability: want.number("").or(0.95).named(),
  kind: want.choice(REGION_KINDS).or("tolerance").named(),
  samples: want.integer(2).optional().named(),
  next: want.integer(1).or(1).named(),
};
const REGION_DOC = "It holds the truth with the given `probability:`. A series without a covariance is taken as " +
  'scattered samples of one thing, and `kind:` chooses their "confidence" region for the mean, "tolerance" region ' +
  'for the population, or "prediction" region for the mean of the `next:` few. `samples:` says that a covariance ' +
  "was itself estimated from so many.";

/** A region's type: one for each row of an uncertain value, or one for all of a series of samples. */
function regionType(value: Type, row: (type: Framed) => Type): Type {
  if (value.kind !== "point" && !isVector(value) && !isMatrix(value)) {
    throw new Problem(`a region needs a point, a vector or a covariance matrix, and this is ${describe(value)}`);
  }
  const isSample = !(value as Framed).uncertain && !isMatrix(value), type = row(value as Framed);
  if (isSample && !value.series) throw new Problem("this has no covariance", { hint: "give it one with uncertain(…)" });
  return value.series && !isSample ? seriesOf(type) : type;
}

function centerType(type: Framed): Framed {
  return { ...rowOf(type), uncertain: undefined, at: undefined };
}

/** The mean of the rows that are present, with their sample covariance. */
function scatterOf(value: Numbers): { center: Numbers; count: number } {
  const rows = Array.from({ length: value.rows }, (_, row) => vectorAt(value.data, row))
    .filter((r) => !Number.isNaN(r[0] + r[1] + r[2]));
  if (rows.length < 2) throw new InputError("a region needs several samples, or an uncertain(…) value");
  const count = rows.length, offset = rows.reduce((sum, r) => add(sum, subtract(r, rows[0])), ZERO);
  const mean = add(rows[0], scale(offset, 1 / count)), cov = new Float64Array(9);
  for (const r of rows) {
    for (let k = 0; k < 9; k++) {
      cov[k] += (r[k % 3] - mean[k % 3]) * (r[Math.floor(k / 3)] - mean[Math.floor(k / 3)]) / (count - 1);
    }
  }
  return { center: { ...numbers(centerType(value.type as Framed), mean), cov }, count };
}

interface RegionArguments {
  readonly value: Value;
  readonly probability: number;
  readonly kind: typeof REGION_KINDS[number];
  readonly samples?: number;
  readonly next: number;
}

function regionOf(args: RegionArguments, dimensions: number, kindGiven: boolean): { center: Numbers; bound: number } {
  const value = args.value as Numbers, { kind, next, probability } = args;
  const { center, count } = value.cov || isMatrix(value.type)
    ? { center: value, count: args.samples }
    : scatterOf(value);
  if (kindGiven && !count) {
    throw new Problem("`kind:` is for a covariance estimated from samples", { hint: "say how many: samples: 20" });
  }
  return { center, bound: regionBound(dimensions, probability, count ? { count, kind, next } : undefined) };
}

export const errorEllipsoid = define({
  name: "error_ellipsoid",
  doc: "The error ellipsoid of an uncertain point or vector, or of a covariance matrix: its `center`, its semi-axes " +
    `\`major\`, \`middle\` and \`minor\`, and their directions \`major_axis\` and so on. ${REGION_DOC}`,
  example: 'error_ellipsoid([[4, 1, 0], [1, 3, 0], [0, 0, 9]] m^2, samples: 20, kind: "confidence")',
  params: REGION,
  type: ({ value }) =>
    regionType(value, (type) => {
      const component = componentType(type), axis = vectorIn(BARE, type.frame);
      const size = isMatrix(type) ? quantity(raised(component.dimension, 0.5)) : component;
      const center = isMatrix(type) ? undefined : centerType(type);
      return recordOf({
        center,
        major: size,
        middle: size,
        minor: size,
        major_axis: axis,
        middle_axis: axis,
        minor_axis: axis,
      });
    }),
  run(args, call) {
    const { center, bound } = regionOf(args, 3, !!call.expression("kind"));
    const shape = (cov: Mat3): number[] => {
      const { semiAxes, axes } = regionAxes(cov, 3, bound);
      return [...semiAxes, ...[0, 3, 6, 1, 4, 7, 2, 5, 8].map((k) => axes[k])];
    };
    if (isMatrix(center.type)) return mapRows(call, [center], (cov: Mat3) => shape(checkedCovariance(cov)));
    return mapRows(call, [center, covarianceOf(center)], (r: Vec3, cov: Mat3) => [...r, ...shape(cov)]);
  },
});

/** Takes right, ahead and up at a point to its frame's components. A frame with no horizon gives its own x, y and z. */
function levelAxesIn(frame: Frame | undefined, r: Vec3): Mat3 {
  if (!frame?.traits.ellipsoid) return frame && uprightOf(frame) ? lookAxes(frame) : IDENTITY;
  const [lat, lon] = ecefToGeodetic(r, frame.traits.ellipsoid);
  return enuToEcef(lat, lon);
}

const CORNERS = 48;
const MOST_DRAWN = 300;

function drawEllipses(value: Value): Value {
  const { fields, rows } = value as Table, center = fields.get("center") as Numbers<PointType>;
  const [major, minor, azimuth] = ["major", "minor", "azimuth"].map((name) => (fields.get(name) as Numbers).data);
  const every = Math.ceil(rows / MOST_DRAWN), rim: number[] = [];
  for (let row = 0; row < rows; row += every) {
    const r = vectorAt(center.data, row), axes = levelAxesIn(center.type.frame, r);
    const sine = Math.sin(azimuth[row]), cosine = Math.cos(azimuth[row]);
    for (let corner = 0; corner < CORNERS; corner++) {
      const along = major[row] * Math.cos(TURN * corner / CORNERS),
        across = minor[row] * Math.sin(TURN * corner / CORNERS);
      rim.push(...add(r, apply(axes, [along * sine + across * cosine, along * cosine - across * sine, 0])));
    }
    rim.push(NaN, NaN, NaN);
  }
  // Centres and rims go through the ground track together, so that both get its projection.
  const { track } = trackOf(numbers(seriesOf(center.type), [...center.data, ...rim]), { mark: "dot" });
  const { x, y } = track.marks[0] as Extract<Mark, { kind: "dots" }>;
  const part = (start: number, end?: number) => ({
    x: Array.from(x).slice(start, end),
    y: Array.from(y).slice(start, end),
  });
  const title = every > 1 ? `Error ellipses, one in ${every}` : "Error ellipses";
  return PLOT.value({
    panels: [{ ...track, title, marks: [{ kind: "outline", ...part(rows) }, { kind: "dots", ...part(0, rows) }] }],
  });
}

const ELLIPSES: Role = { name: "an error ellipse", plot: drawEllipses };

export const errorEllipse = define({
  name: "error_ellipse",
  doc: "The horizontal error ellipse of an uncertain point: its `center`, its semi-axes `major` and `minor`, and the " +
    `\`azimuth\` of the major one, 0° to 180°. \`plot\` draws it. ${REGION_DOC}`,
  example: "frame radar = enu(geodetic(32.4 deg, -106.4 deg, 1220 m))\n" +
    "error_ellipse(uncertain(aer(30 deg, 5 deg, 10 km) in radar, sigma: { az: 1 mrad, el: 1 mrad, range: 3 m }))",
  params: { ...REGION, value: want.whole(want.points()) },
  type: ({ value }) =>
    regionType(value, (type) => {
      const size = quantity("m");
      return recordOf({ center: centerType(type), major: size, minor: size, azimuth: quantity("deg") }, {
        role: ELLIPSES,
      });
    }),
  run(args, call) {
    const { center, bound } = regionOf(args, 2, !!call.expression("kind")), { frame } = args.value.type;
    return mapRows(call, [center, covarianceOf(center)], (r: Vec3, cov: Mat3) => {
      const level = propagated(transpose(levelAxesIn(frame, r)), cov);
      const { semiAxes, axes } = regionAxes([level[0], level[1], level[3], level[4]], 2, bound);
      return [...r, ...semiAxes, (Math.atan2(axes[0], axes[2]) + TURN) % Math.PI];
    });
  },
});
