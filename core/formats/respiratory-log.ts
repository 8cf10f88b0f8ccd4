import { InputError } from '../errors.ts';
import type { Notice } from '../notice.ts';
import { decodeNumericText } from './text.ts';

export const DAY_MS = 86_400_000;
/** The bellows' reading, in no unit, runs from 0 to this. */
export const HIGHEST_PRESSURE = 4095;

/** Times are in ms since the midnight before its start, by the clock that also dates the images. */
export interface RespiratoryLog {
  readonly name: string;
  /** Evenly spaced, from `startMs` to `stopMs`. */
  readonly pressures: Uint16Array;
  readonly startMs: number;
  readonly stopMs: number;
  /** One for each breath that was noticed. */
  readonly triggersMs: readonly number[];
  /** Its times count from the start of its scan instead, as in BIDS. */
  readonly isFromScanStart?: boolean;
  readonly notices?: readonly Notice[];
}

const TRIGGER = 5000;
const TEXT_BLOCK = /(?<=\s)5002\s.*?(\s6002(?=\s)|$)/gs;
const TITLE_LINE = /^\s*[^\s\d].*\n/;
const HEADER_TOKENS = 4;
/** Siemens samples at 50 or 400 Hz. A rate far from those means that samples or times were lost. */
const RATES_HZ = { low: 5, high: 5000 };

/** A Siemens `.resp` file, VB to VE. Its header does not tell the rate, so that comes from its start and stop. */
export function parseRespiratoryLog(bytes: Uint8Array, name: string): RespiratoryLog {
  const refuse = (cause: string): InputError =>
    new InputError(`The respiratory log ${name} ${cause}. Copy the whole .resp file from the scanner again.`);
  const text = decodeNumericText(bytes, name).replace(TITLE_LINE, '').replace(TEXT_BLOCK, '');
  if (!/^\s*\d+\s+\d+\s/.test(text))
    throw refuse(text.trim() === '' ? 'is empty' : 'does not start with numbers, as a Siemens log does');
  const end = /\s5003(\s|$)/.exec(text)?.index;
  if (end === undefined) throw refuse('is cut off: its samples have no end mark');
  const [startMs, stopOnClockMs] = ['LogStartMDHTime', 'LogStopMDHTime'].map((key) => {
    // A number with nothing after it may have lost its last digits.
    const digits = new RegExp(`${key}\\s*:\\s*(\\d+)\\s`, 'i').exec(text.slice(end))?.[1];
    if (digits === undefined) throw refuse(`is cut off: it has no ${key}`);
    return Number(digits);
  });

  const pressures: number[] = [];
  const triggers: number[] = [];
  for (const token of text.slice(0, end).trim().split(/\s+/).slice(HEADER_TOKENS)) {
    if (!/^\d+$/.test(token))
      throw refuse(`holds "${token.slice(0, 20)}" after sample ${pressures.length}, which is no pressure`);
    if (Number(token) <= HIGHEST_PRESSURE) pressures.push(Number(token));
    else if (Number(token) === TRIGGER) triggers.push(pressures.length);
  }
  const stopMs = stopOnClockMs + (stopOnClockMs < startMs ? DAY_MS : 0);
  const stepMs = (stopMs - startMs) / (pressures.length - 1);
  if (!(1000 / stepMs >= RATES_HZ.low && 1000 / stepMs <= RATES_HZ.high))
    throw refuse(
      `has ${pressures.length} samples for ${(stopMs - startMs) / 1000} s, which is no rate of a scanner`,
    );
  return {
    name,
    pressures: Uint16Array.from(pressures),
    startMs,
    stopMs,
    triggersMs: triggers.map((sample) => startMs + sample * stepMs),
  };
}
