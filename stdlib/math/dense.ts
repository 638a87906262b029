// Small dense matrices, stored row by row. A routine with an `out` writes there, allocates nothing and returns it;
// `out` must not be one of the inputs.

type Numbers = ArrayLike<number>;

/** A pivot that has lost all but this fraction of its size is rounding error: the matrix is singular. */
const SINGULAR = 1e-14;

/** The identity, size × size. */
export function identityMatrix(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1;
  return matrix;
}

/** The square matrix with this diagonal. */
export function diagonalMatrix(diagonal: Numbers): Float64Array {
  const size = diagonal.length, matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * size + i] = diagonal[i];
  return matrix;
}

/** The diagonal of a size × size matrix. */
export function diagonalOf(matrix: Numbers, size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, i) => matrix[i * size + i]);
}

/** A·B, for A of rows × inner and B of inner × columns. Zeros of A cost nothing, so put a sparse factor first. */
export function product(
  a: Numbers,
  b: Numbers,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    const row = i * columns;
    for (let j = 0; j < columns; j++) out[row + j] = 0;
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k], from = k * columns;
      if (factor !== 0) { for (let j = 0; j < columns; j++) out[row + j] += factor * b[from + j]; }
    }
  }
  return out;
}

/** A·Bᵀ, for A of rows × inner and B of columns × inner. */
export function productTransposed(
  a: Numbers,
  b: Numbers,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[j * inner + k];
      out[i * columns + j] = sum;
    }
  }
  return out;
}

/** Aᵀ, for A of rows × columns. */
export function transposed(
  a: Numbers,
  rows: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}

/** Replaces a square matrix by the mean of itself and its transpose. */
function symmetrize(matrix: Float64Array, size: number): Float64Array {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      matrix[i * size + j] = matrix[j * size + i] = (matrix[i * size + j] + matrix[j * size + i]) / 2;
    }
  }
  return matrix;
}

/** J·P·Jᵀ, for J of rows × size and a symmetric P. `work` holds rows × size numbers. Here `out` may be P. */
export function congruence(
  jacobian: Numbers,
  covariance: Numbers,
  rows: number,
  size: number,
  out: Float64Array = new Float64Array(rows * rows),
  work: Float64Array = new Float64Array(rows * size),
): Float64Array {
  product(jacobian, covariance, rows, size, size, work);
  return symmetrize(productTransposed(work, jacobian, rows, size, rows, out), rows);
}

/**
 * Replaces a symmetric matrix, of which only the lower triangle is read, by the lower triangular L with L·Lᵀ equal to
 * it. False if it is not positive definite. The test does not depend on the units of the rows.
 */
export function cholesky(matrix: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = matrix[i * size + j];
      for (let k = 0; k < j; k++) sum -= matrix[i * size + k] * matrix[j * size + k];
      if (j < i) {
        matrix[i * size + j] = sum / matrix[j * size + j];
        matrix[j * size + i] = 0;
      } else if (sum > SINGULAR * matrix[i * size + i]) matrix[i * size + i] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}

/** Replaces B, of size × columns, by L⁻¹·B for a lower triangular L. */
export function solveLower(lower: Numbers, b: Float64Array, size: number, columns = 1): Float64Array {
  for (let column = 0; column < columns; column++) {
    for (let i = 0; i < size; i++) {
      let sum = b[i * columns + column];
      for (let k = 0; k < i; k++) sum -= lower[i * size + k] * b[k * columns + column];
      b[i * columns + column] = sum / lower[i * size + i];
    }
  }
  return b;
}

/** Replaces B, of size × columns, by the X with L·Lᵀ·X = B, given the L of `cholesky`. */
export function choleskySolve(lower: Numbers, b: Float64Array, size: number, columns = 1): Float64Array {
  solveLower(lower, b, size, columns);
  for (let column = 0; column < columns; column++) {
    for (let i = size - 1; i >= 0; i--) {
      let sum = b[i * columns + column];
      for (let k = i + 1; k < size; k++) sum -= lower[k * size + i] * b[k * columns + column];
      b[i * columns + column] = sum / lower[i * size + i];
    }
  }
  return b;
}

/** (L·Lᵀ)⁻¹, given the L of `cholesky`. */
export function choleskyInverse(
  lower: Numbers,
  size: number,
  out: Float64Array = new Float64Array(size * size),
): Float64Array {
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) out[i * size + j] = i === j ? 1 : 0;
  return symmetrize(choleskySolve(lower, out, size, size), size);
}

/** The inverse of a covariance or a normal matrix; undefined if it is not positive definite. */
export function inversePositive(matrix: Numbers, size: number): Float64Array | undefined {
  const lower = Float64Array.from(matrix);
  return cholesky(lower, size) ? choleskyInverse(lower, size) : undefined;
}

