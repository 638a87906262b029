// The language's arithmetic and its mathematical functions, on values whose numbers are known only row by row.
import { InputError } from "../../../stdlib/errors.ts";
import type { BinaryOperator } from "../../syntax/tree.ts";
import { code, type Tape, type Term } from "./tape.ts";

/** A scalar, a boolean, a vector or a matrix, row by row; or a rotation, as w, x, y, z. */
export interface Numeric {
  readonly shape: readonly number[] | "rotation";
  readonly terms: readonly Term[];
}

export const scalar = (term: Term): Numeric => ({ shape: [], terms: [term] });
const vector = (terms: readonly Term[]): Numeric => ({ shape: [terms.length], terms });
const matrix = (rows: readonly Term[][]): Numeric => ({ shape: [rows.length, rows[0].length], terms: rows.flat() });
const rotation = (terms: readonly Term[]): Numeric => ({ shape: "rotation", terms });
const each = ({ shape, terms }: Numeric, change: (term: Term, i: number) => Term): Numeric => (
  { shape, terms: terms.map(change) }
);

function rowsOf({ shape, terms }: Numeric): Term[][] {
  const width = terms.length / (shape[0] as number);
  return Array.from({ length: shape[0] as number }, (_, row) => terms.slice(row * width, (row + 1) * width));
}

