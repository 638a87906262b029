// When two types may be added, compared or put in one column, and what to say when they may not.
import { describe, describeDimension } from "./describe.ts";
import { type Dimension, hasNoPowers, reconcile, samePowers } from "./dimension.ts";
import { BODY, ECEF, followsPosition, type Frame, sameAxes } from "./frame.ts";
import { Problem } from "./problem.ts";
import {
  canCarry,
  general,
  isOffset,
  isRecord,
  isScalar,
  mapFields,
  NUMBER,
  type QuantityType,
  rowOf,
  type Type,
  UNKNOWN,
} from "./type.ts";
import type { Unit } from "./units.ts";

/** The names under which the two arguments are labelled. */
export type Sides = readonly [string, string];
const OPERANDS: Sides = ["left", "right"];

export const LIST_HINT = "here a list is one vector; to work item by item, make it a series: series([…])";

export function labelBoth(a: Type, b: Type, [left, right]: Sides = OPERANDS): Record<string, string> {
  return { [left]: describe(a), [right]: describe(b) };
}

/** Advice for two dimensions that do not agree. */
export function unitHint(given: Dimension, wanted: Dimension): string | undefined {
  if (given.bare && hasNoPowers(wanted) && wanted.radians === 1) {
    return "say which unit the angle is in: 45 deg, 0.8 rad, or `.column as deg`";
  }
  if (given.bare) return "give the number a unit: 3 m, or `.column as m`";
  if (!samePowers(given, wanted)) return undefined;
  if (given.cycles) {
    const otherwise = given.free ? "\nif the Hz only gave an interval, say so there: 1 / rate -> s" : "";
    return `Hz counts cycles, and a cycle is 2π radians: multiply by 2 * pi${otherwise}`;
  }
  if (wanted.cycles) return "an angular rate is 2π times a frequency: divide by (2 * pi)";
  return wanted.bare ? "to get a number from an angle, divide by its unit: angle / 1 deg" : undefined;
}

/** Refuses a temperature in degC or degF where its zero would go into the result. `what` is the one who refuses. */
export function absolute<T extends Type>(type: T, what: string): T {
  if (isOffset(type)) throw new Problem(`${what} needs the absolute temperature: (t -> K)`, { certain: true });
  return type;
}

/** A literal 0 fits any unit because all have the same zero. Temperature scales do not. */
export function refuseBareZero(type: QuantityType, beside: Unit | undefined): void {
  if (!type.anyUnit || type.constant !== 0 || !beside?.offset) return;
  throw new Problem(`a bare 0 could mean 0 ${beside.text} or 0 K`, { hint: "write its unit", certain: true });
}

/** The dimension that two quantities share. `action` completes "cannot …": "add", "compare". */
export function commonDimension(a: QuantityType, b: QuantityType, action: string, sides = OPERANDS): Dimension {
  refuseBareZero(a, b.unit);
  refuseBareZero(b, a.unit);
  if (a.anyUnit || b.anyUnit) return a.anyUnit ? b.dimension : a.dimension;
  const shared = reconcile(a.dimension, b.dimension);
  if (shared) return shared;
  const [given, wanted] = b.dimension.bare || b.dimension.cycles && !a.dimension.bare ? [b, a] : [a, b];
  throw new Problem(`cannot ${action} ${describeDimension(a.dimension)} and ${describeDimension(b.dimension)}`, {
    labels: labelBoth(a, b, sides),
    hint: unitHint(given.dimension, wanted.dimension) ?? "both need the same kind of unit",
    certain: true,
  });
}

/** The frame that two values share; one that has none takes the other's. `what` is plural: "vectors". */
export function commonFrame(
  a: Frame | undefined,
  b: Frame | undefined,
  what: string,
  sides = OPERANDS,
): Frame | undefined {
  if (!a || !b) return a ?? b;
  if (sameAxes(a, b)) return a === BODY ? b : a;
  throw new Problem(`these ${what} are in different frames`, {
    labels: { [sides[0]]: `in ${a}`, [sides[1]]: `in ${b}` },
    hint: frameHint(a, b),
    certain: true,
  });
}

function frameHint(a: Frame, b: Frame): string {
  if (a.name === b.name) {
    return `\`${a}\` was declared again, which makes a new frame; the older value keeps the old one`;
  }
  if (a === BODY || b === BODY) return `rotate the ${a === BODY ? "first" : "second"} with the attitude: att * v`;
  if (a.lineage.at(-1) === b.lineage.at(-1)) return `express the first in the second's frame: (… -> ${b})`;
  const [level, other] = followsPosition(a) ? [a, b] : [b, a];
  if (followsPosition(level) && other.lineage.at(-1) === ECEF) {
    return `bare \`${level}\` axes depend on a position: resolve(v, ${other}, pos: p), or move a whole state with \`->\``;
  }
  return "bring them to the same axes with a rotation, or move a whole state with `->`";
}