/**
 * Replaces B, of size × columns, by the X with A·X = B, by elimination with partial pivoting, and destroys A.
 * Gives the determinant of A, or 0 if a pivot cancels to rounding error, when X is meaningless.
 */
export function solveInPlace(a: Float64Array, b: Float64Array, size: number, columns = 1): number {
  let determinant = 1;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(a[i * size + k]) > Math.abs(a[pivot * size + k])) pivot = i;
    if (a[pivot * size + k] === 0) return 0;
    if (pivot !== k) {
      swapRows(a, k, pivot, size);
      swapRows(b, k, pivot, columns);
      determinant = -determinant;
    }
    determinant *= a[k * size + k];
    for (let i = k + 1; i < size; i++) {
      const factor = a[i * size + k] / a[k * size + k];
      for (let j = k + 1; j < size; j++) {
        const before = a[i * size + j], after = before - factor * a[k * size + j];
        a[i * size + j] = Math.abs(after) < SINGULAR * Math.abs(before) ? 0 : after;
      }
      for (let j = 0; j < columns; j++) b[i * columns + j] -= factor * b[k * columns + j];
    }
  }
  solveUpper(a, b, size, columns);
  return determinant;
}

function swapRows(matrix: Float64Array, first: number, second: number, columns: number): void {
  for (let j = 0; j < columns; j++) {
    const kept = matrix[first * columns + j];
    matrix[first * columns + j] = matrix[second * columns + j];
    matrix[second * columns + j] = kept;
  }
}

/** Replaces B, of size × columns, by U⁻¹·B. Only the upper triangle of U is read. */
export function solveUpper(upper: Numbers, b: Float64Array, size: number, columns = 1): Float64Array {
  for (let column = 0; column < columns; column++) {
    for (let i = size - 1; i >= 0; i--) {
      let sum = b[i * columns + column];
      for (let k = i + 1; k < size; k++) sum -= upper[i * size + k] * b[k * columns + column];
      b[i * columns + column] = sum / upper[i * size + i];
    }
  }
  return b;
}

/** The X with A·X = B, for B of size × columns; undefined if A is singular. */
export function solve(a: Numbers, b: Numbers, size: number, columns = 1): Float64Array | undefined {
  const x = Float64Array.from(b);
  return solveInPlace(Float64Array.from(a), x, size, columns) === 0 ? undefined : x;
}

/** A⁻¹; undefined if A is singular. */
export function inverse(a: Numbers, size: number): Float64Array | undefined {
  return solve(a, identityMatrix(size), size, size);
}

/**
 * Householder QR of A, of rows × columns with rows ≥ columns: replaces A by R, whose first `columns` rows are upper
 * triangular, and b by Qᵀ·b. Then `solveUpper(a, b, columns)` leaves the least-squares solution at the start of b.
 * False if a column is a combination of those before it, to within `tolerance` of its length.
 */
export function triangularize(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  columns: number,
  tolerance = 1e-12,
): boolean {
  let fullRank = rows >= columns;
  for (let k = 0; k < Math.min(rows, columns); k++) {
    let above = 0, below = 0;
    for (let i = 0; i < k; i++) above += a[i * columns + k] * a[i * columns + k];
    for (let i = k; i < rows; i++) below += a[i * columns + k] * a[i * columns + k];
    if (!(below > tolerance * tolerance * above)) fullRank = false;
    if (below === 0) continue;

    const diagonal = a[k * columns + k] > 0 ? -Math.sqrt(below) : Math.sqrt(below);
    a[k * columns + k] -= diagonal;
    const factor = 1 / (diagonal * a[k * columns + k]);
    for (let j = k + 1; j < columns; j++) {
      let along = 0;
      for (let i = k; i < rows; i++) along += a[i * columns + k] * a[i * columns + j];
      for (let i = k; i < rows; i++) a[i * columns + j] += factor * along * a[i * columns + k];
    }
    let along = 0;
    for (let i = k; i < rows; i++) along += a[i * columns + k] * b[i];
    for (let i = k; i < rows; i++) {
      b[i] += factor * along * a[i * columns + k];
      a[i * columns + k] = i === k ? diagonal : 0;
    }
  }
  return fullRank;
}

/** The x that makes A·x closest to b, for A of rows × columns; undefined if the columns are not independent. */
export function solveLeastSquares(a: Numbers, b: Numbers, rows: number, columns: number): Float64Array | undefined {
  const upper = Float64Array.from(a), x = Float64Array.from(b);
  return triangularize(upper, x, rows, columns) ? solveUpper(upper, x, columns).slice(0, columns) : undefined;
}
