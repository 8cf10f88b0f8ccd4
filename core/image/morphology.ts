import { workspace } from '../kernels/workspace.ts';
import { product } from '../lists.ts';
import { type Vec3, vec3 } from './affine.ts';
import { bySlabs, Slab, type SlabJob, type Values } from './slabs.ts';

/** The offsets from `from` to `to` along the first axis, at `j` and `k` along the others. */
interface Run {
  readonly j: number;
  readonly k: number;
  readonly from: number;
  readonly to: number;
}

interface Job extends SlabJob {
  /** The shortest first. */
  readonly runs: readonly Run[];
  /** Whether there is a run, and the same one, at each j and k of a rectangle. */
  readonly isBox: boolean;
  readonly sign: number;
  readonly outside: number;
}

/**
 * Grey-level dilation or erosion: the largest or smallest value at the offsets about each voxel. The offsets must
 * cover an unbroken run along the first axis in each of their rows, with every shorter run inside every longer one.
 *
 * @param outside what lies beyond the grid; by default, nothing that counts
 */
export function extremeOver(
  data: Values,
  shape: Vec3,
  offsets: readonly Vec3[],
  pick: 'max' | 'min',
  outside = NaN,
): Float64Array {
  const rows = new Map<string, Run>();
  for (const [i, j, k] of offsets) {
    const row = rows.get(`${j} ${k}`);
    rows.set(`${j} ${k}`, { j, k, from: Math.min(i, row?.from ?? i), to: Math.max(i, row?.to ?? i) });
  }
  const runs = [...rows.values()].sort((a, b) => a.to - a.from - (b.to - b.from));
  const steps = [0, 1, 2].map((axis) => [...new Set(offsets.map((offset) => offset[axis]))]);
  const job: Job = {
    data,
    shape,
    reach: vec3((axis) => Math.max(0, ...steps[axis].map(Math.abs))),
    runs,
    isBox: offsets.length === product(steps.map(({ length }) => length)),
    sign: pick === 'max' ? 1 : -1,
    outside,
  };
  const result = bySlabs(import.meta.url, extremeInSlab, job, new Float64Array(data.length));
  // NaN on all sides leaves the infinity that the search starts from.
  const nothing = -job.sign * Infinity;
  for (let at = result.indexOf(nothing); at >= 0; at = result.indexOf(nothing, at + 1))
    if (data[at] !== nothing) result[at] = NaN;
  return result;
}

export function extremeInSlab(job: Job, part: number): Float64Array {
  const { runs, reach, sign } = job;
  const slab = new Slab(job, part);
  const { kernels, arrays } = workspace(slab.length, slab.length, slab.span);
  const [values, alongRun, result] = arrays;
  slab.copyTo(values, job.outside);
  const [nothing, keep] = sign > 0 ? [-Infinity, kernels.keepLarger] : [Infinity, kernels.keepSmaller];
  for (const array of [alongRun, result]) array.fill(nothing);

  /** Takes into each entry of `to`, from `margin` on, the entry of `from` that lies some distance away. */
  const spread = (to: Float64Array, from: Float64Array, distance: number, margin: number): void =>
    keep(from.subarray(margin + distance), slab.length - 2 * margin, to.subarray(margin));
  const take = (from: Float64Array, distance: number): void =>
    keep(from.subarray(slab.first + distance), slab.span, result);

  // The extreme along a run is built up once for each length, from that of the next shorter run, and serves every row of it.
  const taken = new Set<number>();
  for (const { j, k, from, to } of runs) {
    for (let step = from; step <= to; step++) {
      if (!taken.has(step)) spread(alongRun, values, step, reach[0]);
      taken.add(step);
    }
    if (!job.isBox) take(alongRun, slab.distanceOf([0, j, k]));
  }
  // A box is one axis after another.
  if (job.isBox) {
    const overPlane = values.fill(nothing);
    const margin = slab.distanceOf([reach[0], reach[1], 0]);
    for (const j of new Set(runs.map((run) => run.j)))
      spread(overPlane, alongRun, j * slab.strides[1], margin);
    for (const k of new Set(runs.map((run) => run.k))) take(overPlane, k * slab.strides[2]);
  }
  return slab.ownOf(result);
}
