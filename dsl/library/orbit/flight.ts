// The start of a flight and the model that carries it on, as `propagate`, `passes` and `impact` share them.
import { type EarthAttitude, earthInTeme, NO_EOP, stateFromEcef, stateToEcef } from "../../../stdlib/celestial/mod.ts";
import { EARTH_RATE, WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import * as math from "../../../stdlib/math/mod.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import type { OrbitState } from "../../../stdlib/orbit/mod.ts";
import { SECONDS_PER_DAY } from "../../../stdlib/time/gregorian.ts";
import { addSeconds, instantAt } from "../../../stdlib/time/instant.ts";
import { carryPosition, carryVelocity, type Pose } from "../../runtime/frames/pose.ts";
import { resolveOn } from "../../runtime/frames/state.ts";
import { NOBODY } from "../../runtime/frames/transport.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import { type Numbers, scalar, type Table, type Texts } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { ECEF, followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, type RecordType, type Type } from "../../types/type.ts";
import type { Call } from "../define.ts";
import { TEME } from "../frames/celestial-frames.ts";
import { type Framed, replaceFields, replaceTypes, stateOf } from "../frames/subjects.ts";
import { positive } from "../tracking/network.ts";
import { Mismatch, type Taken, Want, type Wanted } from "../want.ts";
import * as want from "../wants.ts";
import { elementsFrame, GM, isInertial, stateOfElements } from "./elements.ts";
import { isFixedToEarth, isOfEarth, posesBetween, requireEarth, requireOneFrame, STATE } from "./places.ts";

const TLE = want.records({ line1: want.texts, line2: want.texts, epoch: want.instants });

export const isTle = (type: Type): boolean => isRecord(type) && type.fields.has("line1");

/** The frame of a position that is fixed to the Earth, if the velocity beside it is on bare level axes. */
function frameUnderLevel({ fields }: RecordType): Frame | undefined {
  const [pos, vel] = ["pos", "vel"].map((name) => (fields.get(name) as Framed | undefined)?.frame);
  return pos && vel && followsPosition(vel) && isFixedToEarth(pos) ? pos : undefined;
}

function inOneFrameType(type: RecordType): RecordType {
  const frame = frameUnderLevel(type);
  return frame ? replaceTypes(type, { vel: { vel: { ...type.fields.get("vel") as Framed, frame } }, acc: {} }) : type;
}

function inOneFrame(start: Table): Table {
  const frame = frameUnderLevel(start.type);
  if (!frame) return start;
  const { pos, vel } = stateOf(start);
  return replaceFields(start, { vel: { vel: resolveOn(vel!, frame, { pos }, NOBODY) }, acc: {} });
}

/** A state, orbital elements or a two-line set, or a table of any of these. */
export const START: Want<Table> = new Want({
  description: "a state, orbital elements or a two-line set",
  accept(type: Type): Type {
    if (!isRecord(type)) throw new Mismatch("a state, orbital elements or a two-line set", describe(type));
    return elementsFrame(type) ? type : isTle(type) ? TLE.spec.accept(type) : STATE.spec.accept(inOneFrameType(type));
  },
  take: (value) => inOneFrame(value as Table),
  broadcasts: true,
});

const HARMONICS = want.table({ n: want.scalars(""), m: want.scalars(""), c: want.scalars(""), s: want.scalars("") });

export const FIELD = {
  gravity: want.either(want.integer(0, 6), HARMONICS).or(6).named(),
  normalized: want.flag.or(true).named(),
  gm: GM,
  radius: want.number("m").map((radius) => positive(radius, "`radius`")).or(WGS84.a, "wgs84.a").named(),
};

export function gravityField({ gravity, normalized, gm, radius }: Settings<typeof FIELD>): orbit.GravityField {
  if (typeof gravity === "number") return new orbit.GravityField(orbit.zonalHarmonics(gravity), gm, radius);
  const harmonics = Array.from(gravity.n.data, (n, row) => {
    const m = gravity.m.data[row],
      factor = normalized || !(m >= 0 && n <= orbit.MAX_HARMONIC_DEGREE) ? 1 : orbit.normalization(n, m);
    return { n, m, c: gravity.c.data[row] / factor, s: gravity.s.data[row] / factor };
  });
  return new orbit.GravityField(harmonics, gm, radius);
}

export const MODEL = {
  model: want.choice(["kepler", "j2", "numerical", "sgp4"]).optional().named(),
  ...FIELD,
  drag: want.number("m^2/kg").map((drag) => positive(drag, "`drag`")).optional().named(),
  density: want.table({ height: want.scalars("m"), density: want.scalars("kg/m^3") }).optional().named(),
};

type Settings<P> = { [K in keyof P]: Taken<P[K]> };

/** The frame and the kind of time of a start. Refuses options that its model would not use. */
export function checkFlight(
  start: Type,
  options: { [K in keyof typeof MODEL]: Wanted<typeof MODEL[K]> },
): { frame?: Frame; t?: Type } {
  if (!isRecord(start)) return {};
  const forces = (["gravity", "normalized", "radius", "drag", "density"] as const).find((name) => options[name]);
  const model = options.model ? options.model.constant : isTle(start) ? "sgp4" : forces ? "numerical" : "kepler";
  if (model !== undefined && isTle(start) !== (model === "sgp4")) {
    const hint = isTle(start) ? "take a state from SGP4 first: propagate(set, at: set.epoch)" : undefined;
    throw new Problem(
      isTle(start) ? "a two-line set holds SGP4's own elements, and suits no other model" : "SGP4 needs a two-line set",
      { hint },
    );
  }
  const unused = model !== undefined && model !== "numerical" && forces ||
    (model === "j2" || model === "sgp4") && options.gm && "gm";
  if (unused) throw new Problem(`the model "${model}" does not use \`${unused}\``, { hint: 'use model: "numerical"' });
  if (options.density && !options.drag) throw new Problem("`density` needs `drag`", { certain: true });
  if (isTle(start)) return { frame: TEME, t: start.fields.get("epoch") };

  const frame = elementsFrame(start) ?? requireOneFrame(start), t = start.fields.get("t");
  if (frame && !isOfEarth(frame) && !isInertial(frame)) {
    throw new Problem(`${frame} is neither inertial nor tied to the Earth, so nothing is known of gravity in it`);
  }
  if (frame && isOfEarth(frame) && model !== undefined && (model !== "kepler" || !isInertial(frame))) {
    requireEarth(frame, t ?? quantity("s"));
  }
  return { frame, t };
}

/** One body's flight, by the seconds since its start. */
export interface Path {
  /** On the path's own axes, which do not turn; or the reason why there is no state. */
  at(seconds: number): OrbitState | string;
  transition?(seconds: number): Float64Array;
  /** Takes the path's axes to those of the start's frame, if that is inertial. */
  readonly axes: math.Mat3;
  /** The Earth against the path's axes. */
  earth(seconds: number): EarthAttitude;
}

const spinning = (seconds: number): EarthAttitude => ({
  fromEcef: math.rotationZ(EARTH_RATE * seconds),
  rate: [0, 0, EARTH_RATE],
});

export function earthFixed(path: Path, seconds: number): OrbitState | string {
  const state = path.at(seconds);
  if (typeof state === "string") return state;
  const [pos, vel] = stateToEcef(path.earth(seconds), state.pos, state.vel);
  return { pos, vel };
}

export function carried(pose: Pose, { pos, vel }: OrbitState): OrbitState {
  return { pos: carryPosition(pose, pos), vel: carryVelocity(pose, pos, vel) };
}

export function turned(axes: math.Mat3, { pos, vel }: OrbitState): OrbitState {
  return { pos: math.apply(axes, pos), vel: math.apply(axes, vel) };
}

/** Under this height a body that feels forces has met the ground, wherever it is. */
const UNDERGROUND = -500;

const STALE_DAYS = 30;

export class Flights {
  readonly frame: Frame;
  /** When each starts. */
  readonly epoch: Numbers;
  readonly rows: number;
  readonly model: "kepler" | "j2" | "numerical" | "sgp4";
  readonly #start: Table;
  readonly #gm: (row: number) => number;
  readonly #poseInEcef?: (row: number) => Pose;
  #forces?: orbit.Forces;

  /** `overEarth` says that the caller will ask where the Earth is, whatever the model. */
  constructor(given: Table, readonly settings: Settings<typeof MODEL>, readonly call: Call, overEarth = false) {
    const { fields } = this.#start = elementsFrame(given.type) ? stateOfElements(given, call) : given;
    const hasForces = ["gravity", "normalized", "radius", "drag"].some((name) => call.value(name));
    const own = elementsFrame(given.type) && given.fields.get("gm") as Numbers | undefined;
    this.model = settings.model ?? (isTle(given.type) ? "sgp4" : hasForces ? "numerical" : "kepler");
    if (own && (this.model !== "kepler" || call.value("gm"))) {
      throw new Problem('these elements have a `gm` of their own, which suits only the model "kepler"', {
        hint: "give the state instead: elements -> frame",
      });
    }
    this.#gm = (row) => own ? own.data[row] : settings.gm;
    this.frame = this.model === "sgp4" ? TEME : (fields.get("pos")!.type as { frame: Frame }).frame;
    const epoch = (fields.get(this.model === "sgp4" ? "epoch" : "t") ?? scalar(0, quantity("s"))) as Numbers;
    this.rows = commonRows([...fields.values()]);
    this.epoch = spread(epoch, this.rows);
    const needsEarth = overEarth || this.model !== "kepler" || !isInertial(this.frame);
    if (needsEarth && this.model !== "sgp4" && isOfEarth(this.frame)) {
      this.#poseInEcef = posesBetween(this.frame, ECEF, this.epoch, overEarth ? call : undefined);
    }
  }

  /** `span` holds the earliest and the latest second that will be asked for. */
  path(row: number, span: readonly [number, number] = [0, 0]): Path {
    if (this.model === "sgp4") {
      if (Math.max(-span[0], span[1]) > STALE_DAYS * SECONDS_PER_DAY) {
        this.call.noticeOnce(`over ${STALE_DAYS} days from its epoch a two-line set can be hundreds of kilometres out`);
      }
      return this.#twoLinePath(row);
    }
    const [pos, vel] = ["pos", "vel"].map((name) => this.#start.fields.get(name) as Numbers).map(({ data, rows }) =>
      math.vectorAt(data, row % rows)
    );
    if (Number.isNaN(math.norm(pos) + math.norm(vel) + this.epoch.data[row * this.epoch.data.length / this.rows])) {
      return { at: () => "its start is missing", axes: math.IDENTITY, earth: spinning };
    }
    const { start, axes } = this.#onOwnAxes({ pos, vel }, row), propagator = this.#propagator(start, row);
    const [first, last] = span.map((end) =>
      this.model === "numerical" && end !== 0
        ? orbit.impactTime(propagator, end, UNDERGROUND, this.call.monitor)
        : undefined
    );
    const refusal = math.norm(start.pos) === 0 ? "it starts at the centre of attraction" : this.#refusal(start);
    const at = (seconds: number): OrbitState | string =>
      refusal ?? (seconds < first! || seconds > last! ? "it has met the ground" : propagator.at(seconds));
    return { at, transition: propagator.transition, axes, earth: spinning };
  }

  #refusal(start: OrbitState): string | undefined {
    if (this.model === "j2" && !(orbit.toElements(start).e < 1)) return "secular rates need a closed orbit";
    return this.model === "numerical" && orbit.heightAbove(start.pos) <= UNDERGROUND
      ? "it starts under the ground"
      : undefined;
  }

  /** A path's axes are the Earth's at its start, wherever the Earth matters. */
  #onOwnAxes(state: OrbitState, row: number): { start: OrbitState; axes: math.Mat3 } {
    const pose = this.#poseInEcef?.(row);
    if (!pose) return { start: state, axes: math.IDENTITY };
    if (isInertial(this.frame)) return { start: turned(pose.rotation, state), axes: math.transpose(pose.rotation) };
    const fixed = carried(pose, state), [pos, vel] = stateFromEcef(spinning(0), fixed.pos, fixed.vel);
    return { start: { pos, vel }, axes: math.IDENTITY };
  }

  #propagator(start: OrbitState, row: number): orbit.Propagator {
    if (this.model === "j2") return orbit.analyticPropagator(start, orbit.propagateSecular);
    if (this.model === "kepler") {
      return orbit.analyticPropagator(start, (state, seconds) => orbit.propagateKepler(state, seconds, this.#gm(row)));
    }
    this.#forces ??= {
      gravity: gravityField(this.settings),
      drag: this.settings.drag,
      density: densityOf(this.settings),
    };
    return orbit.numericalPropagator(start, this.#forces, this.call.monitor);
  }

  #twoLinePath(row: number): Path {
    const [line1, line2] = ["line1", "line2"].map((name) => (this.#start.fields.get(name) as Texts).data[row]);
    const [set] = line1 && line2 ? orbit.parseTles(`${line1}\n${line2}`) : [];
    if (!set) return { at: () => "its lines are missing", axes: math.IDENTITY, earth: spinning };
    const epoch = instantAt(this.epoch.data, row);
    if (String(epoch) !== String(set.epoch)) throw new Problem("`epoch` is not the epoch in the set's lines", { row });
    return {
      at: orbit.sgp4(set.line1, set.line2),
      axes: math.IDENTITY,
      earth: (seconds) => earthInTeme(addSeconds(epoch, seconds), NO_EOP(epoch)),
    };
  }
}

function densityOf({ density }: Settings<typeof MODEL>): ((height: number) => number) | undefined {
  if (!density) return undefined;
  math.requireRising(density.height.data, "the height of `density`");
  if (!density.density.data.every((each) => each > 0)) throw new Problem("every density must be above zero");
  return math.exponentialProfile(density.height.data, density.density.data);
}

/** Tells of the rows that have no result, by the first one's reason. */
export function noticeProblems(problems: readonly (string | null)[], what: string, { monitor }: Call): void {
  const row = problems.findIndex((each) => each !== null), count = problems.filter((each) => each !== null).length;
  if (count === 0) return;
  monitor.notice(
    problems.length === 1
      ? `there is no ${what}: ${problems[0]}`
      : `${count} of ${problems.length} rows have no ${what}; see .problem (row ${row}: ${problems[row]})`,
  );
}