export function sameShape(a: QuantityType, b: QuantityType): boolean {
  return a.shape.length === b.shape.length && a.shape.every((size, i) => size === b.shape[i]);
}

/** The type of a row that may be either: of a column, a branch, a comparison. */
export function commonRow(first: Type, second: Type, action: string, sides = OPERANDS): Type {
  const a = rowOf(first), b = rowOf(second);
  if (a.kind === "unknown" || b.kind === "unknown") return UNKNOWN;
  if (isMissingLiteral(a) !== isMissingLiteral(b)) return general(isMissingLiteral(a) ? b : a);
  const unlike = (): Problem =>
    new Problem(`cannot ${action} ${describe(a)} and ${describe(b)}`, {
      labels: labelBoth(a, b, sides),
      hint: isScalar(a) !== isScalar(b) && a.kind === b.kind ? LIST_HINT : undefined,
      certain: a.kind !== b.kind && a.kind !== "list" && b.kind !== "list",
    });

  if (a.kind === "quantity" && b.kind === "quantity") {
    const dimension = commonDimension(a, b, action, sides);
    if (!sameShape(a, b)) throw unlike();
    const frame = commonFrame(a.frame, b.frame, a.shape.length > 1 ? "matrices" : "vectors", sides);
    const from = commonFrame(a.from, b.from, "matrices", sides);
    const shown = [a, b].find((side) => side.unit && side.unit.dimension.radians === dimension.radians);
    const anyUnit = a.anyUnit && b.anyUnit, directed = a.directed || b.directed;
    return { kind: "quantity", dimension, shape: a.shape, unit: shown?.unit, frame, from, directed, anyUnit };
  }
  if (a.kind === "point" && b.kind === "point") {
    return { kind: "point", form: a.form, unit: a.unit, frame: commonFrame(a.frame, b.frame, "points", sides) };
  }
  if (a.kind === "rotation" && b.kind === "rotation") {
    const frame = commonFrame(a.frame, b.frame, "rotations", sides);
    return { kind: "rotation", form: a.form, frame, from: commonFrame(a.from, b.from, "rotations", sides) };
  }
  if (isRecord(a) && isRecord(b)) {
    if (a.fields.size !== b.fields.size || a.fields.keys().some((name) => !b.fields.has(name))) {
      const names = (fields: ReadonlyMap<string, Type>): string => `has ${[...fields.keys()].join(", ")}`;
      const labels = { [sides[0]]: names(a.fields), [sides[1]]: names(b.fields) };
      throw new Problem(`cannot ${action} records with different fields`, { labels });
    }
    const fields = mapFields(a.fields, (field, name) => commonRow(field, b.fields.get(name)!, action, sides));
    return { ...a, fields, extras: undefined };
  }
  if (a.kind === b.kind && ["instant", "boolean", "text", "bytes"].includes(a.kind)) return general(a);
  throw unlike();
}

/** As `commonRow`, for rows that are taken as they are, and so keep a time or a covariance that both have. */
export function eitherRow(a: Type, b: Type, action: string, sides = OPERANDS): Type {
  const row = commonRow(a, b, action, sides);
  if (isRecord(row) && isRecord(a) && isRecord(b)) {
    return {
      ...row,
      fields: mapFields(a.fields, (field, name) => eitherRow(field, b.fields.get(name)!, action, sides)),
    };
  }
  if (isMissingLiteral(a) && isMissingLiteral(b)) return a;
  if (!canCarry(row) || !canCarry(a) || !canCarry(b) || isMissingLiteral(a) || isMissingLiteral(b)) return row;
  return { ...row, uncertain: a.uncertain && b.uncertain, at: a.at === b.at ? a.at : undefined };
}

/** `missing` stands in for a row of any kind. */
export function isMissingLiteral(type: Type): boolean {
  return type.kind === "quantity" && type.anyUnit === true && Number.isNaN(type.constant);
}

/** The series that a list becomes where rows are wanted, or none if it is no such list. */
export function listRow(type: Type): Type | undefined {
  if (type.series) return undefined;
  if (type.kind === "quantity") {
    const isList = type.shape.length > 0 && !type.frame && !type.directed;
    return isList ? { ...type, shape: type.shape.slice(1) } : undefined;
  }
  if (type.kind !== "list" || type.items.some((item) => item.series)) return undefined;
  if (type.items.length === 0) return { ...NUMBER, anyUnit: true };
  return type.items.reduce((a, b) => eitherRow(a, b, "make one series of", ["", ""]), type.items[0]);
}
