/** A symmetric, positive definite matrix whose entries lie within a band about its diagonal. */
export class BandedMatrix {
  readonly #size: number;
  readonly #band: number;
  /** Row by row, the `band` entries before the diagonal and then the diagonal's. */
  readonly #entries: Float64Array;

  constructor(size: number, band: number) {
    this.#size = size;
    this.#band = band;
    this.#entries = new Float64Array(size * (band + 1));
  }

  /** Entry (row, column) lies at this plus the column. */
  #startOf(row: number): number {
    return (row + 1) * this.#band;
  }

  /** Entries above the diagonal are passed over, so that a symmetric term can be added whole. */
  add(row: number, column: number, value: number): void {
    if (column <= row) this.#entries[this.#startOf(row) + column] += value;
  }

  /** By Cholesky's factorisation, which uses the matrix up. No pivot is taken to be below `leastPivot`. */
  solve(right: Float64Array, leastPivot: number): Float64Array {
    const [entries, x] = [this.#entries, right.slice()];
    for (let row = 0; row < this.#size; row++) {
      const own = this.#startOf(row);
      const first = Math.max(0, row - this.#band);
      for (let column = first; column <= row; column++) {
        const other = this.#startOf(column);
        let entry = entries[own + column];
        for (let k = first; k < column; k++) entry -= entries[own + k] * entries[other + k];
        entries[own + column] =
          column < row ? entry / entries[other + column] : Math.sqrt(Math.max(leastPivot, entry));
      }
      for (let k = first; k < row; k++) x[row] -= entries[own + k] * x[k];
      x[row] /= entries[own + row];
    }
    for (let row = this.#size - 1; row >= 0; row--) {
      const own = this.#startOf(row);
      x[row] /= entries[own + row];
      for (let k = Math.max(0, row - this.#band); k < row; k++) x[k] -= entries[own + k] * x[row];
    }
    return x;
  }
}
