// `in` and `at`: saying which frame a value is in, and when.
import { ecefToGeodetic, geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import { apply } from "../../../stdlib/math/matrix3.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { mapNumbers } from "../../runtime/frames/transport.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import { type Numbers, retyped, type Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { describe } from "../../types/describe.ts";
import { LENGTH, samePowers } from "../../types/dimension.ts";
import { BODY, ECEF, followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { general, isRecord, type RecordType, seriesOf, type Type } from "../../types/type.ts";
import { operator } from "../define.ts";
import * as want from "../wants.ts";
import { AER, lookAxes } from "./look.ts";
import {
  clockOf,
  type Framed,
  inPlace,
  isFramed,
  isMatrix,
  isState,
  type Member,
  membersOf,
  replaceFields,
  type Replacements,
  replaceTypes,
  subject,
} from "./subjects.ts";

export function noOrigin(frame: Frame): Problem {
  return new Problem(`bare \`${frame}\` is a set of axes with no origin, so a point cannot be in it`, {
    hint: `give it one: frame pad = ${frame}(geodetic(…))`,
    certain: true,
  });
}

/** Whether this is `geodetic(…) in` a datum, which says what the coordinates meant all along. */
function namesDatum(left: Expression | undefined, type: Type, frame: Frame): boolean {
  const isCall = left?.kind === "call" && left.callee.kind === "name" && left.callee.name === "geodetic";
  if (!isCall || type.kind !== "point" || type.frame !== ECEF || !frame.traits.ellipsoid) return false;
  if (frame === ECEF || !left.args.some((arg) => arg.name?.text === "msl")) return true;
  throw new Problem("sea level is known only on WGS 84", {
    hint: "give the height above the datum's ellipsoid",
    certain: true,
  });
}

function labelledType(type: Framed, frame: Frame): Framed {
  if (type.frame) {
    throw new Problem(`this is already in ${type.frame}, and \`in\` never relabels`, {
      labels: { left: describe(type) },
      hint: `to express it in another frame: … -> ${frame}`,
      certain: true,
    });
  }
  if (type.kind === "rotation") return { ...type, frame, from: type.from ?? BODY };
  if (type.kind === "point") {
    if (followsPosition(frame)) throw noOrigin(frame);
    if (type.form === AER) lookAxes(frame);
    return { ...type, frame };
  }
  if (!type.directed && samePowers(type.dimension, LENGTH)) {
    throw new Problem("a list of lengths could be a point or a vector", {
      hint: `write point(x, y, z) in ${frame} for a place, or vector(x, y, z) in ${frame} for a displacement`,
      certain: true,
    });
  }
  return { ...type, shape: [3], frame, directed: true };
}

function labelledState(state: RecordType, frame: Frame): RecordType {
  const members = [...membersOf(state)], bare = members.filter(([, type]) => !type.frame);
  const labelled = (bare.length > 0 ? bare : members).map(([name, type]) => [name, labelledType(type, frame)] as const);
  return replaceTypes(state, inPlace(labelled));
}

/** Look angles are held as east, north, up until the frame says how its axes lie. */
function onLookAxes(value: Numbers, frame: Frame): Numbers {
  const axes = lookAxes(frame);
  return { ...value, data: mapNumbers(value.type, [value], (v: Vec3) => apply(axes, v)).data };
}

function hasLooseLookAngles(type: Type | undefined): boolean {
  return type?.kind === "point" && type.form === AER && !type.frame;
}

export const inFrame = operator({
  name: "in",
  params: { left: subject, right: want.frame },
  type({ left, right: { frame } }, rule): Type {
    if (namesDatum(rule.expression("left"), left, frame)) return { ...left, frame } as Type;
    if (isFramed(left)) return labelledType(general(left), frame);
    if (isState(left)) return labelledState(left, frame);
    throw new Problem(
      `only a point, a 3-vector, a rotation or a state can be in a frame, and this is ${describe(left)}`,
      {
        hint: isMatrix(left) ? `for a rotation matrix: dcm(…) in ${frame}` : undefined,
      },
    );
  },
  run({ left, right: frame }, call): Value {
    if (left.kind === "fields") {
      const loose = hasLooseLookAngles(left.fields.get("pos")?.type) ? ["pos", "vel"] as Member[] : [];
      const turned = loose.filter((name) => left.fields.has(name))
        .map((name) => [name, onLookAxes(left.fields.get(name) as Numbers, frame)] as const);
      return retyped(replaceFields(left, inPlace(turned)), call.type);
    }
    const value = left as Numbers;
    if (hasLooseLookAngles(value.type)) return retyped(onLookAxes(value, frame), call.type);
    if (frame === ECEF || !namesDatum(call.expression("left"), value.type, frame)) return retyped(value, call.type);
    const onDatum = (r: Vec3): Vec3 => geodeticToEcef(ecefToGeodetic(r), frame.traits.ellipsoid);
    return retyped(mapNumbers(value.type, [value], onDatum, call.monitor), call.type);
  },
});

function timeFirst<T>(fields: ReadonlyMap<string, T>, t: T): Replacements<T> {
  const [[name, first]] = fields;
  return { [name]: { t, [name]: first } };
}

export const atTime = operator({
  name: "at",
  params: { left: subject, right: want.whole(want.times) },
  type({ left, right }): Type {
    if (isFramed(left)) return { ...(right.series ? seriesOf(left) : left), at: clockOf(right) };
    if (isState(left) && !left.fields.has("t")) return replaceTypes(left, timeFirst(left.fields, general(right)));
    if (isRecord(left) && left.fields.has("t")) {
      throw new Problem("this has its own time, `t`", { hint: "for its value at other times: resample(…, at: t)" });
    }
    throw new Problem(`only a point, a vector, a rotation or a state takes a time, and this is ${describe(left)}`);
  },
  run({ left, right }, call): Value {
    const rows = commonRows([left, right]);
    if (left.kind === "fields") return replaceFields(left, timeFirst(left.fields, right));
    return { ...retyped((right.type.series ? spread(left, rows) : left) as Numbers, call.type), time: right };
  },
});
