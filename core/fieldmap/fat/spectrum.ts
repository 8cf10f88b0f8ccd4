/** Fat's signal, which two echoes cannot tell from a field. */
import { sum } from '../../lists.ts';
import { TURN } from '../phase.ts';

export type Complex = readonly [real: number, imaginary: number];

/** The methylene peak, from water at body temperature. */
const MAIN_PEAK_PPM = -3.4;

/** Human fat's six peaks, with the share of its protons in each. */
const PEAKS = [
  { ppm: -3.8, share: 0.087 },
  { ppm: MAIN_PEAK_PPM, share: 0.694 },
  { ppm: -2.6, share: 0.128 },
  { ppm: -1.94, share: 0.004 },
  { ppm: -0.39, share: 0.039 },
  { ppm: 0.6, share: 0.048 },
] as const;

/** Within this share of a cycle, fat is as good as in phase with water. */
const IN_PHASE_CYCLES = 0.1;

export const fatShiftHz = (frequencyHz: number): number => 1e-6 * MAIN_PEAK_PPM * frequencyHz;

/** Relative to water's, at an echo time. */
export function fatSignal(timeS: number, frequencyHz: number): Complex {
  const part = (wave: (rad: number) => number): number =>
    sum(PEAKS.map(({ ppm, share }) => share * wave(TURN * 1e-6 * ppm * frequencyHz * timeS)));
  return [part(Math.cos), part(Math.sin)];
}

/** The field that fat imitates between two echoes, within half a wrap. */
export function aliasedFatHz(deltaTeS: number, frequencyHz: number): number {
  const cycles = fatShiftHz(frequencyHz) * deltaTeS;
  return (cycles - Math.round(cycles)) / deltaTeS;
}

/** Whether fat makes whole cycles, at least one, from each echo to the next. */
export function isFatInPhase(echoTimesS: readonly number[], frequencyHz: number): boolean {
  return echoTimesS.slice(1).every((timeS, n) => {
    const cycles = Math.abs(fatShiftHz(frequencyHz)) * (timeS - echoTimesS[n]);
    return Math.abs(cycles - Math.max(1, Math.round(cycles))) <= IN_PHASE_CYCLES;
  });
}

/** The shortest echo spacing at which it does. */
export const inPhaseSpacingS = (frequencyHz: number): number => 1 / Math.abs(fatShiftHz(frequencyHz));

/** From this many echoes on, fat's smaller peaks tell it from water at any spacing. */
const MANY_ECHOES = 5;

export function canSeparate(echoTimesS: readonly number[], frequencyHz: number): boolean {
  return (
    echoTimesS.length >= MANY_ECHOES || (echoTimesS.length > 2 && !isFatInPhase(echoTimesS, frequencyHz))
  );
}

/** Whether a few echoes leave fat within a fifth of a cycle of water, so that single voxels are confused. */
export function isHardToSeparate(echoTimesS: readonly number[], frequencyHz: number): boolean {
  const spacingsS = echoTimesS.slice(1).map((timeS, n) => timeS - echoTimesS[n]);
  return (
    echoTimesS.length < MANY_ECHOES &&
    spacingsS.every(
      (spacingS) => Math.abs(aliasedFatHz(spacingS, frequencyHz) * spacingS) < 2 * IN_PHASE_CYCLES,
    )
  );
}
