/** What the printed report says, apart from how it is laid out. */
import { type Acceptance, isSameNotice, isStop, type Notice } from '../notice.ts';
import type { B1Field, B1Shim } from '../shim/b1/shim.ts';
import type { RespiratoryShim } from '../shim/realtime/solve.ts';
import type { SeriesPrediction } from '../shim/realtime/variation.ts';
import type { StaticShim } from '../shim/static.ts';
import { fixed } from './coefficient-files.ts';
import { type ConsoleRow, type ConsoleTable, consoleTables, respiratoryTables } from './console-values.ts';
import { purposeFigures, type PurposeShim } from './purpose-figures.ts';

export interface ReportTable {
  readonly title: string;
  /** Stands under the title. */
  readonly remark?: string;
  /** The first row holds the columns' titles. */
  readonly rows: readonly (readonly string[])[];
}

type Line = readonly [name: string, value: string];

export interface Report {
  readonly title: string;
  /** PNG files. The first is the main one. */
  readonly pictures: readonly Uint8Array[];
  readonly figures: ReportTable;
  readonly values: readonly ReportTable[];
  readonly notices: readonly Notice[];
  /** The stops among them that the operator accepted. */
  readonly accepted?: readonly Acceptance[];
  /** What it is filed under. The first line says when it was made, and heads the second page too. */
  readonly provenance: readonly Line[];
  /** The inputs' hashes, which come last. */
  readonly inputs?: readonly Line[];
}

type Tables = Pick<Report, 'figures' | 'values'>;

/** One number, or the range over the slice groups. */
function spanOf(values: readonly number[] | undefined, decimals: number): string {
  if (!values) return 'unknown';
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) => fixed(value, decimals));
  return low === high ? low : `${low} to ${high}`;
}

const titleOf = (kind: ConsoleTable['kind'], name: string): string =>
  kind === 'custom' ? `Coil ${name}` : name === 'Unknown' ? 'Scanner' : `Scanner ${name}`;

export function shimTables(
  shim: StaticShim & PurposeShim,
  realtime?: {
    readonly respiratory: RespiratoryShim;
    readonly series: SeriesPrediction;
    readonly meanPressure: number;
  },
): Tables {
  const figures = (['stdHz', 'rmseHz', 'maeHz', 'meanHz'] as const).map((key, n) => [
    ['SD', 'RMS', 'MAE', 'Mean'][n],
    ...[shim.before, shim.after].map((statistics) => fixed(statistics[key], 2)),
  ]);
  figures.push(
    ...purposeFigures(shim).map(({ name, unit, before, after, decimals }) => [
      unit === 'Hz' ? name : `${name}, ${unit}`,
      fixed(before, decimals),
      fixed(after, decimals),
    ]),
  );
  if (realtime)
    figures.push([
      'Temporal SD',
      ...[realtime.series.unshimmed, realtime.series.realtime].map(({ meanSdHz }) => fixed(meanSdHz, 2)),
    ]);
  const cells = ({
    name,
    unit,
    decimals,
    inUse,
    inUseFrom,
    changes,
    newValues,
    min,
    max,
    limitsFrom,
    sign,
    isAtLimit,
    largestStep,
  }: ConsoleRow): string[] => [
    name,
    unit,
    spanOf(inUse === undefined ? undefined : [inUse], decimals),
    spanOf(changes, decimals),
    spanOf(newValues, decimals),
    min === undefined && max === undefined
      ? 'unknown'
      : [min, max].map((end) => (end === undefined ? 'none' : +end.toFixed(6))).join(' to '),
    [
      inUse !== undefined && inUseFrom && `in use: ${inUseFrom}`,
      limitsFrom === 'assumed' && 'limits assumed',
      sign && `sign ${sign}`,
      isAtLimit && 'at limit',
      largestStep && `steps up to ${fixed(largestStep, decimals)}`,
    ]
      .filter(Boolean)
      .join(', '),
  ];
  const over =
    shim.groups.length > 1 ? `, over ${shim.groups.length} slice groups; the files hold each one` : '';
  const values = consoleTables(shim, shim.brokenLimits.length === 0).map(
    ({ coil, kind, rows, total, division }) => ({
      remark: division,
      title: `${titleOf(kind, coil)}${over}${total ? `. At most ${fixed(Math.max(...total.values), 2)} in total, of ${total.limit}` : ''}`,
      rows: [['Channel', 'Unit', 'In use', 'Change', 'New value', 'Limits', 'Remarks'], ...rows.map(cells)],
    }),
  );
  const perUnit = (realtime ? respiratoryTables(shim.coils, realtime.respiratory) : []).map(
    ({ coil, kind, rows }) => ({
      title: `${titleOf(kind, coil)}, per unit of pressure from ${fixed(realtime?.meanPressure ?? 0, 2)}`,
      rows: [
        ['Channel', 'Unit', 'Change'],
        ...rows.map(({ name, unit, changes, decimals }) => [name, unit, spanOf(changes, decimals)]),
      ],
    }),
  );
  return {
    figures: { title: 'The field in the mask', rows: [['Hz', 'Before', 'After (predicted)'], ...figures] },
    values: [...values, ...perUnit],
  };
}

export function b1Tables({ before, after, weights, sar }: B1Shim): Tables {
  const row = (name: string, of: (field: B1Field) => number, decimals: number): string[] => [
    name,
    ...[before, after].map((field) => fixed(of(field), decimals)),
  ];
  const readings = (sar ?? [])
    .filter(({ phaseOnly }) => phaseOnly > 0)
    .map(({ name, value, phaseOnly, limit }) => [
      name,
      fixed(value / phaseOnly, 3),
      limit ? fixed(limit / phaseOnly, 3) : 'none',
    ]);
  return {
    figures: {
      title: 'B1+ in the mask',
      rows: [
        ['', 'Equal weights', 'Shimmed (predicted)'],
        row('CV, %', ({ cv }) => 100 * cv, 1),
        row('Mean, nT/V', ({ mean }) => mean, 2),
        row('Minimum over mean', ({ min, mean }) => min / mean, 2),
      ],
    },
    values: [
      {
        title: 'Weights',
        rows: [
          ['Channel', 'Magnitude', 'Phase, °'],
          ...weights.map(({ magnitude, phaseDeg }, c) => [
            `Tx${c + 1}`,
            fixed(magnitude, 3),
            fixed(phaseDeg, 3),
          ]),
        ],
      },
      ...(sar
        ? [
            {
              title: 'SAR',
              remark: 'Each row is compared with its own value for the phase-only shim.',
              rows: [['Matrices', '× phase-only shim', 'Limit'], ...readings],
            },
          ]
        : []),
    ],
  };
}

/** A notice as the report words it. A stop says whether, and when, the operator accepted it. */
export function noticeLine(told: Notice, accepted: readonly Acceptance[] = []): string {
  if (!isStop(told)) return `${told.level === 'check' ? 'Check' : 'Note'}: ${told.message}`;
  const time = accepted.find((one) => isSameNotice(one, told))?.acceptedAt;
  return `STOP, ${time ? `accepted by the operator on ${new Date(time).toLocaleString('sv')}` : 'not accepted'}: ${told.message}`;
}
