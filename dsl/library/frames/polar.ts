// The forms `aer` and `spherical`, of a point or, with rates, of a state.
import * as polar from "../../../stdlib/earth/polar-forms.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { apply, applyTransposed } from "../../../stdlib/math/matrix3.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { mapRows, type RowKernel } from "../../runtime/broadcast.ts";
import { moveState } from "../../runtime/frames/state.ts";
import { frameOf, mapNumbers } from "../../runtime/frames/transport.ts";
import type { Form, Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import type { Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, pointIn, quantity, recordOf, seriesOf, type Type, vectorIn } from "../../types/type.ts";
import { type Call, define, operator } from "../define.ts";
import * as want from "../wants.ts";
import { jointFields, reformed, reformedType } from "./form.ts";
import { requireWithinPoles } from "./geodetic.ts";
import { AER, lookAxes } from "./look.ts";
import { movedStateType } from "./state-rule.ts";
import { type Framed, replaceFields, replaceTypes, requireFrame, stateOf, subject } from "./subjects.ts";

export const SPHERICAL: Form = {
  name: "spherical",
  ...jointFields(
    (type) =>
      type.kind === "point" && type.form === SPHERICAL || type.kind === "point" && type.frame?.traits.inertial
        ? { [type.frame?.traits.inertial ? "ra" : "lon"]: quantity("deg"), dec: quantity("deg"), radius: quantity("m") }
        : undefined,
    () => polar.toSpherical,
  ),
};

/** How a form writes a velocity down as three scalars, and reads it back. */
interface RateForm {
  readonly form: Form;
  /** Names and units, in order. */
  readonly units: Readonly<Record<string, string>>;
  ratesOf(frame: Frame): (r: Vec3, v: Vec3) => Vec3;
  velocityOf(frame: Frame | undefined): (r: Vec3, a: number, b: number, c: number) => Vec3;
}

const LOOK_RATES: RateForm = {
  form: AER,
  units: { az_rate: "deg/s", el_rate: "deg/s", range_rate: "m/s" },
  ratesOf(frame) {
    const axes = lookAxes(frame);
    return (r, v) => polar.aerRates(applyTransposed(axes, r), applyTransposed(axes, v));
  },
  velocityOf(frame) {
    const axes = lookAxes(frame);
    return (r, az, el, range) =>
      apply(axes, apply(polar.aerJacobian(polar.enuToAer(applyTransposed(axes, r))), [az, el, range]));
  },
};

const FLIGHT_PATH: RateForm = {
  form: SPHERICAL,
  units: { heading: "deg", flight_path: "deg", speed: "m/s" },
  ratesOf: () => polar.toFlightPath,
  velocityOf: () => (r, heading, climb, speed) => polar.fromFlightPath(r, [heading, climb, speed]),
};

function eachRate<T>({ units }: RateForm, make: (unit: string, name: string) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(units).map(([name, unit]) => [name, make(unit, name)]));
}

/** Lets a chain go on from a state whose velocity is written as rates. */
function roleOf(rates: RateForm): Role {
  const [first] = Object.keys(rates.units), dropped = eachRate(rates, () => ({}));
  const toState = operator({
    name: rates.form.name,
    params: { state: want.whole(want.records({ pos: want.points(), ...eachRate(rates, want.scalars) })) },
    type({ state }) {
      const vel = vectorIn("m/s", (state.fields.get("pos") as Framed).frame);
      return { ...replaceTypes(state, { ...dropped, [first]: { vel } }), role: undefined };
    },
    run({ state: { pos, whole } }, call) {
      const inputs = Object.values(eachRate(rates, (_, name) => whole.fields.get(name) as Numbers));
      const vel = mapNumbers(
        vectorIn("m/s", frameOf(pos)),
        [pos, ...inputs],
        rates.velocityOf(frameOf(pos)),
        call.monitor,
      );
      return replaceFields({ ...whole, type: { ...whole.type, role: undefined } }, { ...dropped, [first]: { vel } });
    },
  });
  return { name: `a state in the form ${rates.form.name}`, toState };
}

const ROLES = new Map([LOOK_RATES, FLIGHT_PATH].map((rates) => [rates, roleOf(rates)]));

function polarType(value: Type, rates: RateForm): Type {
  const type = reformedType(value, "pos", rates.form.name, (pos) => {
    rates.ratesOf(requireFrame(pos));
    return { ...pos, form: rates.form };
  });
  if (!isRecord(type) || !type.fields.has("vel")) return type;
  movedStateType(replaceTypes(type, { acc: {}, att: {}, rate: {} }), (type.fields.get("pos") as Framed).frame!);
  return { ...replaceTypes(type, { vel: eachRate(rates, (unit) => quantity(unit)) }), role: ROLES.get(rates) };
}

function toPolar(value: Value, rates: RateForm, call: Call): Value {
  const result = reformed(value, "pos", call.type);
  if (result.kind !== "fields" || !result.fields.has("vel")) return result;
  const { t, pos, vel } = stateOf(result), frame = frameOf(pos), moved = moveState({ t, pos, vel }, frame, call).vel!;
  if (moved.cov) call.monitor.notice(`the rates of \`${rates.form.name}\` do not carry the velocity's covariance`);
  const row = recordOf(eachRate(rates, (unit) => quantity(unit)));
  const context = { type: pos.type.series || moved.type.series ? seriesOf(row) : row, monitor: call.monitor };
  const columns = mapRows(context, [pos, moved], rates.ratesOf(frame)) as Table;
  return replaceFields(result, { vel: Object.fromEntries(columns.fields) }, ROLES.get(rates));
}

