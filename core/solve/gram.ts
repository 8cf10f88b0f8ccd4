/** Summing in blocks keeps the operands in cache, and the rounding error near that of one block. */
const BLOCK = 512;

/** The matrix of weighted inner products, Σ w·aᵢ·aⱼ, of equally long columns. */
export function gram(columns: readonly Float64Array[], weights: Float64Array): Float64Array[] {
  const n = columns.length;
  const products = columns.map(() => new Float64Array(n));
  const weighted = new Float64Array(BLOCK);
  for (let start = 0; start < weights.length; start += BLOCK) {
    const length = Math.min(BLOCK, weights.length - start);
    for (let i = 0; i < n; i++) {
      const own = columns[i];
      for (let row = 0; row < length; row++) weighted[row] = weights[start + row] * own[start + row];
      // Four columns at a time share each load. Past the last column, the spare lanes repeat it.
      for (let j = i; j < n; j += 4) {
        const a = columns[j];
        const b = columns[Math.min(j + 1, n - 1)];
        const c = columns[Math.min(j + 2, n - 1)];
        const d = columns[Math.min(j + 3, n - 1)];
        let sumA = 0;
        let sumB = 0;
        let sumC = 0;
        let sumD = 0;
        for (let row = 0; row < length; row++) {
          const value = weighted[row];
          sumA += value * a[start + row];
          sumB += value * b[start + row];
          sumC += value * c[start + row];
          sumD += value * d[start + row];
        }
        products[i][j] += sumA;
        if (j + 1 < n) products[i][j + 1] += sumB;
        if (j + 2 < n) products[i][j + 2] += sumC;
        if (j + 3 < n) products[i][j + 3] += sumD;
      }
    }
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) products[i][j] = products[j][i];
  return products;
}
