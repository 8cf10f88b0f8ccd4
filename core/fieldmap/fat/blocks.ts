/** The echoes pooled in small blocks of voxels, in which the field hardly changes and the noise averages out. */
import { type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { quantile } from '../../image/statistics.ts';
import { type BinaryMask, voxelsOf } from '../../image/volume.ts';
import { product, range } from '../../lists.ts';
import type { Echo } from '../echo-fit.ts';

export interface Blocks {
  readonly count: number;
  /** Of one block, in voxels and in mm. */
  readonly size: Vec3;
  readonly sizeMm: Vec3;
  /** The block of a voxel, by its indices; −1 where there is no signal. */
  at(i: number, j: number, k: number): number;
  /** In voxel indices. */
  centreOf(block: number): Vec3;
  /** Six for each block, against and then along each axis; −1 for none. */
  readonly neighbours: Int32Array;
  /** Σ s̄ₘ·sₙ for each pair of echoes, over the block's energy. */
  productsOf(block: number): Float64Array;
  /** Near 1, but less for a block that is dark or mostly outside the mask. */
  readonly weights: Float64Array;
}

const BLOCK_MM = 6;
const MOST_BLOCKS = 30_000;
/** Of a larger block, only every second voxel along each axis is read. */
const MOST_VOXELS = 64;

function blockSize(mask: BinaryMask): Vec3 {
  const [voxelMm, voxels] = [voxelSizeMm(mask.affine), voxelsOf(mask).length];
  for (let sideMm = BLOCK_MM; ; sideMm *= 1.15) {
    const size = vec3((axis) => Math.min(mask.shape[axis], Math.max(1, Math.round(sideMm / voxelMm[axis]))));
    if (voxels / product(size) <= MOST_BLOCKS) return size;
  }
}

/** Adds one voxel's s̄ₘ·sₙ to some sums, and gives its energy. */
function addProducts(
  echoes: readonly Echo[],
  voxel: number,
  signal: Float64Array,
  sums: Float64Array,
): number {
  let energy = 0;
  echoes.forEach(({ magnitude, phaseRad }, n) => {
    signal[2 * n] = magnitude.data[voxel] * Math.cos(phaseRad.data[voxel]);
    signal[2 * n + 1] = magnitude.data[voxel] * Math.sin(phaseRad.data[voxel]);
    energy += signal[2 * n] ** 2 + signal[2 * n + 1] ** 2;
  });
  if (!Number.isFinite(energy)) return 0;
  for (let m = 0, at = 0; m < signal.length; m += 2) {
    for (let n = m; n < signal.length; n += 2) {
      sums[at++] += signal[m] * signal[n] + signal[m + 1] * signal[n + 1];
      sums[at++] += signal[m] * signal[n + 1] - signal[m + 1] * signal[n];
    }
  }
  return energy;
}

export function blocksOf(echoes: readonly Echo[], mask: BinaryMask): Blocks {
  const [size, [nx, ny, nz]] = [blockSize(mask), mask.shape];
  const shape = vec3((axis) => Math.ceil(mask.shape[axis] / size[axis]));
  const stride = product(size) > MOST_VOXELS ? 2 : 1;
  const cornerOf = (cell: number): Vec3 => [
    size[0] * (cell % shape[0]),
    size[1] * (Math.floor(cell / shape[0]) % shape[1]),
    size[2] * Math.floor(cell / (shape[0] * shape[1])),
  ];

  const blockIn = new Int32Array(product(shape)).fill(-1);
  const found: { cell: number; energy: number; products: Float64Array }[] = [];
  const [signal, sums] = [2 * echoes.length, echoes.length * (echoes.length + 1)].map(
    (n) => new Float64Array(n),
  );
  for (let cell = 0; cell < blockIn.length; cell++) {
    const [x, y, z] = cornerOf(cell);
    let energy = 0;
    for (let k = z; k < Math.min(nz, z + size[2]); k += stride) {
      for (let j = y; j < Math.min(ny, y + size[1]); j += stride) {
        for (let i = x; i < Math.min(nx, x + size[0]); i += stride) {
          const voxel = i + nx * (j + ny * k);
          if (mask.data[voxel]) energy += addProducts(echoes, voxel, signal, sums);
        }
      }
    }
    if (energy === 0) continue;
    blockIn[cell] = found.push({ cell, energy, products: sums.map((total) => total / energy) }) - 1;
    sums.fill(0);
  }

  const at = (i: number, j: number, k: number): number =>
    i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz
      ? -1
      : blockIn[((i / size[0]) | 0) + shape[0] * (((j / size[1]) | 0) + shape[1] * ((k / size[2]) | 0))];
  const neighbours = new Int32Array(6 * found.length);
  found.forEach(({ cell }, block) => {
    const corner = cornerOf(cell);
    for (const side of range(6)) {
      const [i, j, k] = vec3(
        (axis) => corner[axis] + (axis === side >> 1 ? (side & 1 ? 1 : -1) * size[axis] : 0),
      );
      neighbours[6 * block + side] = at(i, j, k);
    }
  });
  const energies = Float64Array.from(found, ({ energy }) => energy);
  const dark = 0.1 * quantile(energies, 0.5);
  return {
    count: found.length,
    size,
    sizeMm: vec3((axis) => size[axis] * voxelSizeMm(mask.affine)[axis]),
    at,
    centreOf: (block) => vec3((axis) => cornerOf(found[block].cell)[axis] + (size[axis] - 1) / 2),
    neighbours,
    productsOf: (block) => found[block].products,
    weights: energies.map((energy) => energy / (energy + dark)),
  };
}

/** Up to about this many well-filled blocks, spread over the subject. */
export function sampleOf({ count, weights }: Blocks, most: number): number[] {
  // Evenly spaced ones could line up with the grid's rows.
  return range(count).filter((block) => weights[block] > 0.7 && (block * 0.618034) % 1 < most / count);
}
