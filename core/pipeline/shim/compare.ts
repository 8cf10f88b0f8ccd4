import { InputError } from '../../errors.ts';
import { voxelVolumeMl } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { sum } from '../../lists.ts';
import type { FieldStatistics } from '../../shim/metrics.ts';
import type { BeforeAndAfter } from '../../shim/prediction.ts';
import type { Task } from '../../task.ts';
import type { Settings } from '../settings/schema.ts';
import type { ShimOutcome } from './outcome.ts';
import { estimatorOf, makeShim, type ShimInputs } from './step.ts';

type ShimSettings = Settings['shim'];
type Candidate = readonly [title: string, Partial<ShimSettings>];

/** A region of 100 mL, with its soft rim. */
const SMALL_ML = 250;

export interface Strategy {
  readonly title: string;
  /** What adopting it changes. Absent for leaving the shim as scanned. */
  readonly settings?: Partial<ShimSettings>;
  /** What it would leave in the mask, or why it cannot be used. */
  readonly outcome: FieldStatistics | string;
  /** Of a mask under 100 mL. */
  readonly lineWidthHz?: number;
  /** Of a gradient-echo EPI, from 0 to 1. */
  readonly meanSignalLoss?: number;
}

/**
 * What each way of shimming would leave, with the present mask, target and criterion.
 *
 * @param coils each is tried together with the scanner's own shims
 */
export function compareStrategies(
  inputs: ShimInputs,
  present: ShimSettings,
  coils: readonly { readonly name: string; readonly coil: ShimSettings['coils'][number] }[],
  store: ContentStore,
  { onProgress }: Task = {},
): Strategy[] {
  const { scanner } = inputs.fieldMap;
  const has = (order: number): boolean =>
    scanner?.orders?.includes(order) ?? (order < 3 || Boolean(scanner?.limits[3]?.length));
  const upTo = (highest: number): number[] => [0, 1, 2, 3].filter((order) => order <= highest && has(order));
  const slices = present.slices === 'volume' ? 'auto' : present.slices;
  const sliceWise = { slices, staticOrders: [2, 3] } satisfies Partial<ShimSettings>;
  const candidates: Candidate[] = [
    ...['First order', 'Second order', 'Third order'].flatMap((title, n) =>
      has(n + 1) ? [[title, { orders: upTo(n + 1) }] as const] : [],
    ),
    ['First order, slice by slice', { ...sliceWise, orders: upTo(1) }],
    ...(has(2)
      ? [['Joint: the same, over a static second order', { ...sliceWise, orders: upTo(2) }] as const]
      : []),
    ...coils.flatMap(({ name, coil }): Candidate[] => [
      [`With ${name}`, { orders: upTo(2), coils: [coil] }],
      [
        `With ${name}, slice by slice`,
        { ...sliceWise, orders: upTo(2), coils: [{ ...coil, isStatic: false }] },
      ],
    ]),
  ];

  let scanned: Strategy | undefined;
  // The quick estimate gives neither a line nor a loss.
  const isForPurpose =
    present.target !== undefined ||
    sum(inputs.mask.weights.data) * voxelVolumeMl(inputs.mask.weights) < SMALL_ML;
  const strategies = candidates.map(([title, part], n): Strategy => {
    onProgress?.(n / candidates.length, 'Comparing');
    const settings: Partial<ShimSettings> = {
      slices: 'volume',
      coils: [],
      offChannels: [],
      held: undefined,
      offChannelValues: undefined,
      method: 'least_squares',
      ...part,
    };
    try {
      const all = { ...present, ...settings };
      const shim: BeforeAndAfter & Pick<ShimOutcome, 'line' | 'signalLoss'> = isForPurpose
        ? makeShim(inputs, all, store)
        : estimatorOf(inputs, all, store)(inputs.mask);
      const figures = (side: keyof BeforeAndAfter): Omit<Strategy, 'title'> => ({
        outcome: shim[side],
        lineWidthHz: shim.line?.widthHz[side],
        meanSignalLoss: shim.signalLoss?.[side].mean,
      });
      scanned ??= { title: 'As scanned', ...figures('before') };
      return { title, settings, ...figures('after') };
    } catch (error) {
      if (error instanceof InputError) return { title, settings, outcome: error.message };
      throw error;
    }
  });
  return scanned ? [scanned, ...strategies] : strategies;
}
