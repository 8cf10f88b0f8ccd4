/** Echoes that were scanned one after the other, with the scanner's frequency set anew in between. */
import { TURN, wrap } from '../../fieldmap/phase.ts';
import { acquisitionTimeS, type Described, numberOf } from '../../formats/sidecar.ts';
import { mapVolume, type Volume } from '../../image/volume.ts';

export interface Retuning {
  /** The scanner's, at the scan that came first. */
  readonly frequencyHz: number;
  /** How far above it each echo was received. */
  readonly offsetsHz: readonly number[];
}

/** Undefined if the echoes share their frequency, or if a sidecar has lost it or rounded it to kHz. */
export function retuningOf(echoes: readonly Described[]): Retuning | undefined {
  const frequenciesHz = echoes.map((echo) => Math.round(1e6 * (numberOf(echo, 'ImagingFrequency') ?? 0)));
  if (new Set(frequenciesHz).size === 1 || frequenciesHz.some((hz) => hz % 1000 === 0)) return undefined;
  const timesS = echoes.map((echo) => acquisitionTimeS(echo) ?? Infinity);
  const frequencyHz = frequenciesHz[timesS.indexOf(Math.min(...timesS))];
  return { frequencyHz, offsetsHz: frequenciesHz.map((hz) => hz - frequencyHz) };
}

/** The phase that an echo would have had, had the scanner's frequency been lower by an offset. */
export function retuned(phaseRad: Volume, offsetHz: number, timeS: number): Volume {
  return mapVolume(phaseRad, (rad) => wrap(rad + TURN * offsetHz * timeS));
}
