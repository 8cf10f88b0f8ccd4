/**
 * A volume in slabs of whole slices, each copied with a margin on all sides. A voxel's neighbours are then at fixed
 * distances in one flat array, so that a filter needs no case for the edges, and threads can each take a slab.
 */
import { inParallel, type Work } from '../kernels/threads.ts';
import { type Vec3, vec3 } from './affine.ts';
import type { Edge } from './filter.ts';

export type Values = Float32Array | Float64Array | Uint8Array;

export interface SlabJob {
  readonly data: Values;
  readonly shape: Vec3;
  /** How far the filter looks along each axis. */
  readonly reach: Vec3;
}

/** A slab has about this many voxels, unless its margin would then outweigh it. */
const VOXELS = 100_000;

function thicknessOf({ shape, reach }: SlabJob): number {
  return Math.max(2 * reach[2], Math.ceil(VOXELS / (shape[0] * shape[1])));
}

export class Slab {
  /** With the margin. */
  readonly length: number;
  /** The entries from its first own voxel to its last are `first` and the `span` − 1 after it. */
  readonly first: number;
  readonly span: number;
  readonly strides: Vec3;
  readonly #job: SlabJob;
  readonly #firstSlice: number;
  readonly #own: Vec3;

  constructor(job: SlabJob, part: number) {
    const { shape, reach } = job;
    this.#job = job;
    this.#firstSlice = part * thicknessOf(job);
    this.#own = [shape[0], shape[1], Math.min(thicknessOf(job), shape[2] - this.#firstSlice)];
    const [nx, ny, nz] = vec3((axis) => this.#own[axis] + 2 * reach[axis]);
    this.strides = [1, nx, nx * ny];
    this.length = nx * ny * nz;
    this.first = this.distanceOf(reach);
    this.span = this.length - 2 * this.first;
  }

  distanceOf([i, j, k]: Vec3): number {
    return i + this.strides[1] * j + this.strides[2] * k;
  }

  /** @param beyond which voxel stands in for one outside the volume, or the value there */
  copyTo(target: Float64Array, beyond: Edge | number): void {
    const { data, shape, reach } = this.#job;
    const [alongX, alongY, alongZ] = shape.map((length, axis) =>
      Int32Array.from({ length: this.#own[axis] + 2 * reach[axis] }, (_, at) => {
        const index = at - reach[axis] + (axis === 2 ? this.#firstSlice : 0);
        if (typeof beyond !== 'number') return beyond(index, length);
        return index < length ? index : -1;
      }),
    );
    if (typeof beyond === 'number') target.fill(beyond);
    for (let row = 0; row < alongY.length * alongZ.length; row++) {
      const j = alongY[row % alongY.length];
      const k = alongZ[Math.floor(row / alongY.length)];
      if (j < 0 || k < 0) continue;
      const from = shape[0] * (j + shape[1] * k);
      const to = row * alongX.length;
      target.set(data.subarray(from, from + shape[0]), to + reach[0]);
      for (let low = 0, high = alongX.length - 1; low < reach[0] && alongX[0] >= 0; low++, high--) {
        target[to + low] = data[from + alongX[low]];
        target[to + high] = data[from + alongX[high]];
      }
    }
  }

  /** Of values over the span, those at its own voxels. */
  ownOf(values: Float64Array): Float64Array {
    const [nx, ny, nz] = this.#own;
    const own = new Float64Array(nx * ny * nz);
    for (let row = 0; row < ny * nz; row++) {
      const from = this.distanceOf([0, row % ny, Math.floor(row / ny)]);
      own.set(values.subarray(from, from + nx), nx * row);
    }
    return own;
  }
}

/** Fills a volume's values with what some work gives for each of its slabs. */
export function bySlabs<Job extends SlabJob, Result extends Values>(
  moduleUrl: string,
  work: Work<Job, Values>,
  job: Job,
  result: Result,
): Result {
  let at = 0;
  for (const part of inParallel(moduleUrl, work, job, Math.ceil(job.shape[2] / thicknessOf(job)))) {
    result.set(part, at);
    at += part.length;
  }
  return result;
}
