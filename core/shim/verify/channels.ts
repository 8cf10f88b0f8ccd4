/** The verdict on each channel. */
import { groupBy, inWords } from '../../lists.ts';
import type { Regression } from './regression.ts';

export type ChannelVerdict = 'confirmed' | 'wrong' | 'untested';

/** A channel as it was meant to change. */
export interface AskedChannel {
  readonly name: string;
  readonly unit: string;
  readonly asked: number;
  /** The change that the two scans' headers record, where they do. */
  readonly recorded?: number;
  /** The change that a nod of 1° imitates. */
  readonly perNod: number;
}

export interface ChannelCheck extends Omit<AskedChannel, 'perNod'> {
  /** The change that the field shows, and its error, which allows for motion. Null for one that a sequence plays. */
  readonly measured: number | null;
  readonly measuredError: number | null;
  /** The same over the change that was asked; null where none was. */
  readonly gain: number | null;
  readonly error: number | null;
  readonly verdict: ChannelVerdict;
  /** Of a wrong one: the header differs from what was asked (`typing`), or it agrees and the field does not (`scanner`). */
  readonly cause?: 'typing' | 'scanner' | 'unknown';
}

export const GAIN_TOLERANCE = 0.15;

/** A map cannot show an f0 that is off by a whole wrap, which is more than this. */
const LEAST_WRAP_HZ = 80;

/** The errors allow for a nod of 1° and a shift of 2 mm, or for the motion that was found if that is more. */
export function judgeChannels(channels: readonly AskedChannel[], regression: Regression): ChannelCheck[] {
  const { shiftMm, turnDeg } = regression.motion;
  const nods = Math.max(1, turnDeg / 1.3, shiftMm / 2.6);
  return channels.map(({ perNod, ...channel }, j) => {
    const { name, asked, recorded } = channel;
    const [low, high] = [regression.excess[j], regression.excessIfAllMoved[j]].sort((a, b) => a - b);
    const steady = Math.hypot(nods * perNod, regression.noise[j]);
    // The truth can lie at either end, so this is no scatter that would add in quadrature.
    const measuredError = steady + (high - low) / 2;
    const measured = asked + (low + high) / 2;
    const isTested = Math.abs(asked) >= 3 * measuredError;
    // Half of a change that can be tested tells a forgotten one from one that was made.
    const allowed = Math.max(
      name === 'f0' ? 0 : GAIN_TOLERANCE * Math.abs(asked),
      Math.abs(asked) >= 3 * steady ? Math.min(3 * steady, Math.abs(asked) / 2) : 3 * steady,
    );
    const slip = recorded === undefined ? NaN : Math.abs(recorded - asked);
    const isWrong =
      Math.max(low, -high) > allowed || (name === 'f0' && recorded !== 0 && slip > LEAST_WRAP_HZ);
    return {
      ...channel,
      measured,
      measuredError,
      gain: asked === 0 ? null : measured / asked,
      error: asked === 0 ? null : measuredError / Math.abs(asked),
      verdict: isWrong ? 'wrong' : isTested ? 'confirmed' : 'untested',
      cause: !isWrong
        ? undefined
        : Number.isNaN(slip)
          ? 'unknown'
          : slip > allowed / 2
            ? 'typing'
            : 'scanner',
    };
  });
}

export function untested({ name, unit }: Pick<AskedChannel, 'name' | 'unit'>, asked: number): ChannelCheck {
  return {
    name,
    unit,
    asked,
    measured: null,
    measuredError: null,
    gain: null,
    error: null,
    verdict: 'untested',
  };
}

const amount = (value: number | null | undefined, unit: string): string =>
  `${(value ?? 0) > 0 ? '+' : ''}${+(value ?? 0).toPrecision(3)} ${unit}`.trim();

/** What to do about the wrong channels, by cause. */
export function adviceOn(channels: readonly ChannelCheck[]): string {
  const sentences = [
    ...groupBy(
      channels.filter(({ cause }) => cause),
      ({ cause }) => cause,
    ),
  ].map(([cause, wrong]) => {
    const [{ name, unit, asked, recorded, measured }] = wrong;
    const names = inWords(
      wrong.map((channel) => channel.name),
      9,
    );
    const shown = `${wrong.length > 1 ? name : 'it'} was to change by ${amount(asked, unit)}`;
    const retuned = name === 'f0' ? ' The scanner may have adjusted the frequency again.' : '';
    if (cause === 'typing')
      return `${names} ${wrong.length > 1 ? 'were' : 'was'} not set as asked: ${shown}, and the new scan records ${amount(recorded, unit)}.${retuned} Set the values again, and scan again.`;
    const found = `${shown}, and the field shows ${amount(measured, unit)}`;
    if (cause === 'unknown')
      return `${names} did not change as asked: ${found}. The scans do not record what was set, so check that first.${retuned} If it was right, find each sign and unit with a test scan.`;
    return wrong.length === 1 && name === 'f0'
      ? `f0 was set as asked, but the field is off: ${found}. The magnet may have drifted; shim the new map.`
      : `${names} ${wrong.length > 1 ? 'were' : 'was'} set as asked, but the scanner answers otherwise: ${found}. Restore the old values, and find each sign and unit with a test scan.`;
  });
  return sentences.join(' ');
}
