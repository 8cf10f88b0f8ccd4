/** A result in one plain sentence, with its size. */
import type { StoredResults } from '../../electron/contract/index.ts';
import { fixed } from '../format.ts';

export type Tone = 'good' | 'indifferent' | 'worse';

/** A figure of which less is better. */
export interface Figure {
  readonly name: string;
  readonly unit: string;
  readonly before: number;
  readonly after: number;
  readonly decimals: number;
}

export interface Headline {
  readonly sentence: string;
  readonly size: string;
  readonly tone: Tone;
}

/** A change under 3 %, or one that the figure's decimals do not show, is none. */
export function toneOf({ before, after, decimals }: Pick<Figure, 'before' | 'after' | 'decimals'>): Tone {
  const [from, to] = [before, after].map(Math.abs);
  if (Math.abs(to - from) < Math.max(0.03 * from, 10 ** -decimals)) return 'indifferent';
  return to < from ? 'good' : 'worse';
}

type Words = readonly [subject: string, better: string, worse: string];

const WORDS: Readonly<Partial<Record<string, Words>>> = {
  SD: ['The field', 'more even', 'less even'],
  CV: ['B1+', 'more even', 'less even'],
  'Line width': ['The line', 'narrower', 'wider'],
  'Mean signal loss': ['Signal loss', 'lower', 'higher'],
  'RMS displacement': ['Distortion', 'lower', 'higher'],
  'Temporal SD': ['Over the breath, the field', 'steadier', 'less steady'],
};

export function headlineOf(figure: Figure): Headline {
  const { name, unit, before, after, decimals } = figure;
  const [subject, better, worse] = WORDS[name] ?? [`The share b${name.slice(1)}`, 'smaller', 'larger'];
  const tone = toneOf(figure);
  const percent = Math.min(
    tone === 'good' ? 99 : Infinity,
    Math.round((100 * Math.abs(after - before)) / before),
  );
  const change = `${Number.isFinite(percent) ? `${percent} % ` : ''}${tone === 'good' ? better : worse}`;
  return {
    sentence: tone === 'indifferent' ? `${subject} hardly changes` : `${subject} is ${change}`,
    size: `${fixed(before, decimals)} → ${fixed(after, decimals)} ${unit}`,
    tone,
  };
}

type Results = Required<StoredResults>;

/** What the scan is for comes first. */
export function figuresOf({ figures = [], before, after }: Results['shim']): Figure[] {
  const plain = (
    [
      ['SD', 'stdHz'],
      ['RMS', 'rmseHz'],
      ['Mean', 'meanHz'],
    ] as const
  ).map(([name, key]) => ({ name, unit: 'Hz', before: before[key], after: after[key], decimals: 1 }));
  return [
    ...figures.filter(({ isAside }) => !isAside),
    ...plain,
    ...figures.filter(({ isAside }) => isAside),
  ];
}

/** The one figure by which a shim is judged. */
export function leadOf(shim: Results['shim'] | Results['b1Shim']): Figure {
  if ('slot' in shim)
    return { name: 'CV', unit: '%', before: 100 * shim.before.cv, after: 100 * shim.after.cv, decimals: 1 };
  if (!shim.realtime) return figuresOf(shim)[0];
  const { unshimmed, realtime } = shim.realtime.series;
  return {
    name: 'Temporal SD',
    unit: 'Hz',
    before: unshimmed.meanSdHz,
    after: realtime.meanSdHz,
    decimals: 2,
  };
}
