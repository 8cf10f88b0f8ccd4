import { InputError } from '../../errors.ts';
import type { ContentStore } from '../../io/content-store.ts';
import type { FieldStatistics } from '../../shim/metrics.ts';
import type { Task } from '../../task.ts';
import type { Settings } from '../settings/schema.ts';
import { estimatorOf, type ShimInputs } from './step.ts';

type ShimSettings = Settings['shim'];
type Candidate = readonly [title: string, Partial<ShimSettings>];

export interface Strategy {
  readonly title: string;
  /** What adopting it changes. Absent for leaving the shim as scanned. */
  readonly settings?: Partial<ShimSettings>;
  /** What it would leave in the mask, or why it cannot be used. */
  readonly outcome: FieldStatistics | string;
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

  let before: FieldStatistics | undefined;
  const strategies = candidates.map(([title, part], n): Strategy => {
    onProgress?.(n / candidates.length, 'Comparing');
    const settings: Partial<ShimSettings> = {
      slices: 'volume',
      coils: [],
      offChannels: [],
      offChannelValues: undefined,
      method: 'least_squares',
      ...part,
    };
    try {
      const shim = estimatorOf(inputs, { ...present, ...settings }, store)(inputs.mask);
      before ??= shim.before;
      return { title, settings, outcome: shim.after };
    } catch (error) {
      if (error instanceof InputError) return { title, settings, outcome: error.message };
      throw error;
    }
  });
  return before ? [{ title: 'As scanned', outcome: before }, ...strategies] : strategies;
}
