/** How the flags that were typed go over a preset. */
import { InputError } from '../../errors.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { exists, readBytes } from '../../io/files.ts';
import { unique } from '../../lists.ts';
import type { Attachment, MaskOperation } from '../../pipeline/settings/mask.ts';
import { BUILT_IN_PRESETS, parsePreset, type Preset } from '../../pipeline/settings/presets.ts';
import { parseSettings, type SettingsInput } from '../../pipeline/settings/schema.ts';
import { type RunFlags, runSettings } from './run-settings.ts';

type Attach = (path: string) => Attachment;

/** A file or, if there is none, the built-in preset with that word in its name. */
export function presetNamed(wanted: string, store: ContentStore): Preset {
  if (exists(wanted)) return parsePreset(readBytes(wanted, 'presetBytes'), wanted, store);
  const builtIn = BUILT_IN_PRESETS.find(({ name }) =>
    [name, ...name.split(' ')].some((word) => word.toLowerCase() === wanted.toLowerCase()),
  );
  if (builtIn) return builtIn;
  throw new InputError(
    `There is no preset ${wanted}. Name a file that the app exported, or brain, epi, cord or voxel.`,
  );
}

/** @param typed the names of the flags that were given, and are not defaults */
export function flagsOverPreset(
  preset: Preset,
  flags: RunFlags,
  typed: readonly string[],
  attach: Attach,
): { preset: Preset; settings: SettingsInput } {
  const settings = typedSettings(flags, typed, attach);
  const { mask, shim } = preset.settings;
  const has = (name: keyof RunFlags): boolean => typed.includes(name);
  const orders = unique([
    ...(has('orders') ? (flags.orders ?? []) : shim.orders),
    ...(flags.staticOrders ?? []),
  ]).sort();
  const isTurned = has('optCs') && flags.optCs !== (shim.coordinateSystem ?? 'shim-cs');
  if (
    shim.offChannels.length > 0 &&
    !has('offChannels') &&
    (has('coil') || isTurned || orders.join() !== shim.orders.toSorted().join())
  )
    throw new InputError(
      `The preset "${preset.name}" switches channels off by number, and other coils, orders or axes number them anew. Give --off-channels too.`,
    );
  const signalLoss = settings.shim?.signalLoss && {
    throughSlice: flags.weightingSignalLoss ?? shim.signalLoss?.throughSlice ?? 0,
    inPlane: flags.weightingSignalLossXy ?? shim.signalLoss?.inPlane ?? 0,
  };
  const { operations, ...otherMask } = settings.mask ?? {};
  return {
    preset: {
      ...preset,
      settings: {
        ...preset.settings,
        mask: { ...mask, operations: amended(mask.operations, flags, has, attach) },
      },
    },
    settings: {
      ...settings,
      mask: has('mask') ? { ...otherMask, operations } : otherMask,
      shim: { ...settings.shim, orders, ...(signalLoss && { signalLoss }) },
    },
  };
}

/** The preset's recipe, with the flags for a cord in its cord, and with the growth and the rim that were typed in place of its own. */
function amended(
  operations: readonly MaskOperation[],
  flags: RunFlags,
  has: (name: keyof RunFlags) => boolean,
  attach: Attach,
): MaskOperation[] {
  const { maskGrow: byMm, maskSoften: widthMm, softProfile, points, fileCenterline } = flags;
  const cord = {
    ...(has('contrast') && { contrast: flags.contrast }),
    ...(has('cordShape') && { profile: flags.cordShape }),
    ...(points && { pointsMm: points }),
    ...(fileCenterline !== undefined && { file: attach(fileCenterline) }),
  };
  const own = operations.map((step) => {
    if (step.mode === 'soften')
      return {
        ...step,
        widthMm: widthMm ?? step.widthMm,
        profile: has('softProfile') ? softProfile : step.profile,
      };
    return 'shape' in step && step.shape.kind === 'cord'
      ? { ...step, shape: { ...step.shape, ...cord } }
      : step;
  });
  const rims = own.filter(({ mode }) => mode === 'soften');
  const grown =
    byMm === undefined
      ? own
      : [...own.filter(({ mode }) => mode !== 'grow' && mode !== 'soften'), { mode: 'grow', byMm }, ...rims];
  const rim =
    widthMm === undefined || rims.length > 0 ? [] : [{ mode: 'soften', profile: softProfile, widthMm }];
  return parseSettings({ mask: { operations: [...grown, ...rim] } }).mask.operations;
}

/** Only the settings that some flags decide, to go over a preset's. They are those that would differ without the flags. */
function typedSettings(flags: RunFlags, typed: readonly string[], attach: Attach): SettingsInput {
  const without = Object.fromEntries(Object.entries(flags).filter(([name]) => !typed.includes(name)));
  const [all, rest] = [flags, without as unknown as RunFlags].map((some) => runSettings(some, attach));
  const decided = <Step extends keyof SettingsInput>(
    step: Step,
    always: readonly string[] = [],
  ): SettingsInput[Step] => {
    const usual = new Map(Object.entries(rest[step] ?? {}));
    return Object.fromEntries(
      Object.entries(all[step] ?? {}).filter(
        ([key, value]) => always.includes(key) || JSON.stringify(value) !== JSON.stringify(usual.get(key)),
      ),
    );
  };
  return {
    fieldMap: decided('fieldMap'),
    mask: decided('mask', typed.includes('mask') ? ['operations'] : []),
    shim: decided('shim', typed),
    export: decided('export'),
  };
}
