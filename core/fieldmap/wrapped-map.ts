import { type BinaryMask, mapVolume, type Volume } from '../image/volume.ts';
import { TURN, wrap } from './phase.ts';
import { type UnwrapOptions, unwrapPhase } from './unwrappers.ts';

export interface WrappedMap {
  readonly values: Volume;
  readonly magnitude: Volume;
  readonly mask: BinaryMask;
}

/**
 * Unwraps the frames of a map in any unit, which repeats every `period` of that unit. The map is settled about the
 * data's own mean as a phase is about 0, or by the frame before. NaN outside the mask.
 */
export async function unwrapMaps(
  frames: readonly WrappedMap[],
  period: number,
  options?: UnwrapOptions,
): Promise<Volume[]> {
  let [total, count] = [0, 0];
  for (const { values } of frames) {
    for (const value of values.data.filter(Number.isFinite)) total += value;
    count += values.data.filter(Number.isFinite).length;
  }
  const centre = total / count;
  const unwrappedRad: Volume[] = [];
  for (const { values, magnitude, mask } of frames) {
    const phaseRad = mapVolume(values, (value) => wrap((TURN * (value - centre)) / period));
    unwrappedRad.push(await unwrapPhase({ phaseRad, magnitude, mask }, options, unwrappedRad.at(-1)));
  }
  return unwrappedRad.map((frame) => mapVolume(frame, (rad) => centre + (period * rad) / TURN));
}
