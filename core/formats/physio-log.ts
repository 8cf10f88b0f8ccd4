/** BIDS' physiological recordings: a table without titles, whose sidecar names the columns and gives the times. */
import { InputError } from '../errors.ts';
import { extent } from '../image/statistics.ts';
import { inWords, sum } from '../lists.ts';
import { noticeIf } from '../notice.ts';
import { isGzip, unpackWithin } from './deflate.ts';
import { INPUT_LIMITS } from './input-limits.ts';
import { HIGHEST_PRESSURE, parseRespiratoryLog, type RespiratoryLog } from './respiratory-log.ts';
import { asNumber, asText, decodeNumericText, type JsonObject, lookUp, parseJsonObject } from './text.ts';

export const PHYSIO_EXTENSION = /\.tsv(\.gz)?$/i;

export interface LogFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

type Refuse = (cause: string, remedy?: string) => InputError;

/** BIDS' own name comes first; converters also write the others. */
const RESPIRATORY = [/^respiratory$/i, /^resp(iration)?$/i];
const MISSING = /^(n\/a|nan|)$/i;
/** A straight line over a longer gap is no longer near a breath's curve. */
const LONGEST_GAP_S = 0.5;
/** Values that swing by less would lose the breath if they were rounded to whole numbers. */
const LEAST_SWING = 100;
const SIEMENS_MARKS = [5000, 6000];

/** A Siemens log or, by its name, a BIDS one. Of its sidecars, the last wins. */
export function parseLog({ bytes, name }: LogFile, sidecars: readonly LogFile[] = []): RespiratoryLog {
  if (!PHYSIO_EXTENSION.test(name)) return parseRespiratoryLog(bytes, name);
  if (sidecars.length === 0)
    throw new InputError(
      `The respiratory log ${name} has no sidecar, which gives its times. Supply ${name.replace(PHYSIO_EXTENSION, '.json')} with it.`,
    );
  return parsePhysio(bytes, name, merged(sidecars));
}

/** Whether sidecars say that their recording is of something else, such as the pulse. */
export function lacksBreathing(sidecars: readonly LogFile[]): boolean {
  const columns = columnsOf(merged(sidecars));
  return columns.length > 0 && breathingColumn(columns) === undefined;
}

function merged(sidecars: readonly LogFile[]): JsonObject {
  return Object.fromEntries(
    sidecars.flatMap(({ bytes, name }) => Object.entries(parseJsonObject(bytes, name))),
  );
}

function columnsOf(sidecar: JsonObject): string[] {
  return [lookUp(sidecar, 'Columns') ?? []].flat().map((column) => asText(column).trim());
}

function breathingColumn(columns: readonly string[]): number | undefined {
  return RESPIRATORY.map((pattern) => columns.findIndex((column) => pattern.test(column))).find(
    (at) => at >= 0,
  );
}

function parsePhysio(bytes: Uint8Array, name: string, sidecar: JsonObject): RespiratoryLog {
  const refuse: Refuse = (cause, remedy = 'Convert the recording again') =>
    new InputError(`The respiratory log ${name} ${cause}. ${remedy}.`);
  const [rateHz, startS] = ['SamplingFrequency', 'StartTime'].map((key) => asNumber(lookUp(sidecar, key)));
  if (rateHz === undefined || rateHz < 1)
    throw refuse('has no SamplingFrequency of 1 or more', 'Set it in the sidecar, in Hz');
  if (startS === undefined)
    throw refuse(
      'has no StartTime',
      "Set it in the sidecar to the seconds from the scan's start to the first sample",
    );

  const all = samplesOf(bytes, name, columnsOf(sidecar), refuse);
  const first = all.findIndex(Number.isFinite);
  const samples = all.slice(first, all.findLastIndex(Number.isFinite) + 1);
  if (samples.length < 2) throw refuse('has under two samples of the breathing');
  bridgeGaps(samples, (from, count) => {
    if (count / rateHz > LONGEST_GAP_S)
      throw refuse(
        `lacks ${+(count / rateHz).toFixed(2)} s from sample ${first + from + 1} on`,
        'Record it again',
      );
  });

  const { gain, offset } = scaleOf(samples, refuse);
  const pressures = Uint16Array.from(samples, (value) => Math.round(gain * value + offset));
  const timeMs = (sample: number): number => 1000 * (startS + (first + sample) / rateHz);
  return {
    name,
    pressures,
    startMs: timeMs(0),
    stopMs: timeMs(samples.length - 1),
    triggersMs: breathsIn(pressures).map(timeMs),
    isFromScanStart: true,
    notices: noticeIf(
      gain !== 1 || offset !== 0,
      'log-rescaled',
      `${name} is not in a Siemens bellows' units, so the pressure is taken as ${+gain.toPrecision(7)} × its value ${offset < 0 ? '−' : '+'} ${+Math.abs(offset).toPrecision(7)}. The sequence must scale its signal in the same way.`,
    ),
  };
}

