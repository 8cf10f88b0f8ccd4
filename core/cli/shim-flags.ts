import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseLimits, parseValuesInUse } from '../formats/console-text.ts';
import { parseNumber } from '../formats/text.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { range, unique } from '../lists.ts';
import type { CoefficientOptions } from '../pipeline/export/coefficient-files.ts';
import { type Method, METHODS } from '../pipeline/settings/choices.ts';
import type { Settings } from '../pipeline/settings/schema.ts';
import {
  COIL_FORMATS,
  type CoilFormat,
  SCANNER_FORMATS,
  type ScannerFormat,
} from '../report/coefficient-files.ts';
import { COORDINATE_SYSTEMS, type CoordinateSystem } from '../shim/coordinate-systems.ts';
import { CRITERIA, type Criterion } from '../shim/objective.ts';
import { SLICE_MODES, type SliceMode } from '../shim/slices.ts';
import {
  asArgument,
  choice,
  indexList,
  integerFrom,
  numberFrom,
  numberList,
  orderList,
  strictFlag,
} from './flags.ts';
import type { StrictFlag } from './notices.ts';

/** The flags that `shimdesk run` and `st_b0shim dynamic` share. */
export interface ShimFlags extends StrictFlag {
  readonly coil?: readonly string[];
  readonly scanner?: string;
  readonly scannerCoilConstraints?: string;
  readonly inUse?: Record<string, number>;
  readonly limits?: Record<string, [number, number]>;
  readonly tablePosition?: Vec3;
  readonly staticOrders?: readonly number[];
  readonly staticCoils?: readonly number[];
  readonly basis?: Settings['shim']['basis'];
  readonly shimAxes?: string;
  readonly slices: SliceMode;
  readonly sliceFactor: number;
  readonly optimizerMethod: Method;
  readonly optimizerCriteria: Criterion;
  readonly regularizationFactor: number;
  readonly stepPenalty?: number;
  readonly band?: number;
  readonly weightingSignalLoss?: number;
  readonly weightingSignalLossXy?: number;
  readonly maskDilationKernelSize: number;
  readonly offChannels?: readonly number[];
  readonly offChannelsValues?: string;
  readonly optCs?: CoordinateSystem;
  readonly fatsat: 'auto' | 'yes' | 'no';
  readonly outputFileFormatCoil: CoilFormat;
  readonly outputFileFormatScanner: ScannerFormat;
  readonly reverseSliceOrder?: boolean;
  readonly outputValueFormat: 'delta' | 'absolute';
}

function tablePosition(text: string): Vec3 {
  const along = parseNumber(text);
  const values = along === undefined ? numberList(text) : [0, 0, along];
  if (values.length === 3 && values.every((mm) => Math.abs(mm) < 5000)) return vec3((axis) => values[axis]);
  throw new InvalidArgumentError('Give one number, or x,y,z, in mm.');
}

function criterionFlag(): Option {
  const option = choice('--optimizer-criteria <name>', 'what to minimise', CRITERIA).default('mse');
  const parse = option.parseArg;
  return option.argParser((text: string) => {
    if (text === 'grad')
      throw new InvalidArgumentError(
        'To weight the through-slice gradient, use mse with --weighting-signal-loss.',
      );
    return parse?.(text, undefined);
  });
}

