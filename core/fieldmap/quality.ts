import { forEachLine } from '../image/lines.ts';
import { connectedRegions, largestRegion } from '../image/regions.ts';
import { quantile } from '../image/statistics.ts';
import { finiteMask, mapVolume, type Volume } from '../image/volume.ts';
import type { EchoFit } from './echo-fit.ts';
import { TURN } from './phase.ts';

/** How far each voxel of a field map can be trusted. NaN where the field was not measured. */
export interface Quality {
  /** The standard deviation to expect of the field. */
  readonly noiseHz: Volume;
  /** The RMS by which the echoes miss a straight line. 0 with two echoes. */
  readonly residualRad: Volume;
  /** 1 where the field should not be shimmed to, otherwise 0. */
  readonly unreliable: Volume;
}

/** The phase gained over the first echo spacing, and the magnitudes at its two ends. */
export interface FirstStep {
  readonly phaseRad: Volume;
  readonly magnitudes: readonly [Volume, Volume];
  readonly deltaTeS: number;
}

/** Beyond this noise in the first step, or this residual, a voxel's phase says little of its field. */
const USELESS_RAD = 0.5;
/** A smaller region has too few voxels for its whole turns to be known. */
const SMALLEST_REGION = 10;
const MEDIAN_OF_ABSOLUTE_NORMAL = 0.6745;

/** The variance of the first step at a voxel, for a noise of 1. */
function stepVariance({ magnitudes: [first, second] }: FirstStep, voxel: number): number {
  return 1 / first.data[voxel] ** 2 + 1 / second.data[voxel] ** 2;
}

/**
 * The images' noise, in units of the magnitude, from the second differences of an unwrapped phase.
 * The air would not do: some scanners blank it.
 */
export function noiseOf(step: FirstStep): number {
  const { shape, data } = step.phaseRad;
  const stride = shape[0] > 2 ? 1 : shape[0];
  const bends: number[] = [];
  for (let voxel = stride; voxel < data.length - stride; voxel += 1 + 2 * Math.floor(data.length / 4e5)) {
    const bend = data[voxel - stride] - 2 * data[voxel] + data[voxel + stride];
    if (Number.isNaN(bend)) continue;
    const variance =
      stepVariance(step, voxel - stride) + 4 * stepVariance(step, voxel) + stepVariance(step, voxel + stride);
    bends.push(Math.abs(bend) / Math.sqrt(variance));
  }
  return quantile(Float64Array.from(bends), 0.5) / MEDIAN_OF_ABSOLUTE_NORMAL || 0;
}

export function qualityOf(
  { fieldHz, hzPerNoise, residualRad }: EchoFit,
  step: FirstStep,
  noise: number,
): Quality {
  const regions = connectedRegions(finiteMask(fieldHz));
  const smallest = Math.min(SMALLEST_REGION, regions.sizes[largestRegion(regions)]);
  const unreliable = mapVolume(fieldHz, (hz, voxel) => {
    if (Number.isNaN(hz)) return NaN;
    const isNoisy = !(noise * Math.sqrt(stepVariance(step, voxel)) <= USELESS_RAD);
    return Number(
      isNoisy || residualRad.data[voxel] > USELESS_RAD || regions.sizes[regions.labels[voxel]] < smallest,
    );
  });

  // Where neighbours differ by over half a wrap, one of them may be a wrap off: the dimmer, most likely.
  const brightness = step.magnitudes[0].data;
  for (const axis of [0, 1, 2]) {
    forEachLine(fieldHz, axis, (start, stride) => {
      for (let voxel = start; voxel < start + (fieldHz.shape[axis] - 1) * stride; voxel += stride) {
        const next = voxel + stride;
        if (TURN * step.deltaTeS * Math.abs(fieldHz.data[next] - fieldHz.data[voxel]) > Math.PI)
          unreliable.data[brightness[next] < brightness[voxel] ? next : voxel] = 1;
      }
    });
  }
  const noiseHz = mapVolume(hzPerNoise, (hz) =>
    hz === Infinity ? 1 / step.deltaTeS : Math.min(noise * hz, 1 / step.deltaTeS),
  );
  return { noiseHz, residualRad, unreliable };
}
