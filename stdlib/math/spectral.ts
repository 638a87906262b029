// Eigenvectors and singular values by Jacobi rotations, which keep small values accurate beside large ones.
import { diagonalOf, identityMatrix } from "./dense.ts";

const MAX_SWEEPS = 60;

/** Values from the largest down. Column k of the row-major `vectors` is the unit vector of value k. */
export interface Spectrum {
  readonly values: Float64Array;
  readonly vectors: Float64Array;
}

/** The eigenvalues and eigenvectors of a symmetric matrix. Each vector's largest component is positive. */
export function symmetricEigen(matrix: ArrayLike<number>, size: number): Spectrum {
  const a = Float64Array.from(matrix), vectors = identityMatrix(size);
  sweep(size, (p, q) => {
    const turn = jacobiTurn(a[p * size + p], a[q * size + q], a[p * size + q]);
    if (turn === 0) return false;
    turnPair(a, p, q, size, size, turn);
    turnPair(a, p * size, q * size, 1, size, turn);
    a[p * size + q] = a[q * size + p] = 0;
    turnPair(vectors, p, q, size, size, turn);
    return true;
  });
  return sorted(diagonalOf(a, size), vectors);
}

/** The singular values of A, of rows × columns, and its right singular vectors V. The left ones are A·V over the values. */
export function singularValues(matrix: ArrayLike<number>, rows: number, columns: number): Spectrum {
  const a = Float64Array.from(matrix), vectors = identityMatrix(columns);
  const columnDot = (p: number, q: number): number => {
    let sum = 0;
    for (let i = 0; i < rows; i++) sum += a[i * columns + p] * a[i * columns + q];
    return sum;
  };
  sweep(columns, (p, q) => {
    const turn = jacobiTurn(columnDot(p, p), columnDot(q, q), columnDot(p, q));
    if (turn === 0) return false;
    turnPair(a, p, q, columns, rows, turn);
    turnPair(vectors, p, q, columns, columns, turn);
    return true;
  });
  return sorted(Float64Array.from({ length: columns }, (_, k) => Math.sqrt(columnDot(k, k))), vectors);
}

/** Visits every pair of indexes until `turn` changes none. */
function sweep(size: number, turn: (p: number, q: number) => boolean): void {
  for (let pass = 0, changed = true; changed && pass < MAX_SWEEPS; pass++) {
    changed = false;
    for (let p = 0; p < size; p++) for (let q = p + 1; q < size; q++) changed = turn(p, q) || changed;
  }
}

/** The tangent of the turn that makes [[pp, pq], [pq, qq]] diagonal; 0 if it is so to rounding. */
function jacobiTurn(pp: number, qq: number, pq: number): number {
  if (Math.abs(pq) <= Number.EPSILON * Math.sqrt(Math.abs(pp * qq))) return 0;
  const cotangent = (qq - pp) / (2 * pq);
  return (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
}

/** Turns two rows or two columns, which start at `p` and `q`, into each other. */
function turnPair(a: Float64Array, p: number, q: number, stride: number, count: number, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent), sine = tangent * cosine;
  for (let at = 0; at < count * stride; at += stride) {
    const first = a[p + at], second = a[q + at];
    a[p + at] = cosine * first - sine * second;
    a[q + at] = sine * first + cosine * second;
  }
}

function sorted(values: Float64Array, vectors: Float64Array): Spectrum {
  const size = values.length, order = [...values.keys()].sort((p, q) => values[q] - values[p]);
  const ordered = new Float64Array(size * size);
  order.forEach((from, to) => {
    const column = order.map((_, i) => vectors[i * size + from]);
    const sign = Math.max(...column) >= -Math.min(...column) ? 1 : -1;
    column.forEach((component, i) => ordered[i * size + to] = sign * component);
  });
  return { values: Float64Array.from(order, (from) => values[from]), vectors: ordered };
}
