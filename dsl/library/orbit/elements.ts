import { EARTH_GM, WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import { TURN, type Vec3, wrapPositive } from "../../../stdlib/math/mod.ts";
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { build } from "../../runtime/build.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Fields, Role } from "../../runtime/traits.ts";
import { type Numbers, scalar, type Table, type Value } from "../../runtime/value.ts";
import { ECEF, followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import { NUMBER, quantity, recordOf, type RecordType, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, define, operator } from "../define.ts";
import { positive } from "../tracking/network.ts";
import { ANGLES, DEGREES, likeFields } from "../tracking/sky.ts";
import * as want from "../wants.ts";
import { isOfEarth, requireOneFrame, STATE } from "./places.ts";

export const GM = want.number("m^3/s^2").map((gm) => positive(gm, "`gm`")).or(EARTH_GM, "wgs84.gm").named();
const KILOMETRES = quantity("km"), ORBIT_GM = quantity("km^3/s^2");

/** A frame with no parent, declared for an exercise, is taken to be inertial. */
export function isInertial(frame: Frame): boolean {
  const { inertial, parent, isBody } = frame.traits;
  return inertial === true || !parent && !isBody && frame !== ECEF && !followsPosition(frame);
}

export function requireInertial(frame: Frame | undefined): void {
  if (!frame || isInertial(frame)) return;
  const hint = "express the state in one first: state -> eci -> elements";
  throw new Problem(`orbital elements need a frame that does not turn, and ${frame} is not one`, {
    hint,
    certain: true,
  });
}

export function stateType(
  frame: Frame | undefined,
  t: Type | undefined,
  more: types.FieldTypes = {},
  role?: Role,
): RecordType {
  const pos: Type = { ...types.pointIn(frame), unit: KILOMETRES.unit };
  return recordOf({ t: t && types.general(types.rowOf(t)), pos, vel: types.vectorIn("km/s", frame), ...more }, {
    role,
  });
}

const roles = new WeakMap<Frame, Role>(), frames = new WeakMap<Role, Frame>();

/** The frame of a record of elements; none for any other type. */
export function elementsFrame(type: Type): Frame | undefined {
  return types.isRecord(type) && type.role ? frames.get(type.role) : undefined;
}

/** Elements remember their frame through their role, which also leads a chain back to the state. */
function roleIn(frame: Frame): Role {
  if (!roles.has(frame)) {
    const toState = operator({
      name: "elements",
      params: { elements: want.rows },
      type: ({ elements }): Type => stateType(frame, (elements as RecordType).fields.get("t")),
      run: ({ elements }, call) => stateOfElements(elements as Table, call),
    });
    const role: Role = { name: `orbital elements in ${frame}`, toState };
    roles.set(frame, role);
    frames.set(role, frame);
  }
  return roles.get(frame)!;
}

const STORED = {
  a: KILOMETRES,
  e: NUMBER,
  i: DEGREES,
  raan: DEGREES,
  argp: DEGREES,
  true_anomaly: DEGREES,
  p: KILOMETRES,
};

function elementsType(frame: Frame, t: Type | undefined, gm: Type | undefined): RecordType {
  return recordOf({ t: t && types.general(types.rowOf(t)), ...STORED, gm: gm && ORBIT_GM }, { role: roleIn(frame) });
}

const stored = (
  found: orbit.Elements,
): number[] => [orbit.semiMajorAxis(found), found.e, found.i, found.raan, found.argp, found.trueAnomaly, found.p];

/** The columns that a kernel gave, with the time and any `gm` beside them. */
function withConstants(call: Call, computed: Value, t: Numbers | undefined, gm?: number): Value {
  const fill = (value?: Value): Value | undefined => value && (call.type.series ? spread(value, computed.rows) : value);
  const fields = Object.fromEntries((computed as Table).fields);
  return build(call.type, { ...fields, t: fill(t), gm: fill(gm === undefined ? undefined : scalar(gm, ORBIT_GM)) });
}

function rowsAs(call: Pick<Call, "type" | "monitor">, row: Type): Pick<Call, "type" | "monitor"> {
  return { type: call.type.series ? types.seriesOf(row) : row, monitor: call.monitor };
}

function checkedElements(
  p: number,
  e: number,
  i: number,
  raan: number,
  argp: number,
  trueAnomaly: number,
): orbit.Elements {
  if (e < 0) throw new Problem("an eccentricity cannot be negative");
  if (!(p > 0 && p < Infinity)) {
    throw new Problem("no conic has this size and eccentricity", {
      hint: "`a` is positive for e < 1 and negative for e > 1; for a parabola give `periapsis`",
    });
  }
  if (i < 0 || i > Math.PI) throw new Problem("an inclination lies from 0° to 180°");
  if (1 + e * Math.cos(trueAnomaly) <= 0) throw new Problem("this true anomaly lies beyond the orbit's asymptote");
  return { p, e, i, raan, argp, trueAnomaly };
}

/** Works out something from each row of a record of elements. The size is `a`; `p` serves only where that is infinite. */
function overElements(
  { fields }: Table,
  context: Pick<Call, "type" | "monitor">,
  work: (elements: orbit.Elements, gm: number) => number | number[],
): Value {
  const columns = [
    ...Object.keys(STORED).map((name) => fields.get(name)),
    fields.get("gm") ?? scalar(EARTH_GM),
  ] as Numbers[];
  return mapRows(
    context,
    columns,
    (a: number, e: number, i: number, raan: number, argp: number, anomaly: number, p: number, gm: number) =>
      work(checkedElements(Number.isFinite(a) ? a * (1 - e) * (1 + e) : p, e, i, raan, argp, anomaly), gm),
  );
}

export function stateOfElements(elements: Table, { monitor }: Call): Table {
  const row = stateType(elementsFrame(elements.type), undefined), t = elements.fields.get("t");
  const { fields } = overElements(elements, rowsAs({ type: elements.type, monitor }, row), (each, gm) => {
    const { pos, vel } = orbit.fromElements(each, gm);
    return [...pos, ...vel];
  }) as Table;
  const type = stateType(elementsFrame(elements.type), t?.type);
  return build(elements.type.series ? types.seriesOf(type) : type, { ...Object.fromEntries(fields), t });
}

export const toElements = define({
  name: "elements",
  doc: "A state in an inertial frame as orbital elements: `a`, `e`, `i`, `raan`, `argp`, `true_anomaly` and the " +
    "semi-latus rectum `p`. They also have `mean_anomaly`, `eccentric_anomaly`, `mean_motion`, `period`, the radii " +
    "`periapsis` and `apoapsis`, `time_from_periapsis`, `energy`, `equinoctial`, and from J₂ `raan_rate`, " +
    "`argp_rate` and `nodal_period`. A chain goes on from them as from the state. An equatorial orbit has its node " +
    "on the x axis, and a circular one its periapsis at the node.",
  example: "{ pos: point(7000 km, 0 m, 0 m) in eci, vel: [0, 6, 5] km/s in eci } -> elements",
  params: { state: STATE, gm: GM },
  type({ state, gm }): Type {
    const frame = requireOneFrame(state);
    requireInertial(frame);
    return frame ? likeFields(elementsType(frame, state.fields.get("t"), gm), state) : UNKNOWN;
  },
  run({ state, gm }, call) {
    let radial = 0;
    const computed = mapRows(rowsAs(call, recordOf(STORED)), [state.pos, state.vel], (pos: Vec3, vel: Vec3) => {
      const found = orbit.toElements({ pos, vel }, gm);
      if (Number.isNaN(found.i)) radial++;
      return Number.isNaN(found.i) ? new Array(7).fill(NaN) : stored(found);
    });
    if (radial > 0) {
      call.monitor.notice(
        `${radial} of ${computed.rows} states move straight up or down, so they have no orbital plane and no elements`,
      );
    }
    return withConstants(call, computed, state.t, gm);
  },
});

const ANGLE_OR_ZERO = ANGLES.or(scalar(0) as never, "0 deg").named();

export const elements = define({
  name: "elements",
  doc: "An orbit from its elements, `in` an inertial frame. Its size is `a`, or the radius of `periapsis`; its place " +
    "is `true_anomaly` or `mean_anomaly`, at the time `t`. `propagate` takes it as it is, and `->` gives its state.",
  example: "elements(a: 7000 km, e: 0.01, i: 98 deg, in: eci) -> eci",
  params: {
    a: want.scalars("m").optional().named(),
    periapsis: want.scalars("m").optional().named(),
    e: want.scalars("").or(scalar(0) as never, "0").named(),
    ...{ i: ANGLE_OR_ZERO, raan: ANGLE_OR_ZERO, argp: ANGLE_OR_ZERO, true_anomaly: ANGLE_OR_ZERO },
    mean_anomaly: ANGLES.optional().named(),
    t: want.times.optional().named(),
    in: want.frame.named(),
    gm: GM,
  },
  type({ a, periapsis, true_anomaly, mean_anomaly, t, in: frame, gm }): Type {
    if (!a === !periapsis) throw new Problem("give the orbit's size as one of `a` and `periapsis`", { certain: true });
    if (true_anomaly && mean_anomaly) {
      throw new Problem("give `true_anomaly` or `mean_anomaly`, not both", { certain: true });
    }
    requireInertial(frame.frame);
    return frame.frame ? elementsType(frame.frame, t, gm) : UNKNOWN;
  },
  run({ a, periapsis, e, i, raan, argp, true_anomaly, mean_anomaly, t, gm }, call) {
    const given: Numbers[] = [a ?? periapsis!, e, i, raan, argp, mean_anomaly ?? true_anomaly];
    const inputs = call.type.series ? given.map((each) => spread(each, commonRows(t ? [...given, t] : given))) : given;
    const computed = mapRows(
      rowsAs(call, recordOf(STORED)),
      inputs,
      (size: number, e: number, i: number, raan: number, argp: number, anomaly: number) => {
        const trueAnomaly = mean_anomaly && e >= 0
          ? orbit.trueFromEccentric(orbit.eccentricFromMean(anomaly, e), e)
          : anomaly;
        return stored(checkedElements(size * (a ? 1 - e : 1) * (1 + e), e, i, raan, argp, trueAnomaly));
      },
    );
    if (!call.value("gm")) noticeBuried(computed as Table, call);
    return withConstants(call, computed, t, gm);
  },
});

/** The usual cause is a height given for a radius. */
function noticeBuried({ fields, type }: Table, call: Call): void {
  const [a, e] = ["a", "e"].map((name) => (fields.get(name) as Numbers).data);
  if (!isOfEarth(elementsFrame(call.type)!) || !a.some((size, row) => size > 0 && size * (1 + e[row]) < WGS84.b)) {
    return;
  }
  call.monitor.notice(
    `${type.series ? "an" : "this"} orbit lies inside the Earth: \`a\` and \`periapsis\` count from its centre`,
  );
}

function eccentricOf({ trueAnomaly, e }: orbit.Elements): number {
  const eccentric = orbit.eccentricFromTrue(trueAnomaly, e);
  return e < 1 && !orbit.isParabolic(e) ? wrapPositive(eccentric) : eccentric;
}

const meanOf = (elements: orbit.Elements): number => orbit.meanFromEccentric(eccentricOf(elements), elements.e);

/** J₂ is the Earth's, so an orbit about another body has no such rates. */
function ratesOf(elements: orbit.Elements, gm: number): ReturnType<typeof orbit.secularRates> {
  return orbit.secularRates(Math.abs(gm / EARTH_GM - 1) < 1e-4 && elements.e < 1 ? elements : { ...elements, p: NaN });
}

const DAILY = quantity("deg/day"), MINUTES = quantity("min");

const DERIVED: Record<string, readonly [Type, (elements: orbit.Elements, gm: number) => number | number[]]> = {
  mean_anomaly: [DEGREES, meanOf],
  eccentric_anomaly: [DEGREES, eccentricOf],
  mean_motion: [quantity("rev/day"), orbit.meanMotion],
  period: [MINUTES, orbit.period],
  periapsis: [KILOMETRES, ({ p, e }) => p / (1 + e)],
  apoapsis: [KILOMETRES, ({ p, e }) => e < 1 && !orbit.isParabolic(e) ? p / (1 - e) : NaN],
  time_from_periapsis: [MINUTES, (each, gm) => meanOf(each) / orbit.meanMotion(each, gm)],
  energy: [quantity("km^2/s^2"), (each, gm) => -gm / (2 * orbit.semiMajorAxis(each))],
  equinoctial: [
    recordOf({ p: KILOMETRES, f: NUMBER, g: NUMBER, h: NUMBER, k: NUMBER, longitude: DEGREES }),
    (each) => [each.p, ...Object.values(orbit.equinoctial(each))],
  ],
};

/** These hold only for elements on the Earth's equator. */
const FROM_J2: typeof DERIVED = {
  raan_rate: [DAILY, (each, gm) => ratesOf(each, gm).raan],
  argp_rate: [DAILY, (each, gm) => ratesOf(each, gm).argp],
  nodal_period: [MINUTES, (each, gm) => TURN / (ratesOf(each, gm).meanAnomaly + ratesOf(each, gm).argp)],
};

const isEquatorial = ({ traits }: Frame): boolean => (traits.parent ?? ECEF) === ECEF;

export const ELEMENT_FIELDS: Fields = {
  types(type) {
    const frame = elementsFrame(type), offered = frame && isEquatorial(frame) ? { ...DERIVED, ...FROM_J2 } : DERIVED;
    return frame && Object.fromEntries(Object.entries(offered).map(([name, [field]]) => [name, field]));
  },
  advice: (type, name) =>
    elementsFrame(type) && Object.hasOwn(FROM_J2, name)
      ? `J₂ acts about the Earth's axis: (orbit -> eci -> elements).${name}`
      : undefined,
  get(value, name) {
    const [type, work] = DERIVED[name] ?? FROM_J2[name];
    return overElements(value as Table, rowsAs({ type: value.type, monitor: UNMONITORED }, type), work);
  },
};

export const eccentricAnomaly = define({
  name: "eccentric_anomaly",
  doc: "Solves Kepler's equation, M = E − e·sin E, for any eccentricity. For e > 1 it gives H with M = e·sinh H − H, " +
    "and for e = 1 the D with M = D + D³/3.",
  example: "eccentric_anomaly(5 deg, e: 0.99)",
  params: { mean_anomaly: ANGLES, e: want.scalars("") },
  type: DEGREES,
  run: ({ mean_anomaly, e }, call) =>
    mapRows(call, [mean_anomaly, e], (mean: number, e: number) => {
      if (e < 0) throw new Problem("an eccentricity cannot be negative");
      return orbit.eccentricFromMean(mean, e);
    }),
});

export const canonicalUnits = define({
  name: "canonical_units",
  doc: "The units of `length`, `time`, `speed` and `acceleration` in which a body's GM is 1. Divide by one to get a " +
    "canonical number. The length is the Earth's equatorial radius unless given.",
  example: "90 min / canonical_units().time",
  params: { length: want.number("m").map((length) => positive(length, "`length`")).or(WGS84.a, "wgs84.a"), gm: GM },
  type: recordOf({ length: KILOMETRES, time: quantity("s"), speed: quantity("km/s"), acceleration: quantity("m/s^2") }),
  run: ({ length, gm }) => ({ length, ...orbit.canonicalUnits(gm, length) }),
});
