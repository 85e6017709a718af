/** A real matrix whose entries lie within `reach` of the diagonal. */
export class Band {
  readonly size: number;
  readonly reach: number;
  readonly entries: Float64Array;

  constructor(size: number, reach: number) {
    this.size = size;
    this.reach = reach;
    this.entries = new Float64Array(size * (2 * reach + 1));
  }

  /** Entry (row, column) is `entries[offsetOf(row) + column]`. */
  offsetOf(row: number): number {
    return (2 * row + 1) * this.reach;
  }

  firstColumn(row: number): number {
    return Math.max(0, row - this.reach);
  }

  lastColumn(row: number): number {
    return Math.min(this.size - 1, row + this.reach);
  }

  /** The lower triangle L for which this symmetric, positive matrix is L Lᵀ. */
  cholesky(): Band {
    const factor = new Band(this.size, this.reach);
    const lower = factor.entries;
    for (let row = 0; row < this.size; row++) {
      const at = this.offsetOf(row);
      for (let column = this.firstColumn(row); column <= row; column++) {
        let rest = this.entries[at + column];
        for (let k = this.firstColumn(row); k < column; k++) rest -= lower[at + k] * lower[this.offsetOf(column) + k];
        lower[at + column] = column < row ? rest / lower[this.offsetOf(column) + column] : Math.sqrt(rest);
      }
    }
    return factor;
  }

  /** L⁻¹ A L⁻ᵀ as a dense matrix, row by row. */
  reducedBy(factor: Band): Float64Array {
    const { size } = this;
    const dense = new Float64Array(size * size);
    for (let row = 0; row < size; row++)
      for (let column = this.firstColumn(row); column <= this.lastColumn(row); column++)
        dense[column * size + row] = this.entries[this.offsetOf(row) + column];
    factor.solveLower(dense);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++) {
        const below = dense[row * size + column];
        dense[row * size + column] = dense[column * size + row];
        dense[column * size + row] = below;
      }
    }
    factor.solveLower(dense);
    // The inverse of a band decays, and subnormal numbers are slow.
    for (let k = 0; k < dense.length; k++) if (Math.abs(dense[k]) < 1e-100) dense[k] = 0;
    return dense;
  }

  private solveLower(dense: Float64Array): void {
    const { size, entries } = this;
    for (let row = 0; row < size; row++) {
      for (let k = this.firstColumn(row); k < row; k++) {
        const factor = entries[this.offsetOf(row) + k];
        if (factor === 0) continue;
        for (let column = 0; column < size; column++) dense[row * size + column] -= factor * dense[k * size + column];
      }
      const inverse = 1 / entries[this.offsetOf(row) + row];
      for (let column = 0; column < size; column++) dense[row * size + column] *= inverse;
    }
  }
}
