/** How bright the noise of the air is, from place to place. */
import { vec3 } from '../../image/affine.ts';
import { nearestInside } from '../../image/distance.ts';
import { cube, forEachNeighbour } from '../../image/neighbours.ts';
import { quantile } from '../../image/statistics.ts';
import { type Grid, mapVolume, maskWhere, onGrid, type Volume, voxelCount } from '../../image/volume.ts';

/** One time point of a scan, as far as it shows where there is signal. */
export interface SignalImages {
  readonly magnitude: Volume;
  /** The phase gained over the first echo spacing, in units of the range that noise fills. */
  readonly turns: Volume;
}

/** Along the first two axes; a block is one slice thick. */
const BLOCK = 8;
/** The median of |a − b| / (a + b) between neighbours is 0.27 in Rayleigh noise, and 0.05 at an SNR of 10. */
const ROUGH_MAGNITUDE = 0.2;
/** In noise, the median step between neighbours is 0.29 turns and the median bend 0.25. A steep field has only the step. */
const [ROUGH_STEP, ROUGH_BEND] = [0.2, 0.15];
/** Noise ends this many times as far above its median as its 16th percentile lies below: at 4.7σ if it is Rayleigh's. */
const REACH = 6;
/** Air is nowhere more than this many times as bright as usual. */
const UNEVEN = 4;

const median = (values: readonly number[]): number => quantile(Float64Array.from(values), 0.5);

/** The size of the second difference, in turns. */
export function bendAt({ data }: Volume, voxel: number, stride: number): number {
  const bend = data[voxel - stride] - 2 * data[voxel] + data[voxel + stride];
  return Math.abs(bend - Math.round(bend));
}

/** The magnitudes of a block, if it holds noise. Its phase tells that, or where the phase is blanked its magnitude. */
function noiseIn(
  { magnitude, turns }: SignalImages,
  corner: number,
  rows: number,
  columns: number,
): number[] {
  const { data, shape } = magnitude;
  const values: number[] = [];
  let [speckled, stepped, bent, blanked] = [0, 0, 0, 0];
  for (let row = corner; row < corner + rows * shape[0]; row += shape[0])
    for (let voxel = row + 1; voxel < row + columns - 1; voxel++) {
      const [own, next] = [data[voxel], data[voxel + 1]];
      if (!(own > 0)) continue;
      values.push(own);
      if (next > 0 && Math.abs(own - next) > ROUGH_MAGNITUDE * (own + next)) speckled++;
      const step = Math.abs(turns.data[voxel + 1] - turns.data[voxel]);
      if (step > ROUGH_STEP) stepped++;
      if (!(step > 0)) blanked++;
      if (bendAt(turns, voxel, 1) > ROUGH_BEND) bent++;
    }
  const isNoise = Math.max(Math.min(stepped, bent), Math.min(speckled, blanked)) > values.length / 2;
  return isNoise && values.length >= 2 * BLOCK ? values : [];
}

/**
 * The magnitude that noise stays below, at each voxel by the air nearest to it, since a scanner that evens out its
 * coils' shading makes the noise uneven. Undefined if the air is blanked, or there is none.
 */
export function noiseCeiling(images: SignalImages): Volume | undefined {
  const { magnitude } = images;
  const [nx, ny, nz] = magnitude.shape;
  const [across, down] = [nx, ny].map((length) => Math.ceil(length / BLOCK));
  const blocks: Grid = { shape: vec3((axis) => [across, down, nz][axis]), affine: magnitude.affine };
  const reaches: number[] = [];
  const levels = mapVolume(onGrid(blocks, new Float32Array(voxelCount(blocks))), (_, block) => {
    const [i, j] = [BLOCK * (block % across), BLOCK * (Math.floor(block / across) % down)];
    const corner = i + nx * (j + ny * Math.floor(block / (across * down)));
    const values = Float64Array.from(
      noiseIn(images, corner, Math.min(BLOCK, ny - j), Math.min(BLOCK, nx - i)),
    );
    if (values.length === 0) return 0;
    const level = quantile(values, 0.5);
    reaches.push(1 + REACH * (1 - quantile(values, 0.16) / level));
    return level;
  });
  // A few rough blocks are more likely sinuses or bowel.
  if (reaches.length < 0.03 * levels.data.length) return undefined;

  const [reach, around] = [median(reaches), cube(1)];
  const highest = UNEVEN * quantile(levels.data.filter(Boolean), 0.5);
  const ceilings = mapVolume(levels, (level, block) => {
    if (level === 0) return 0;
    const near: number[] = [];
    forEachNeighbour(blocks, block, around, (other) => {
      if (levels.data[other] > 0) near.push(levels.data[other]);
    });
    return reach * Math.min(highest, median(near));
  });
  const { voxels: nearest } = nearestInside(maskWhere(levels, Boolean), [1, 1, 1 / BLOCK]);
  return mapVolume(magnitude, (_, voxel) => {
    const row = Math.floor(voxel / nx);
    const block =
      Math.floor((voxel % nx) / BLOCK) +
      across * (Math.floor((row % ny) / BLOCK) + down * Math.floor(row / ny));
    return ceilings.data[nearest[block]];
  });
}
