/** Whether a predicted shim is better than the scan, and by enough to be worth typing. */
import type { Volume } from '../image/volume.ts';
import { isStop, type Notice, notice, noticeIf } from '../notice.ts';
import { fieldStatistics } from './metrics.ts';
import type { Criterion } from './objective.ts';
import type { Prediction } from './prediction.ts';
import type { SliceGradients } from './signal-loss.ts';
import { type SliceGroups, slicesInWords } from './slices.ts';

/** Something that a shim should lower. */
export interface Figure {
  readonly name: string;
  readonly before: number;
  readonly after: number;
  readonly unit: string;
}

const LEAST_GAIN = 0.02;

/** By more than rounding the values can explain. */
export const isWorse = ({ before, after }: Pick<Figure, 'before' | 'after'>): boolean =>
  after > 1.001 * before + 0.01;

export const hasGained = ({ before, after }: Pick<Figure, 'before' | 'after'>): boolean =>
  after < (1 - LEAST_GAIN) * before;

export const changeInWords = ({ name, before, after, unit }: Figure): string =>
  `the ${name} goes from ${before.toFixed(1)} to ${after.toFixed(1)} ${unit}`;

/**
 * @param aims what the criterion lowers. One may be traded for another, so a shim is worse only if none is better.
 * @param others what would make it worth typing all the same
 */
export function checkGain(aims: readonly Figure[], others: readonly Figure[] = []): Notice[] {
  const worse = aims.find(isWorse);
  if (worse && aims.every(({ before, after }) => after >= 0.999 * before))
    return [
      notice(
        'prediction-worse',
        `This shim is predicted to be worse than the present one: ${changeInWords(worse)}.`,
      ),
    ];
  return noticeIf(
    ![...aims, ...others].some(hasGained),
    'nothing-to-gain',
    `There is nothing worth typing: ${changeInWords(aims[0])}, a gain of under ${100 * LEAST_GAIN} %.`,
  );
}

const NAMES = { rmseHz: 'RMS', stdHz: 'SD', maeHz: 'mean absolute field' } as const;

const AIMS: Readonly<Record<Criterion, readonly (keyof typeof NAMES)[]>> = {
  mse: ['rmseHz'],
  rmse: ['rmseHz'],
  std: ['stdHz'],
  mae: ['maeHz'],
  ps_huber: ['rmseHz', 'maeHz'],
  signal_loss: [],
  band: [],
};

function rmsOf({ data }: Volume, mask: Volume): number {
  return fieldStatistics(data, mask.data).rmseHz || 0;
}

export function checkPrediction(
  { before, after, perGroup, mask }: Prediction,
  groups: SliceGroups,
  criterion: Criterion,
  gradients?: SliceGradients,
  own?: Figure,
): Notice[] {
  const figure = (key: keyof typeof NAMES): Figure => ({
    name: NAMES[key],
    before: before[key],
    after: after[key],
    unit: 'Hz',
  });
  const dephasing = gradients
    ? [
        {
          name: 'through-slice gradient',
          before: rmsOf(gradients.before, mask),
          after: rmsOf(gradients.after, mask),
          unit: 'Hz/mm',
        },
      ]
    : [];
  const overall = checkGain(own ? [own] : [...AIMS[criterion].map(figure), ...dephasing], [figure('rmseHz')]);
  const worse = groups.filter((_, group) => {
    const outcome = perGroup[group];
    return outcome && isWorse({ before: outcome.before.rmseHz, after: outcome.after.rmseHz });
  });
  return [
    ...overall,
    ...(own
      ? [
          notice(
            'local-optimum',
            `With this criterion ${changeInWords(own)}. That is a local optimum, found from the least-squares shim and no worse than it by this measure.`,
          ),
        ]
      : []),
    ...noticeIf(
      worse.length > 0 && !overall.some(isStop),
      'slices-worse',
      `The RMS gets worse in ${groups.length > 1 ? slicesInWords(worse.flat()) : 'the mask'}.`,
    ),
  ];
}
