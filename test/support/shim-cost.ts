/** The cost of a shim, written out from its definition, to judge our values and Shimming Toolbox's by one measure. */
export function shimCost({ offset, columns, weights }, changes, options) {
  const { criterion = 'mse', lambda = 0, bounds = [], neighbours, throughSlice = 0, inPlane = 0 } = options;
  const mean = (values, of, by = weights) =>
    values.reduce((total, value, row) => total + by[row] * of(value), 0) /
    by.reduce((total, weight) => total + weight, 0);
  const meanSquare = (values, by) => mean(values, (value) => value * value, by);
  const gradient = (values, axis) => {
    if (!neighbours) return 0;
    const steps = neighbours.map(({ pairs }) => (values[pairs[axis][1]] - values[pairs[axis][0]]) / 2);
    return meanSquare(
      steps,
      neighbours.map(({ row }) => weights[row]),
    );
  };
  const sizes = offset.map(Math.abs).sort();
  const at = 0.9 * (sizes.length - 1);
  const delta = sizes[Math.floor(at)] + (at % 1) * (sizes[Math.ceil(at)] - sizes[Math.floor(at)]);
  const measure = {
    mse: meanSquare,
    rmse: (r) => Math.sqrt(meanSquare(r)) + throughSlice * Math.sqrt(gradient(r, 2)),
    mae: (r) => mean(r, Math.abs),
    std: (r) => Math.sqrt(Math.max(0, meanSquare(r) - mean(r, (value) => value) ** 2)),
    ps_huber: (r) => mean(r, (value) => delta ** 2 * (Math.sqrt(1 + (value / delta) ** 2) - 1)),
  }[criterion];

  const residual = offset.map((hz, row) =>
    columns.reduce((total, column, j) => total + changes[j] * column[row], hz),
  );
  const loss =
    criterion === 'mse'
      ? throughSlice * gradient(residual, 2) + inPlane * (gradient(residual, 0) + gradient(residual, 1))
      : 0;
  const penalty = bounds.reduce(
    (total, [lower, upper], j) => total + changes[j] ** 2 / (bounds.length * Math.max(-lower, upper)),
    0,
  );
  return {
    cost: measure(residual) / measure(offset) + loss + (lambda && lambda * penalty),
    rmseHz: Math.sqrt(meanSquare(residual)),
  };
}

/** The rows of a region's inner voxels, each with the rows of its neighbours along the three array axes. */
export function innerVoxels({ shape }, voxels) {
  const rowOf = new Map(voxels.map((voxel, row) => [voxel, row]));
  return voxels
    .map((voxel, row) => ({
      row,
      pairs: [1, shape[0], shape[0] * shape[1]].map((stride) => [
        rowOf.get(voxel - stride),
        rowOf.get(voxel + stride),
      ]),
    }))
    .filter(({ pairs }) => !pairs.flat().includes(undefined));
}
