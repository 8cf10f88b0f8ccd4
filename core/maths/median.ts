import { checkLimit } from '../formats/input-limits.ts';
import type { Vec3 } from '../image/affine.ts';
import { MIRROR } from '../image/filter.ts';
import { cube } from '../image/neighbours.ts';
import { bySlabs, Slab, type SlabJob } from '../image/slabs.ts';
import { workspace } from '../kernels/workspace.ts';

interface Job extends SlabJob {
  readonly network: Float64Array;
}

/**
 * Pairs of places which, each put in order in turn, leave the median in the middle: Batcher's odd-even merge sort,
 * without the exchanges that cannot reach there. Unlike a selection it has no branches, and so suits SIMD.
 */
export function medianNetwork(size: number): Float64Array {
  const pairs: [number, number][] = [];
  for (let run = 1; run < size; run *= 2) {
    for (let gap = run; gap >= 1; gap /= 2) {
      for (let start = gap % run; start + gap < size; start += 2 * gap) {
        for (let low = start; low < Math.min(start + gap, size - gap); low++)
          if (Math.floor(low / (2 * run)) === Math.floor((low + gap) / (2 * run)))
            pairs.push([low, low + gap]);
      }
    }
  }
  const matters = new Set([size >> 1]);
  const kept = pairs
    .reverse()
    .filter(([low, high]) => (matters.has(low) || matters.has(high)) && matters.add(low).add(high));
  return Float64Array.from(kept.reverse().flat());
}

/** The median of a cube about each voxel, with mirrored edges. */
export function medianFilter(data: Float64Array, shape: Vec3, radius: number): Float64Array {
  checkLimit('medianVoxels', (2 * radius + 1) ** 3, `A median of radius ${radius}`);
  const job: Job = {
    data,
    shape,
    reach: [radius, radius, radius],
    network: medianNetwork((2 * radius + 1) ** 3),
  };
  return bySlabs(import.meta.url, medianInSlab, job, new Float64Array(data.length));
}

export function medianInSlab(job: Job, part: number): Float64Array {
  const slab = new Slab(job, part);
  const window = cube(job.reach[0]).map((offset) => slab.first + slab.distanceOf(offset));
  const { kernels, arrays } = workspace(
    slab.length,
    window.length,
    job.network.length,
    8 * window.length,
    slab.span,
  );
  const [values, distances, network, spare, medians] = arrays;
  slab.copyTo(values, MIRROR);
  distances.set(window);
  network.set(job.network);
  kernels.medians(values, slab.span, distances, window.length, network, network.length / 2, spare, medians);
  return slab.ownOf(medians);
}