/** The breathing's column, with NaN for a missing value. */
function samplesOf(
  bytes: Uint8Array,
  name: string,
  columns: readonly string[],
  refuse: Refuse,
): Float64Array {
  const column = breathingColumn(columns);
  if (column === undefined)
    throw refuse(
      columns.length > 0 ? `has no column "respiratory", only ${inWords(columns, 8)}` : 'has no Columns',
      'Name its columns in the sidecar, or choose the recording of the breathing',
    );
  const plain = isGzip(bytes) ? unpackWithin(bytes, INPUT_LIMITS.textBytes.most) : bytes;
  if (!plain)
    throw refuse('is cut off, damaged or too long', 'Copy it again, or keep only the part around the scan');
  const lines = decodeNumericText(plain, name).split('\n');
  while (lines.length > 1 && lines.at(-1)?.trim() === '') lines.pop();
  const fieldsOf = (line: string): string[] =>
    (line.includes('\t') ? line.split('\t') : line.trim().split(/ +/))
      .map((field) => field.replaceAll('"', '').trim())
      .filter((field, at) => at < columns.length || field !== '');
  // BIDS allows no titles, but some programs write them.
  const skipped = Number(fieldsOf(lines[0]).join(' ').toLowerCase() === columns.join(' ').toLowerCase());
  return Float64Array.from(lines.slice(skipped), (line, row) => {
    const fields = fieldsOf(line);
    const where = `line ${row + skipped + 1}`;
    if (line.trim() === '') throw refuse(`has nothing in ${where}`, 'Write n/a for a missing value');
    if (fields.length !== columns.length)
      throw refuse(
        `has ${fields.length} of its sidecar's ${columns.length} columns in ${where}`,
        'Part the values by tabs, and check Columns in the sidecar',
      );
    const value = MISSING.test(fields[column]) ? NaN : asNumber(fields[column]);
    if (value === undefined)
      throw refuse(`holds "${fields[column].slice(0, 20)}" in ${where}, which is no plain number`);
    return value;
  });
}

/** Draws a line through each run of NaN, of which none is at an end. */
function bridgeGaps(samples: Float64Array, check: (from: number, count: number) => void): void {
  for (let [last, next] = [0, 1]; next < samples.length; next++) {
    if (Number.isNaN(samples[next])) continue;
    check(last + 1, next - last - 1);
    for (let n = last + 1; n < next; n++)
      samples[n] = samples[last] + ((samples[next] - samples[last]) * (n - last)) / (next - last);
    last = next;
  }
}

/** A bellows' own readings stay as they are. Other units fill the middle half of its range, which leaves room for deeper breaths. */
function scaleOf(samples: Float64Array, refuse: Refuse): { gain: number; offset: number } {
  const { min, max } = extent(samples);
  const isInRange = min >= 0 && max <= HIGHEST_PRESSURE;
  if (isInRange && (max - min >= LEAST_SWING || samples.every(Number.isInteger)))
    return { gain: 1, offset: 0 };
  const beyond = samples.filter((value) => value < 0 || value > HIGHEST_PRESSURE);
  if (!isInRange && beyond.every((value) => SIEMENS_MARKS.includes(value)))
    throw refuse(`holds Siemens' mark ${beyond[0]} among its samples`, 'Convert it without the marks');
  const gain = max > min ? 2048 / (max - min) : 0;
  return { gain, offset: 1024 - gain * min };
}

/** The samples at which the pressure rises well above its mean, after it was well below. BIDS' triggers are the scanner's, not breaths. */
function breathsIn(pressures: Uint16Array): number[] {
  const values = Float64Array.from(pressures);
  const mean = sum(values) / values.length;
  const margin = sum(values.map((value) => Math.abs(value - mean))) / values.length / 2;
  const breaths: number[] = [];
  let wasLow = false;
  values.forEach((value, sample) => {
    if (wasLow && value > mean + margin) breaths.push(sample);
    if (Math.abs(value - mean) > margin) wasLow = value < mean;
  });
  return breaths;
}
