/** What an image's voxels tell of it, whatever its header and its name say. */
import { InputError } from '../../errors.ts';
import { detectPhaseRange, filledPhaseRange, slowPhaseRad } from '../../fieldmap/phase.ts';
import type { NiftiImage } from '../../formats/nifti-read.ts';
import type { Scan } from '../../formats/scan.ts';
import { extent } from '../../image/statistics.ts';
import type { Volume } from '../../image/volume.ts';

/**
 * - `mask`: patches of one value each, as a drawn region or an atlas has.
 * - `phase`: it fills a known scale of phase, and jumps from one end to the other.
 * - `signed`: negative in good part, as a map or a real or imaginary part is.
 * - `plain`: anything else, which a magnitude is.
 */
export type Look = 'mask' | 'phase' | 'signed' | 'plain';

/** Of an image's first volume. */
export interface VoxelEvidence {
  readonly look: Look;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** The share of voxels that are 0 or NaN. */
  readonly emptyShare: number;
  /** The size of the steps between neighbours that are not empty, in all. Smoothing and stripping both lower it. */
  readonly roughness: number;
  /** Scanners store whole numbers, and most processing does not. */
  readonly isWhole: boolean;
  /** Of a phase image's last volume: how far from 0 it typically lies, once its fine detail is averaged away. */
  readonly slowPhaseRad?: number;
}

/** Noise about zero in the air of a magnitude stays well below this share of its summed size. */
const SIGNED_SHARE = 0.15;
/** Of the steps between neighbours that are not empty. */
const FLAT_SHARE = 0.8;
/** A step of over three quarters of the range is a wrap. Noise makes one step in 16 so long. */
const WRAP_STEP = 0.75;

export function evidenceOf({ volumes: [volume], quantum }: NiftiImage): VoxelEvidence {
  const { data, shape } = volume;
  const ends = extent(data);
  const [min, max] = ends.min <= ends.max ? [ends.min, ends.max] : [0, 0];
  const span = max - min;
  let [total, negative, empty, middle, between] = [0, 0, 0, 0, 0];
  let [stepped, wraps, pairs, flat] = [0, 0, 0, 0];
  for (let row = 0; row < data.length; row += shape[0]) {
    let before = NaN;
    for (let voxel = row; voxel < row + shape[0]; voxel++) {
      const value = Number.isFinite(data[voxel]) ? data[voxel] : 0;
      const step = Math.abs(value - before);
      total += value;
      if (value < 0) negative -= value;
      if (value === 0) empty++;
      else if (value !== min && value !== max) between++;
      if (Math.abs(value - min - span / 2) < span / 4) middle++;
      if (step > WRAP_STEP * span) wraps++;
      if (value !== 0 && before !== 0 && step >= 0) {
        pairs++;
        stepped += step * step;
        if (step === 0) flat++;
      }
      before = value;
    }
  }
  const range = filledPhaseRange(min, max);
  // A magnitude can fill 0 to 4095 too, and step from air to signal; but it does not do so as often as noise does.
  const isPhase =
    range !== undefined &&
    (range[0] < 0 ? wraps > 0 : wraps > 0.02 * data.length && middle > 0.2 * (data.length - empty));
  const isSigned = negative > SIGNED_SHARE * (total + 2 * negative);
  const isMask = between === 0 || flat > FLAT_SHARE * pairs;
  return {
    look: isPhase ? 'phase' : isSigned ? 'signed' : isMask ? 'mask' : 'plain',
    min,
    max,
    mean: total / data.length,
    emptyShare: empty / data.length,
    roughness: Math.sqrt(stepped / data.length),
    isWhole: quantum > 0,
  };
}

/** Undefined where the scale of the phase is unknown. */
export function slowPhaseOf(scan: Scan): number | undefined {
  try {
    const range = detectPhaseRange(scan, () => undefined);
    return slowPhaseRad(scan.image.volumes[scan.image.volumes.length - 1], range);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Pearson's, over the voxels that count. NaN if either image is even there. */
export function correlation(a: Volume, b: Volume, counts: (voxel: number) => boolean = () => true): number {
  let [n, sumA, sumB, sumAA, sumBB, sumAB] = [0, 0, 0, 0, 0, 0];
  for (let voxel = 0; voxel < a.data.length; voxel++) {
    const x = a.data[voxel];
    const y = b.data[voxel];
    if (!Number.isFinite(x + y) || !counts(voxel)) continue;
    n++;
    sumA += x;
    sumB += y;
    sumAA += x * x;
    sumBB += y * y;
    sumAB += x * y;
  }
  const [spreadA, spreadB] = [n * sumAA - sumA ** 2, n * sumBB - sumB ** 2];
  const isEven = spreadA <= 1e-9 * n * sumAA || spreadB <= 1e-9 * n * sumBB;
  return isEven ? NaN : (n * sumAB - sumA * sumB) / Math.sqrt(spreadA * spreadB);
}
