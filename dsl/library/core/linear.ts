import * as dense from "../../../stdlib/math/dense.ts";
import { skew as skewMatrix } from "../../../stdlib/math/matrix3.ts";
import { conjugate, type Quat } from "../../../stdlib/math/quaternion.ts";
import * as vector from "../../../stdlib/math/vector.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { absolute, commonFrame, labelBoth, sameShape } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { ANGLE, BARE, raised, RATIO, times } from "../../types/dimension.ts";
import type { Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { quantity, type QuantityType, type Type } from "../../types/type.ts";
import { constantOf, define, type Definition } from "../define.ts";
import { Mismatch, Want } from "../want.ts";
import * as want from "../wants.ts";

/** A row as the kernel gets it: a vector of one item arrives as a number. */
type Row = number | number[];
const items = (row: Row): number[] => typeof row === "number" ? [row] : row;

function ofRank(
  description: string,
  fits: (shape: readonly number[]) => boolean,
): Want<Numbers<QuantityType>, QuantityType> {
  const { spec } = want.quantities();
  const accept = (type: Type): QuantityType => {
    if (type.kind === "quantity" && fits(type.shape)) return absolute(type, description);
    if (type.kind === "list") return accept(spec.accept(type));
    const hint = type.kind === "point"
      ? "a point has no length or direction of its own: subtract another, p - q"
      : undefined;
    throw new Mismatch(description, describe(type), { hint, certain: type.kind === "point" });
  };
  return new Want({ ...spec, description, accept });
}

const VECTOR = ofRank("a vector", (shape) => shape.length === 1);
const MATRIX = ofRank("a matrix", (shape) => shape.length === 2);
const SQUARE = ofRank("a square matrix", (shape) => shape.length === 2 && shape[0] === shape[1]);
const MOST_SIZE = 2000;

/** Refuses two vectors that differ in length or in frame. */
function sharedFrame(a: QuantityType, b: QuantityType): Frame | undefined {
  if (!sameShape(a, b)) throw new Problem("these vectors differ in length", { labels: labelBoth(a, b, ["a", "b"]) });
  return commonFrame(a.frame, b.frame, "vectors", ["a", "b"]);
}

function dotProduct(a: Row, b: Row): number {
  const x = items(a), y = items(b);
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

const norm = define({
  name: "norm",
  doc: "The length of a vector; of a matrix, the Frobenius norm.",
  example: "norm([3, 4] m/s)",
  params: { v: ofRank("a vector", () => true) },
  type({ v }): Type {
    if (v.shape.length > 0 || !v.series) return { ...quantity(v.dimension), unit: v.unit };
    const hint = "for each row's size use abs(x); for that of the whole series, rms(x)";
    throw new Problem(`\`norm\` needs vectors, not ${describe(v)}`, { labels: { v: "" }, hint });
  },
  run: ({ v }, call) => mapRows(call, [v], (v: Row) => Math.sqrt(dotProduct(v, v))),
});

const normalize = define({
  name: "normalize",
  doc: "The vector of length 1 that points the same way.",
  example: "normalize([3, 0, 4] m/s)",
  params: { v: VECTOR },
  type: ({ v }) => ({ ...quantity(RATIO, ...v.shape), frame: v.frame, directed: v.directed }),
  run: ({ v }, call) =>
    mapRows(call, [v], (v: Row) => {
      const length = Math.sqrt(dotProduct(v, v));
      if (length === 0 && !call.type.series) throw new Problem("a vector of length 0 has no direction");
      return items(v).map((x) => x / length);
    }),
});

const dot = define({
  name: "dot",
  doc: "The scalar product of two vectors in one frame.",
  example: "dot([1, 2, 3] m, [0, 1, 0])",
  params: { a: VECTOR, b: VECTOR },
  type({ a, b }): Type {
    sharedFrame(a, b);
    return quantity(times(a.dimension, b.dimension));
  },
  run: ({ a, b }, call) => mapRows(call, [a, b], (a: Row, b: Row) => dotProduct(a, b)),
});

const cross = define({
  name: "cross",
  doc: "The vector product of two 3-vectors in one frame.",
  example: "cross([0, 0, 1] rad/s, [2, 0, 0] m)",
  params: { a: want.vectors(), b: want.vectors() },
  type: ({ a, b }) => ({
    ...quantity(times(a.dimension, b.dimension), 3),
    frame: sharedFrame(a, b),
    directed: a.directed || b.directed,
  }),
  run: ({ a, b }, call) => mapRows(call, [a, b], (a: Vec3, b: Vec3) => vector.cross(a, b)),
});

const angleBetween = define({
  name: "angle_between",
  doc: "The angle between two 3-vectors in one frame, 0° to 180°.",
  example: "angle_between([1, 0, 0], [1, 1, 0])",
  params: { a: want.vectors(), b: want.vectors() },
  type({ a, b }): Type {
    sharedFrame(a, b);
    return quantity({ ...ANGLE, free: true });
  },
  run: ({ a, b }, call) => mapRows(call, [a, b], (a: Vec3, b: Vec3) => vector.angleBetween(a, b)),
});

const outer = define({
  name: "outer",
  doc: "The matrix a·bᵀ of two vectors.",
  example: "outer([1, 2], [3, 4])",
  params: { a: VECTOR, b: VECTOR },
  type: ({ a, b }) => ({
    ...quantity(times(a.dimension, b.dimension), a.shape[0], b.shape[0]),
    frame: a.frame,
    from: b.frame,
  }),
  run: ({ a, b }, call) =>
    mapRows(call, [a, b], (a: Row, b: Row) => items(a).flatMap((x) => items(b).map((y) => x * y))),
});

const skew = define({
  name: "skew",
  doc: "The matrix that takes u to cross(v, u). It maps v's frame to itself.",
  example: "identity(3) + skew([0, 0, 1] deg/s) * 0.01 s",
  params: { v: want.vectors() },
  type: ({ v }) => ({
    ...quantity(v.dimension.bare ? BARE : { ...v.dimension, radians: 0, free: true }, 3, 3),
    frame: v.frame,
    from: v.frame,
  }),
  run: ({ v }, call) => mapRows(call, [v], (v: Vec3) => skewMatrix(v)),
});

const identity = define({
  name: "identity",
  doc: "The identity matrix.",
  example: "identity(3)",
  params: { size: want.integer(1, MOST_SIZE) },
  type({ size }): Type {
    const n = Number(constantOf(size, "the size"));
    return quantity(RATIO, n, n);
  },
  run: ({ size }) => dense.identityMatrix(size),
});

const diag = define({
  name: "diag",
  doc: "The matrix with a vector on its diagonal, or the diagonal of a square matrix.",
  example: "diag([1, 4, 9] m^2)",
  params: { x: want.either(VECTOR, SQUARE).map((x) => x as Numbers<QuantityType>) },
  type({ x }): Type {
    const { dimension, unit, shape: [size, columns] } = x as QuantityType;
    return { ...quantity(dimension, ...columns ? [size] : [size, size]), unit };
  },
  run({ x }, call): Value {
    const [size, columns] = x.type.shape;
    return mapRows(call, [x], (x: Row) => columns ? dense.diagonalOf(items(x), size) : dense.diagonalMatrix(items(x)));
  },
});

/** Transposing and inverting are the same thing for a rotation, and both swap a matrix's frames. */
function reversing(
  name: string,
  doc: string,
  matrix: Want<Numbers<QuantityType>, QuantityType>,
  exponent: number,
  work: (m: number[], rows: number, columns: number) => Float64Array,
): Definition {
  return define({
    name,
    doc,
    example: `${name}([[1, 2], [3, 4]])`,
    params: { m: want.either(want.rotations(), matrix) },
    type({ m }): Type {
      if (m.kind === "rotation") return { kind: "rotation", form: m.form, frame: m.from, from: m.frame };
      const { dimension, shape, frame, from, unit } = m as QuantityType;
      const reversed = quantity(exponent === 1 ? dimension : raised(dimension, exponent), shape[1], shape[0]);
      return { ...reversed, frame: from, from: frame, unit: exponent === 1 ? unit : undefined };
    },
    run({ m }, call): Value {
      if (m.type.kind === "rotation") return mapRows(call, [m], (q: Quat) => conjugate(q));
      const [rows, columns] = m.type.shape;
      return mapRows(call, [m], (m: Row) => work(items(m), rows, columns));
    },
  });
}

function singular(): never {
  throw new Problem("this matrix is singular");
}

const solve = define({
  name: "solve",
  doc: "The x for which a·x = b; with more rows than columns, in the least-squares sense.",
  example: "solve([[2, 1], [1, 3]], [3, 5] m)",
  params: { a: MATRIX, b: VECTOR },
  type({ a, b }): Type {
    if (a.shape[0] !== b.shape[0] || a.shape[0] < a.shape[1]) {
      throw new Problem("`a` needs a row for each item of `b`, and no more columns than rows", {
        labels: labelBoth(a, b, ["a", "b"]),
      });
    }
    commonFrame(a.frame, b.frame, "two", ["a", "b"]);
    return { ...quantity(times(raised(a.dimension, -1), b.dimension), a.shape[1]), frame: a.from };
  },
  run({ a, b }, call): Value {
    const [rows, columns] = a.type.shape;
    return mapRows(
      call,
      [a, b],
      (a: Row, b: Row) => dense.solveLeastSquares(items(a), items(b), rows, columns) ?? singular(),
    );
  },
});

const det = define({
  name: "det",
  doc: "The determinant of a square matrix.",
  example: "det([[1, 2], [3, 4]])",
  params: { m: SQUARE },
  type: ({ m }) => quantity(raised(m.dimension, m.shape[0])),
  run({ m }, call): Value {
    const [size] = m.type.shape;
    return mapRows(
      call,
      [m],
      (m: Row) => dense.solveInPlace(Float64Array.from(items(m)), new Float64Array(size), size),
    );
  },
});

const trace = define({
  name: "trace",
  doc: "The sum of a square matrix's diagonal.",
  example: "trace([[1, 2], [3, 4]])",
  params: { m: SQUARE },
  type: ({ m }) => ({ ...quantity(m.dimension), unit: m.unit }),
  run: ({ m }, call) => {
    const [size] = m.type.shape;
    return mapRows(call, [m], (m: Row) => dense.diagonalOf(items(m), size).reduce((sum, x) => sum + x));
  },
});

export const LINEAR_ALGEBRA: readonly Definition[] = [
  norm,
  normalize,
  dot,
  cross,
  angleBetween,
  outer,
  skew,
  identity,
  diag,
  reversing(
    "transpose",
    "Rows for columns; of a rotation, the inverse.",
    MATRIX,
    1,
    (m, rows, columns) => dense.transposed(m, rows, columns),
  ),
  reversing(
    "inverse",
    "The inverse of a rotation or a square matrix.",
    SQUARE,
    -1,
    (m, size) => dense.inverse(m, size) ?? singular(),
  ),
  solve,
  det,
  trace,
];