function columnsOf(value: Numeric): Term[][] {
  const rows = rowsOf(value);
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

function skew(tape: Tape, { terms: [x, y, z] }: Numeric): Numeric {
  const minus = (term: Term): Term => tape.subtract(0, term);
  return matrix([[0, minus(z), y], [z, 0, minus(x)], [minus(y), x, 0]]);
}

function cross(tape: Tape, a: readonly Term[], b: readonly Term[]): Term[] {
  return [[1, 2], [2, 0], [0, 1]].map(([i, j]) => tape.subtract(tape.multiply(a[i], b[j]), tape.multiply(a[j], b[i])));
}

/** A rotation as its matrix, (w² − v·v) I + 2 v vᵀ + 2 w [v×]; anything else as it is. */
export function asMatrix(tape: Tape, value: Numeric): Numeric {
  if (value.shape !== "rotation") return value;
  const [w, ...v] = value.terms, diagonal = tape.subtract(tape.multiply(w, w), tape.dot(v, v));
  return each(skew(tape, vector(v)), (crossed, i) => {
    const half = tape.add(tape.multiply(v[Math.floor(i / 3)], v[i % 3]), tape.multiply(w, crossed));
    return tape.add(i % 4 === 0 ? diagonal : 0, tape.multiply(2, half));
  });
}

function compose(tape: Tape, [aw, ...a]: readonly Term[], [bw, ...b]: readonly Term[]): Numeric {
  const axis = cross(tape, a, b).map((term, i) => tape.add(tape.dot([aw, bw], [b[i], a[i]]), term));
  return rotation([tape.subtract(tape.multiply(aw, bw), tape.dot(a, b)), ...axis]);
}

function product(tape: Tape, a: Numeric, b: Numeric): Numeric {
  if (a.shape === "rotation" && b.shape === "rotation") return compose(tape, a.terms, b.terms);
  if (a.shape.length === 0) return each(b, (term) => tape.multiply(a.terms[0], term));
  if (b.shape.length === 0) return each(a, (term) => tape.multiply(term, b.terms[0]));
  const right = asMatrix(tape, b), columns = columnsOf(right);
  const rows = rowsOf(asMatrix(tape, a)).map((row) => columns.map((column) => tape.dot(row, column)));
  return right.shape.length === 1 ? vector(rows.flat()) : matrix(rows);
}

/** A literal 0 stands for zeros of any shape. */
export function pairwise(a: Numeric, b: Numeric, combine: (a: Term, b: Term) => Term): Numeric {
  const at = ({ terms }: Numeric, i: number): Term => terms[terms.length === 1 ? 0 : i];
  return each(a.terms.length >= b.terms.length ? a : b, (_, i) => combine(at(a, i), at(b, i)));
}

export function binary(tape: Tape, operator: BinaryOperator, a: Numeric, b: Numeric): Numeric {
  const [x] = a.terms, [y] = b.terms;
  switch (operator) {
    case "+":
      return pairwise(a, b, (x, y) => tape.add(x, y));
    case "-":
      return pairwise(a, b, (x, y) => tape.subtract(x, y));
    case "*":
      return product(tape, a, b);
    case "/":
      return each(a, (term) => tape.divide(term, y));
    case "%":
      return scalar(tape.subtract(x, tape.multiply(y, tape.math("floor", tape.divide(x, y)))));
    case "^":
      return scalar(tape.power(x, y));
    case "and":
      return scalar(tape.choose(x, y, 0));
    case "or":
      return scalar(tape.choose(x, 1, y));
    case "in":
    case "at":
      return a;
    default:
      if (a.terms.length + b.terms.length > 2) throw new InputError("a step can compare only single numbers");
      return scalar(tape.emit(`${code(x)} ${operator} ${code(y)} ? 1 : 0`));
  }
}

const norm = (tape: Tape, { terms }: Numeric): Term => tape.math("sqrt", tape.dot(terms, terms));

function normalize(tape: Tape, value: Numeric): Numeric {
  return each(value, (term) => tape.divide(term, norm(tape, value)));
}

function transpose(tape: Tape, value: Numeric): Numeric {
  if (value.shape !== "rotation") return matrix(columnsOf(value));
  return each(value, (term, i) => i === 0 ? term : tape.subtract(0, term));
}

/** The rows of a 3×3 matrix's cofactors, and its determinant. */
function cofactors(tape: Tape, value: Numeric): [rows: Term[][], determinant: Term] {
  if (value.terms.length !== 9) throw new InputError("a step can do this only for a 3×3 matrix");
  const [x, y, z] = rowsOf(value), rows = [cross(tape, y, z), cross(tape, z, x), cross(tape, x, y)];
  return [rows, tape.dot(x, rows[0])];
}

function inverseTransposed(tape: Tape, value: Numeric): Numeric {
  const [rows, determinant] = cofactors(tape, value);
  return each(matrix(rows), (term) => tape.divide(term, determinant));
}

/** Newton's iteration for the nearest rotation: five steps reach rounding from a matrix that is 30 % off. */
function orthonormalize(tape: Tape, value: Numeric): Numeric {
  for (let step = 0; step < 5; step++) {
    value = pairwise(value, inverseTransposed(tape, value), (a, b) => tape.multiply(0.5, tape.add(a, b)));
  }
  return value;
}

/** Shepperd's method, with its four cases as choices. */
function quaternionOf(tape: Tape, value: Numeric): Numeric {
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = orthonormalize(tape, value).terms;
  const diagonal = (...signs: number[]): Term => tape.add(1, tape.dot(signs, [xx, yy, zz]));
  const [wx, wy, wz] = [tape.subtract(zy, yz), tape.subtract(xz, zx), tape.subtract(yx, xy)];
  const [xySum, xzSum, yzSum] = [tape.add(xy, yx), tape.add(xz, zx), tape.add(yz, zy)];
  const cases = [
    [diagonal(1, 1, 1), wx, wy, wz],
    [wx, diagonal(1, -1, -1), xySum, xzSum],
    [wy, xySum, diagonal(-1, 1, -1), yzSum],
    [wz, xzSum, yzSum, diagonal(-1, -1, 1)],
  ];
  const chosen = cases.reduce((best, terms, i) => {
    const isSafe = tape.emit(`${code(terms[i])} >= 0.9 ? 1 : 0`);
    return terms.map((term, part) => tape.choose(isSafe, term, best[part]));
  });
  return normalize(tape, rotation(chosen));
}

function rotvec(tape: Tape, { terms }: Numeric): Numeric {
  const square = code(tape.dot(terms, terms)), sinc = tape.emit(`halfSinc(${square})`);
  return rotation([tape.emit(`halfCosine(${square})`), ...terms.map((term) => tape.multiply(sinc, term))]);
}

/** It gets its numeric arguments in the order of the library's parameters. */
type Implementation = (tape: Tape, ...args: Numeric[]) => Numeric;

const SAME_IN_JAVASCRIPT = [
  ...["tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"],
  ...["exp", "log", "sqrt", "cbrt", "abs", "sign"],
] as const;

function ofTwo(name: "atan2" | "min" | "max"): Implementation {
  return (tape, ...args) => scalar(tape.math(name, ...args.flatMap(({ terms }) => terms)));
}

/** The library's functions that a step may apply to what changes from row to row. */
export const FUNCTIONS: ReadonlyMap<string, Implementation> = new Map(Object.entries<Implementation>({
  skew,
  cross: (tape, a, b) => vector(cross(tape, a.terms, b.terms)),
  dot: (tape, a, b) => scalar(tape.dot(a.terms, b.terms)),
  outer: (tape, a, b) => matrix(a.terms.map((x) => b.terms.map((y) => tape.multiply(x, y)))),
  norm: (tape, v) => scalar(norm(tape, v)),
  normalize,
  transpose,
  inverse: (tape, m) => transpose(tape, m.shape === "rotation" ? m : inverseTransposed(tape, m)),
  det: (tape, m) => scalar(cofactors(tape, m)[1]),
  trace: (tape, m) => scalar(rowsOf(m).reduce((sum: Term, row, i) => tape.add(sum, row[i]), 0)),
  orthonormalize: (tape, m) => m.shape === "rotation" ? m : orthonormalize(tape, m),
  vector: (_, ...parts) => vector(parts.flatMap(({ terms }) => terms)),
  rotvec,
  quaternion: (tape, ...parts) => normalize(tape, rotation(parts.flatMap(({ terms }) => terms))),
  dcm: quaternionOf,
  sin: (tape, angle) => scalar(tape.circular("sin", angle.terms[0])),
  cos: (tape, angle) => scalar(tape.circular("cos", angle.terms[0])),
  atan2: ofTwo("atan2"),
  min: ofTwo("min"),
  max: ofTwo("max"),
  hypot: (tape, a, b) => scalar(norm(tape, vector([...a.terms, ...b.terms]))),
  clamp: (tape, x, low, high) => scalar(tape.math("min", tape.math("max", x.terms[0], low.terms[0]), high.terms[0])),
  ...Object.fromEntries(SAME_IN_JAVASCRIPT.map((name): [string, Implementation] => [
    name,
    (tape, x) => each(x, (term) => tape.math(name as "tan", term)),
  ])),
}));