/** A point; or, given all three rates, a state. Neither has a frame yet. */
function madeType(rates: RateForm, given: readonly (Type | undefined)[]): Type {
  const pos = pointIn(undefined, rates.form);
  if (given.every((rate) => !rate)) return pos;
  if (given.every((rate) => rate)) return recordOf({ pos, vel: vectorIn("m/s", undefined) });
  throw new Problem(`a velocity needs all of ${Object.keys(rates.units).join(", ")}`, { certain: true });
}

function made(rates: RateForm, place: Numbers[], kernel: RowKernel, given: (Numbers | undefined)[], call: Call): Value {
  if (!given[0]) return mapRows(call, place, kernel);
  const pos = mapNumbers(pointIn(undefined), place, kernel, call.monitor), velocityOf = rates.velocityOf(undefined);
  return mapRows(
    call,
    [pos, ...given as Numbers[]],
    (r: Vec3, a: number, b: number, c: number) => [...r, ...velocityOf(r, a, b, c)],
  );
}

function requireDistance(distance: number, name: string): void {
  if (distance < 0) throw new InputError(`a ${name} cannot be negative, and this is ${distance} m`);
}

export const aer = define({
  name: "aer",
  doc: "A point by azimuth (clockwise from north), elevation and range, to be put `in` the observer's frame. With " +
    "the three rates it is a state, with `pos` and `vel`.",
  example:
    "frame radar = enu(geodetic(32.5 deg, -106.5 deg, 1200 m))\naer(30 deg, 20 deg, 100 km) in radar -> geodetic",
  params: {
    az: want.scalars("deg"),
    el: want.scalars("deg"),
    range: want.scalars("m"),
    az_rate: want.scalars("deg/s").optional().named(),
    el_rate: want.scalars("deg/s").optional().named(),
    range_rate: want.scalars("m/s").optional().named(),
  },
  type: ({ az_rate, el_rate, range_rate }) => madeType(LOOK_RATES, [az_rate, el_rate, range_rate]),
  run({ az, el, range, az_rate, el_rate, range_rate }, call) {
    const place = (az: number, el: number, range: number): Vec3 => {
      requireWithinPoles(el, "an elevation", "the azimuth comes first: aer(az, el, range)");
      requireDistance(range, "range");
      return polar.aerToEnu([az, el, range]);
    };
    return made(LOOK_RATES, [az, el, range], place, [az_rate, el_rate, range_rate], call);
  },
});

export const toAer = define({
  name: "aer",
  doc:
    "A point as seen from its frame's origin: `.az` (0° to 360° clockwise from north, or from ahead on a vehicle's " +
    "axes), `.el` and `.range`. A state's velocity becomes `az_rate`, `el_rate` and `range_rate`. Straight overhead " +
    "the azimuth is 0 and the two angular rates are missing.",
  example: "geodetic(33 deg, -106 deg, 9 km) -> enu(geodetic(32.5 deg, -106.5 deg, 1200 m)) -> aer",
  params: { value: subject.describedAs("a point or a state") },
  type: ({ value }) => polarType(value, LOOK_RATES),
  run: ({ value }, call) => toPolar(value, LOOK_RATES, call),
});

export const spherical = define({
  name: "spherical",
  doc: "A point by longitude (in an inertial frame, right ascension), declination and radius, to be put `in` a " +
    "frame. With `heading:`, `flight_path:` and `speed:` it is a state.",
  example: "spherical(254 deg, 33 deg, 6408 km, heading: 27 deg, flight_path: 13 deg, speed: 229 m/s) in ecef",
  params: {
    lon: want.scalars("deg"),
    dec: want.scalars("deg"),
    radius: want.scalars("m"),
    heading: want.scalars("deg").optional().named(),
    flight_path: want.scalars("deg").optional().named(),
    speed: want.scalars("m/s").optional().named(),
  },
  type: ({ heading, flight_path, speed }) => madeType(FLIGHT_PATH, [heading, flight_path, speed]),
  run({ lon, dec, radius, heading, flight_path, speed }, call) {
    const place = (lon: number, dec: number, radius: number): Vec3 => {
      requireWithinPoles(dec, "a declination", "the longitude or right ascension comes first");
      requireDistance(radius, "radius");
      return polar.fromSpherical([lon, dec, radius]);
    };
    return made(FLIGHT_PATH, [lon, dec, radius], place, [heading, flight_path, speed], call);
  },
});

export const toSphericalForm = define({
  name: "spherical",
  doc:
    "A point as `.lon` (0° to 360°; `.ra` in an inertial frame), `.dec` and `.radius` about its frame's origin and " +
    "z axis. A state's velocity becomes `heading` from north, `flight_path` above the plane square to the radius, " +
    "and `speed`.",
  example: "{ pos: geodetic(33 deg, -106 deg, 35 km), vel: [200, 100, -50] m/s in ned } -> spherical",
  params: { value: subject.describedAs("a point or a state") },
  type: ({ value }) => polarType(value, FLIGHT_PATH),
  run: ({ value }, call) => toPolar(value, FLIGHT_PATH, call),
});
