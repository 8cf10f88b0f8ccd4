import { type Notice, notice, noticeIf } from '../../notice.ts';
import { checkGain } from '../gain-checks.ts';

/** A minimum under this share of the mean is a dark spot. */
const DARK = 0.2;
/** A channel with under this share of the strongest one's mean field is probably unplugged. */
const DEAD = 0.05;

export function sarNotice(hasMatrices: boolean): Notice {
  return hasMatrices
    ? notice(
        'sar-relative',
        "The SAR limit is relative to the phase-only shim. It does not replace the scanner's own supervision.",
      )
    : notice(
        'sar-unknown',
        'Without SAR matrices, only the total power is held, at that of equal weights. Local SAR may rise.',
      );
}

export function checkChannelsTransmit(meanFields: readonly number[]): Notice[] {
  return meanFields.flatMap((mean, c) =>
    noticeIf(
      mean < DEAD * Math.max(...meanFields),
      'b1-channel-dead',
      `Channel Tx${c + 1} has almost no field. Check its cable.`,
    ),
  );
}

export function checkDarkSpot({ min, mean }: { readonly min: number; readonly mean: number }): Notice[] {
  return noticeIf(
    min < DARK * mean,
    'b1-dark-spot',
    `There is a dark spot: the weakest voxel has ${Math.round((100 * min) / mean)} % of the mean field.`,
  );
}

export function checkTargetIsMet(mean: number, target: number, hasMatrices: boolean): Notice[] {
  const cause = hasMatrices
    ? 'the SAR limit or the maps keep it away'
    : 'without SAR matrices the total power is fixed';
  return noticeIf(
    Math.abs(mean / target - 1) > 0.1,
    'b1-target-missed',
    `The mean field is ${mean.toFixed(1)} nT/V, not the ${target} aimed for: ${cause}. Choose a target nearer to it.`,
  );
}

/** For the algorithms that lower the coefficient of variation. */
export function checkEvenness(cvBefore: number, cvAfter: number): Notice[] {
  return checkGain([
    { name: 'coefficient of variation', before: 100 * cvBefore, after: 100 * cvAfter, unit: '%' },
  ]);
}
