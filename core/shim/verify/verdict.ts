import { adviceOn, type ChannelCheck, GAIN_TOLERANCE } from './channels.ts';
import type { Line } from './line.ts';
import type { Motion } from './regression.ts';

export type Verdict = 'confirmed' | 'differs' | 'wrong-sign' | 'calibration' | 'inconclusive';

export interface Evidence {
  readonly line: Line;
  readonly channels: readonly ChannelCheck[];
  readonly motion: Motion;
  /** In the mask, with the motion taken out. */
  readonly rmsHz: Readonly<Record<'before' | 'predicted' | 'measured', number>>;
  /** The mean of measured less predicted. */
  readonly strayHz: number;
}

/** A change with a smaller SD is within what two maps of a person differ by anyway. */
const LEAST_CHANGE_HZ = 2;
/** Below this, most of the measured change is not the shim's. */
const POOR_R2 = 0.5;
/** What noise and breathing add to a second map, in quadrature. */
const REPEATABILITY_HZ = 3;
const MOST_STRAY_HZ = 6;

export const isLargeMove = ({ shiftMm, turnDeg }: Motion): boolean => shiftMm > 4 || turnDeg > 2.5;

/** The gain of the whole change decides, unless it would confirm a shim, or judge none, that is visibly wrong. */
export function verdictOn({ line, channels, motion, rmsHz, strayHz }: Evidence): [Verdict, advice: string] {
  const [verdict, general] = verdictOnLine(line);
  if (isLargeMove(motion) && verdict !== 'wrong-sign')
    return [
      'inconclusive',
      'The person moved between the two maps, so they cannot show what the shim did. Shim the new map.',
    ];
  const wrong = adviceOn(channels);
  if (verdict === 'wrong-sign' || verdict === 'calibration') {
    const isSlip = channels.some(({ cause }) => cause === 'typing');
    return [verdict, wrong && (isSlip || channels.filter(({ cause }) => cause).length < 3) ? wrong : general];
  }
  if (wrong) return ['differs', wrong];
  if (verdict === 'inconclusive') return [verdict, general];

  const [before, predicted, measured] = Object.values(rmsHz).map((hz) => hz.toFixed(1));
  if (Math.abs(strayHz) > MOST_STRAY_HZ)
    return ['differs', `The mean field is ${strayHz.toFixed(0)} Hz from the predicted one. Check f0.`];
  if (rmsHz.measured > Math.hypot(1.1 * rmsHz.predicted, REPEATABILITY_HZ))
    return [
      'differs',
      `The RMS is ${measured} Hz, where ${predicted} was predicted. Look at the difference map, and shim the new map.`,
    ];
  if (rmsHz.measured > rmsHz.before)
    return rmsHz.predicted > rmsHz.before
      ? [
          'inconclusive',
          `The field changed as predicted, but that alone takes the RMS from ${before} to ${measured} Hz.`,
        ]
      : ['differs', `The RMS is ${measured} Hz, and was ${before} before the shim. Restore the old values.`];
  return [verdict, general];
}

function verdictOnLine({ gain, r2, changeHz, scatterHz }: Line): [Verdict, string] {
  if (changeHz < Math.max(LEAST_CHANGE_HZ, scatterHz / 2))
    return [
      'inconclusive',
      `The predicted change, ${changeHz.toFixed(1)} Hz SD, is too small to judge${changeHz < LEAST_CHANGE_HZ ? '' : ` beside the ${scatterHz.toFixed(1)} Hz by which the maps differ otherwise`}.`,
    ];
  if (Math.abs(gain - 1) <= GAIN_TOLERANCE) return ['confirmed', 'The field changed as predicted.'];
  if (Math.abs(gain + 1) <= GAIN_TOLERANCE)
    return [
      'wrong-sign',
      "The field changed the opposite way. Restore the old values, and check the signs in the scanner's profile.",
    ];
  if (Math.abs(gain) < GAIN_TOLERANCE && scatterHz < changeHz / 2)
    return [
      'calibration',
      'The field hardly changed. Check that the values were applied; if they were, calibrate the scanner.',
    ];
  return [
    'calibration',
    r2 < POOR_R2
      ? 'The field changed in another way than predicted. Check that this is the same person, unmoved, and the values that were typed; only then calibrate.'
      : `The field changed ${gain.toFixed(2)} times as much as predicted. Check the values that were typed, and calibrate the scanner or the coil.`,
  ];
}