export function addShimFlags(
  command: Command,
  defaults: { slices: SliceMode; method: Method; format?: CoilFormat },
): Command {
  return command
    .optionsGroup('Hardware:')
    .option(
      '--coil <profiles constraints...>',
      "a custom coil's NIfTI profiles and its JSON constraints; repeatable",
    )
    .option('--scanner <json>', "the scanner's profile, as the app or shimdesk calibrate exports it")
    .option('--scanner-coil-constraints <json>', "the scanner's limits and settings in use")
    .option(
      '--in-use <values>',
      "the scanner's values during the field map, as its console shows them: X,Y,Z,Z2,ZX,ZY,X2-Y2,XY with or without f0, or by name",
      asArgument(parseValuesInUse),
    )
    .option('--limits <values>', "the scanner's limits, as its console prints them", asArgument(parseLimits))
    .option('--table-position <mm>', "in place of the scans' own: along the bore, or x,y,z", tablePosition)
    .addOption(
      choice('--basis <vendor>', "whose shim channels to use, if not the field map's manufacturer's", [
        'Siemens',
        'GE',
        'Philips',
        'generic',
      ]),
    )
    .option('--shim-axes <letters>', "where the generic basis' X, Y and Z point, such as LAI (default: RAS)")
    .option(
      '--static-orders <list>',
      'scanner orders fitted with one value for all slices, jointly with the rest',
      orderList,
    )
    .option('--static-coils <list>', 'the same for custom coils, counted from 0', indexList)
    .option('--off-channels <list>', 'channels not to fit, counted from 0, custom coils first', indexList)
    .option('--off-channels-values <file>', 'their changes: a row for each slice, a column for each channel')
    .addOption(
      choice(
        '--opt-cs <system>',
        "the first order as X, Y and Z (default), or as the target's read, phase and slice; files stay in shim axes",
        COORDINATE_SYSTEMS,
      ),
    )
    .optionsGroup('Fit:')
    .addOption(
      choice('--slices <mode>', 'which slices share a shim, and their order', SLICE_MODES, {
        descdending: 'descending',
      }).default(defaults.slices),
    )
    .option('--slice-factor <n>', 'slices excited at once; not used with auto', integerFrom(1), 1)
    .addOption(
      choice(
        '--optimizer-method <name>',
        'pseudo_inverse ignores all limits; the others are the same exact solver',
        METHODS,
      ).default(defaults.method),
    )
    .addOption(criterionFlag())
    .option('--regularization-factor <weight>', 'penalty on large values', numberFrom(0), 0)
    .option(
      '--band <Hz>',
      'for the criterion band: the voxels beyond ± this count (default: 50)',
      numberFrom(0.1),
    )
    .option('--step-penalty <weight>', 'penalty on the steps between slices; try 0.01', numberFrom(0))
    .option(
      '--weighting-signal-loss <weight>',
      'weight of the through-slice gradient; try 0.01 with mse, 10 with rmse',
      numberFrom(0),
    )
    .option('--weighting-signal-loss-xy <weight>', 'weight of the in-plane gradients', numberFrom(0))
    .option(
      '--mask-dilation-kernel-size <voxels>',
      "odd; each group's fit reaches half this far beyond its slices",
      integerFrom(3),
      3,
    )
    .optionsGroup('Files:')
    .addOption(
      choice('--output-file-format-coil <format>', 'for custom coils', COIL_FORMATS).default(
        defaults.format ?? 'slicewise-coil',
      ),
    )
    .addOption(
      choice('--output-file-format-scanner <format>', 'for the scanner', SCANNER_FORMATS).default(
        defaults.format ?? 'slicewise-coil',
      ),
    )
    .addOption(
      choice('--output-value-format <kind>', "the scanner's changes, or its new values", [
        'delta',
        'absolute',
      ]).default('delta'),
    )
    .addOption(
      choice('--fatsat <when>', 'add rest rows for fat saturation to chronological files', [
        'auto',
        'yes',
        'no',
      ]).default('auto'),
    )
    .option('--reverse-slice-order', 'for custom-cl: write the last slice first')
    .optionsGroup('Options:')
    .addOption(strictFlag())
    .hook('preAction', () => {
      const { coil = [], staticCoils = [], offChannels, offChannelsValues } = command.opts<ShimFlags>();
      if (coil.length % 2 === 1)
        command.error("error: --coil takes two files, the coil's profiles and then its constraints.");
      if (staticCoils.some((index) => index >= coil.length / 2))
        command.error('error: --static-coils names a coil that no --coil gives. They are counted from 0.');
      if (offChannelsValues && !offChannels)
        command.error(
          'error: --off-channels-values needs --off-channels, to say which channels they are for.',
        );
    });
}

export function coilPaths(coil: readonly string[] = []): { profiles: string; constraints: string }[] {
  return range(coil.length / 2).map((index) => ({
    profiles: coil[2 * index],
    constraints: coil[2 * index + 1],
  }));
}

type FitSettings = Omit<
  Settings['shim'],
  'target' | 'coils' | 'scannerConstraints' | 'offChannels' | 'offChannelValues' | 'b1' | 'inUse' | 'table'
>;

/** The settings that name no file. An order that is named as static is fitted, whether or not `orders` has it. */
export function fitSettings(flags: ShimFlags, orders: readonly number[]): FitSettings {
  const { staticOrders = [], weightingSignalLoss, weightingSignalLossXy } = flags;
  const weighsLoss = weightingSignalLoss !== undefined || weightingSignalLossXy !== undefined;
  return {
    orders: unique([...orders, ...staticOrders]).sort(),
    staticOrders: [...staticOrders],
    basis: flags.basis,
    limits: flags.limits,
    shimAxes: flags.shimAxes,
    slices: flags.slices,
    sliceFactor: flags.sliceFactor,
    coordinateSystem: flags.optCs,
    method: flags.optimizerMethod,
    criterion: flags.optimizerCriteria,
    regularisation: flags.regularizationFactor,
    stepPenalty: flags.stepPenalty,
    bandHz: flags.band,
    dilationKernel: flags.maskDilationKernelSize,
    signalLoss: weighsLoss
      ? { throughSlice: weightingSignalLoss ?? 0, inPlane: weightingSignalLossXy ?? 0 }
      : undefined,
  };
}

export function fileSettings(flags: ShimFlags): CoefficientOptions {
  return {
    coilFormat: flags.outputFileFormatCoil,
    scannerFormat: flags.outputFileFormatScanner,
    values: flags.outputValueFormat,
    fatSaturation: flags.fatsat,
    reverseSlices: flags.reverseSliceOrder ?? false,
  };
}
