import { onGrid, type Volume } from './volume.ts';

/** The pole of the quadratic B-spline's interpolation filter (Unser, 1999). */
const POLE = Math.sqrt(8) - 3;

/**
 * The coefficients of the quadratic B-spline through a volume's values, which continue unchanged past its edges.
 * A value that is not finite counts as 0.
 */
export function splineCoefficients(volume: Volume): Volume {
  const [nx, ny, nz] = volume.shape;
  const data = new Float32Array(volume.data.length);
  const edges = new Float32Array(nx * ny);
  for (let start = 0; start < data.length; start += nx) filterLine(volume.data, data, start, start + nx - 1);
  // Rows that lie side by side in memory are filtered together, which keeps every pass sequential.
  for (let start = 0; start < data.length; start += nx * ny) filterRows(data, start, nx, ny, edges);
  filterRows(data, 0, nx * ny, nz, edges);
  return onGrid(volume, data);
}

const finite = (value: number): number => (Number.isFinite(value) ? value : 0);

/** What `filterRows` does, along the first axis. */
function filterLine(from: Float32Array, to: Float32Array, first: number, last: number): void {
  let value = finite(from[first]);
  for (let at = first; at <= last; at++) to[at] = value = (1 - POLE) * finite(from[at]) + POLE * value;
  to[last] = value = finite(from[last]) + (value - finite(from[last])) / (1 + POLE);
  for (let at = last - 1; at >= first; at--) to[at] = value = (1 - POLE) * to[at] + POLE * value;
}

function filterRows(
  data: Float32Array,
  start: number,
  stride: number,
  length: number,
  edges: Float32Array,
): void {
  const last = start + (length - 1) * stride;
  const end = last + stride;
  edges.set(data.subarray(last, end));
  // Forwards, from the steady state of a constant input, which is that constant.
  for (let at = start + stride; at < end; at++) data[at] = (1 - POLE) * data[at] + POLE * data[at - stride];
  // Backwards, from the sum of what the forward pass would have given beyond the edge.
  for (let at = last; at < end; at++)
    data[at] = edges[at - last] + (data[at] - edges[at - last]) / (1 + POLE);
  for (let at = last - 1; at >= start; at--) data[at] = (1 - POLE) * data[at] + POLE * data[at + stride];
}

/**
 * Fills in three neighbouring coefficients that make up a spline's value along one axis, and their weights. Beyond
 * the edge the coefficients tend geometrically to the edge value, so each is a mixture of the outermost two.
 */
function taps(
  position: number,
  length: number,
  indices: Int32Array,
  weights: Float64Array,
  at: number,
): void {
  const centre = Math.round(position);
  const t = position - centre;
  const first = Math.max(0, Math.min(length - 3, centre - 1));
  for (let tap = 0; tap < 3; tap++) {
    indices[at + tap] = Math.min(length - 1, first + tap);
    const weight = tap === 1 ? 0.75 - t * t : 0.5 * (0.5 + (tap - 1) * t) ** 2;
    const index = centre - 1 + tap;
    const stored = Math.max(0, Math.min(length - 1, index));
    const ofInner =
      index === stored || length === 1 ? 0 : (1 - POLE ** Math.abs(index - stored)) / (7 + POLE);
    weights[at + stored - first] += weight * (1 - ofInner);
    weights[at + stored + Math.sign(stored - index) * Math.sign(ofInner) - first] += weight * ofInner;
  }
}

/**
 * The values of several splines on one grid at the same points, given as fractional indices x, y, z, x, y, z, …
 * Outside the grid, the edge value is repeated.
 */
export function sampleSplines(coefficients: readonly Volume[], points: Float64Array): Float64Array[] {
  const { shape } = coefficients[0];
  const [nx, ny] = shape;
  const indices = new Int32Array(3 * points.length);
  const weights = new Float64Array(3 * points.length);
  for (let at = 0; at < points.length; at++) taps(points[at], shape[at % 3], indices, weights, 3 * at);

  return coefficients.map(({ data }) => {
    const values = new Float64Array(points.length / 3);
    for (let point = 0, at = 0; point < values.length; point++, at += 9) {
      let value = 0;
      for (let k = at + 6; k < at + 9; k++) {
        for (let j = at + 3; j < at + 6; j++) {
          const row = nx * (indices[j] + ny * indices[k]);
          const alongRow =
            weights[at] * data[row + indices[at]] +
            weights[at + 1] * data[row + indices[at + 1]] +
            weights[at + 2] * data[row + indices[at + 2]];
          value += weights[k] * weights[j] * alongRow;
        }
      }
      values[point] = value;
    }
    return values;
  });
}
