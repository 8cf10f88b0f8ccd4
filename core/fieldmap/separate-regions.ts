/** The parts of an unwrapped phase between which unwrapping cannot have counted the turns. */
import { diamond, neighbourFinder } from '../image/neighbours.ts';
import { connectedRegions, type ConnectedRegions } from '../image/regions.ts';
import { extent } from '../image/statistics.ts';
import { type BinaryMask, finiteMask, maskWhere, onGrid, type Volume } from '../image/volume.ts';

export interface SeparateRegions extends ConnectedRegions {
  /** The voxels whose phase is signal and not noise. */
  readonly sound: BinaryMask;
  readonly bright: BinaryMask;
}

/** Above this fraction of the magnitude's range, a voxel is signal whatever its phase. */
const BRIGHT_FRACTION = 0.2;
/** Signal bends by less than this from voxel to voxel. Noise rarely does along every axis. */
const SMOOTH_BEND_RAD = 1;
/** Noise alone leaves no smooth patch of so many voxels. */
const SMALLEST_BODY = 50;

function soundVoxels({ shape, data }: Volume, bright: BinaryMask): BinaryMask {
  const strides = [1, shape[0], shape[0] * shape[1]].filter((_, axis) => shape[axis] > 2);
  const sound = bright.data.slice();
  for (let voxel = 0; voxel < data.length; voxel++) {
    if (sound[voxel] || Number.isNaN(data[voxel])) continue;
    let most = 0;
    let axes = 0;
    for (const stride of strides) {
      if (voxel < stride || voxel + stride >= data.length) continue;
      const bend = Math.abs(data[voxel - stride] - 2 * data[voxel] + data[voxel + stride]);
      if (bend >= 0) axes++;
      if (bend > most) most = bend;
    }
    // One axis is too few: the very noise that adds a turn across a gap makes a smooth ramp.
    sound[voxel] = Number(axes >= Math.min(2, strides.length) && most < SMOOTH_BEND_RAD);
  }
  return onGrid(bright, sound);
}

/**
 * The connected regions. One in which only noise joins two bodies of tissue, as it does two legs under a low threshold,
 * is parted between them.
 */
export function separateRegions(phaseRad: Volume, magnitude: Volume, bySlice = false): SeparateRegions {
  const measured = finiteMask(phaseRad);
  const { min, max } = extent(magnitude.data);
  const floor = min + BRIGHT_FRACTION * (max - min);
  const bright = onGrid(measured, measured.data.slice());
  let hasDim = false;
  for (let voxel = 0; voxel < bright.data.length; voxel++) {
    if (bright.data[voxel] === 0 || magnitude.data[voxel] > floor) continue;
    bright.data[voxel] = 0;
    hasDim = true;
  }
  const sound = hasDim ? soundVoxels(phaseRad, bright) : bright;
  const regions = connectedRegions(measured, bySlice);
  return { ...regions, sound, bright, ...(hasDim && !bySlice && partedAtNoise(regions, sound)) };
}

function partedAtNoise(
  regions: ConnectedRegions,
  sound: BinaryMask,
): Omit<SeparateRegions, 'bright'> | undefined {
  const cores = connectedRegions(sound);
  const homes = cores.sizes.flatMap((size, core) =>
    size >= SMALLEST_BODY ? regions.labels[cores.labels.indexOf(core)] : [],
  );
  const shared = new Set(homes.filter((region, n) => homes.indexOf(region) < n));
  if (shared.size === 0) return undefined;

  // Each core becomes a region, and all of them grow through the noise at one pace.
  const [labels, sizes] = [regions.labels.slice(), [...regions.sizes]];
  const labelOfCore = new Int32Array(cores.sizes.length);
  const front: number[] = [];
  const take = (voxel: number, label: number): void => {
    sizes[labels[voxel]]--;
    sizes[(labels[voxel] = label)]++;
    front.push(voxel);
  };
  cores.labels.forEach((core, voxel) => {
    if (cores.sizes[core] >= SMALLEST_BODY && shared.has(labels[voxel]))
      take(voxel, (labelOfCore[core] ||= sizes.push(0) - 1));
  });
  const stepsFrom = neighbourFinder(sound, diamond(1));
  for (const voxel of front)
    for (const step of stepsFrom(voxel))
      if (shared.has(labels[voxel + step])) take(voxel + step, labels[voxel]);
  const isStray = (voxel: number): boolean =>
    shared.has(regions.labels[voxel]) && !labelOfCore[cores.labels[voxel]];
  return { labels, sizes, sound: maskWhere(sound, (isSound, voxel) => isSound > 0 && !isStray(voxel)) };
}
