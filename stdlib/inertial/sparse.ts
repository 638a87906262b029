/**
 * The elements of a square matrix that are not 0, row by row. Its products keep their sums in registers, which makes
 * them several times quicker than the general dense ones: they are most of a filter's work.
 */
export class SparseMatrix {
  private readonly rowEnds: Int32Array;
  private readonly offsets: Int32Array;
  private readonly values: Float64Array;
  private readonly work: Float64Array;

  /** `size` is a multiple of 6. */
  constructor(private readonly size: number) {
    this.rowEnds = new Int32Array(size);
    this.offsets = new Int32Array(size * size);
    this.values = new Float64Array(size * size);
    this.work = new Float64Array(size * size);
  }

  load(dense: Float64Array, transposed = false): this {
    const { size, rowEnds, offsets, values } = this, down = transposed ? 1 : size, across = transposed ? size : 1;
    for (let i = 0, count = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const value = dense[i * down + j * across];
        if (value === 0) continue;
        offsets[count] = j * size;
        values[count++] = value;
      }
      rowEnds[i] = count;
    }
    return this;
  }

  /** Writes the transpose of this matrix times `matrix`, six columns at a time. */
  transposedProduct(matrix: Float64Array, out: Float64Array): Float64Array {
    const { size, rowEnds, offsets, values } = this;
    for (let i = 0, first = 0; i < size; first = rowEnds[i++]) {
      for (let j = 0, end = rowEnds[i]; j < size; j += 6) {
        let a = 0, b = 0, c = 0, d = 0, e = 0, f = 0;
        for (let k = first; k < end; k++) {
          const value = values[k], from = offsets[k] + j;
          a += value * matrix[from], b += value * matrix[from + 1], c += value * matrix[from + 2];
          d += value * matrix[from + 3], e += value * matrix[from + 4], f += value * matrix[from + 5];
        }
        const to = j * size + i;
        out[to] = a, out[to + size] = b, out[to + 2 * size] = c;
        out[to + 3 * size] = d, out[to + 4 * size] = e, out[to + 5 * size] = f;
      }
    }
    return out;
  }

  /** With this matrix as J, replaces the symmetric `matrix` by J · matrix · Jᵀ. */
  transform(matrix: Float64Array): void {
    this.transposedProduct(this.transposedProduct(matrix, this.work), matrix);
  }
}
