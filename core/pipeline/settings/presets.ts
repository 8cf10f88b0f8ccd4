/** A session's choices without what belongs to its patient, to be used on other scans. */
import { z } from 'zod';
import builtIn from '../../../resources/presets.json' with { type: 'json' };
import { InputError } from '../../errors.ts';
import { formatJson, lookUp, parseJsonObject } from '../../formats/text.ts';
import { respelled } from '../../formats/typed-json.ts';
import { type ContentStore, hashesIn } from '../../io/content-store.ts';
import { unique } from '../../lists.ts';
import { voxelFor } from '../import/companion-choice.ts';
import { isDescribed } from '../import/image-role.ts';
import { mismatchOf } from '../import/origin.ts';
import { findSeries, mapSeriesOf, originOfSeries, type Study } from '../import/study.ts';
import { ROLES } from './choices.ts';
import type { MaskOperation } from './mask.ts';
import { forAnotherScan } from './one-scan.ts';
import { parsed } from './parse.ts';
import { type Settings, settingsSchema } from './schema.ts';

/** The last series with this description or, failing that, with this role. */
const seriesRule = z.object({
  description: z.string().optional(),
  role: z.enum(ROLES),
  isOptional: z.boolean().optional(),
});
type SeriesRule = z.infer<typeof seriesRule>;

const presetSchema = z.object({
  name: z.string().trim().min(1).max(100),
  settings: settingsSchema,
  target: seriesRule.optional(),
  maskImage: seriesRule.optional(),
});

export type Preset = z.infer<typeof presetSchema>;

export const BUILT_IN_PRESETS: readonly Preset[] = builtIn.map((preset) => presetSchema.parse(preset));

/** Brush strokes, mask files and clicked points fit one person only. A spectroscopy voxel is taken anew from each set of scans. */
function recipeOf(operations: readonly MaskOperation[]): MaskOperation[] {
  return operations.flatMap((operation): MaskOperation[] => {
    if (!('shape' in operation)) return [operation];
    const { shape } = operation;
    if (shape.kind === 'stroke' || shape.kind === 'file') return [];
    if (shape.kind === 'voxel')
      return [{ ...operation, shape: { ...shape, correctedByMm: undefined, origin: undefined } }];
    return [
      shape.kind === 'cord'
        ? { ...operation, shape: { ...shape, pointsMm: undefined, file: undefined } }
        : operation,
    ];
  });
}

export function presetOf(
  name: string,
  { fieldMap, mask, shim, export: files }: Settings,
  study: Study,
): Preset {
  const ruleFor = (id?: string): SeriesRule | undefined => {
    const series = id === undefined ? undefined : findSeries(study, id);
    return series && { description: series.description, role: series.roles[0] };
  };
  const operations = recipeOf(mask.operations);
  if (!operations.some(({ mode }) => mode === 'add'))
    throw new InputError(
      'This mask is only painted or read from a file, which fits no other person. Start it from a shape, and save the preset again.',
    );
  const settings: Settings = {
    fieldMap: {
      ...fieldMap,
      series: undefined,
      roles: {},
      scanners: undefined,
      echoTimesS: undefined,
      mapUnit: undefined,
      patientPosition: undefined,
      addedWraps: undefined,
    },
    mask: { operations, respiratory: mask.respiratory && recipeOf(mask.respiratory) },
    shim: {
      ...forAnotherScan(shim),
      limits: undefined,
      target: undefined,
      offChannelValues: undefined,
      protect: shim.protect && { percent: shim.protect.percent },
      realtime: shim.realtime && { ...shim.realtime, log: undefined },
    },
    export: { ...files, maxIntensitySeries: undefined },
  };
  return parsed(
    presetSchema,
    { name, settings, target: ruleFor(shim.target), maskImage: ruleFor(mask.image) },
    'The preset needs a name of up to 100 characters',
  );
}

/**
 * The settings for some scans, and what the preset needs that they lack. With anything lacking, the shim is not the one that was meant.
 *
 * @param chosen the field map's series and the title of the spectroscopy voxel, where the scans hold several
 */
export function applyPreset(
  preset: Preset,
  study: Study,
  chosen: { readonly series?: string; readonly voxel?: string } = {},
): { settings: Settings; lacking: string[] } {
  const lacking: string[] = [];
  const map = mapSeriesOf(study, chosen.series);
  const usable = study.series.filter(
    (series) =>
      !series.fault &&
      (!map || (series.study === map.study && !mismatchOf(originOfSeries(series), originOfSeries(map)))),
  );
  const seriesFor = (rule: SeriesRule | undefined, purpose: string): string | undefined => {
    if (!rule) return undefined;
    const ofRole = usable.filter(({ roles }) => roles.includes(rule.role));
    const found =
      ofRole.findLast(({ description }) => description === rule.description) ??
      ofRole.findLast(({ images, deferred }) => deferred ?? images.some(isDescribed)) ??
      ofRole.at(-1);
    if (!found && !rule.isOptional)
      lacking.push(
        `The preset "${preset.name}" needs ${purpose} (${rule.description ?? rule.role}), and the scans hold none. Export it too.`,
      );
    return found?.id;
  };
  const withVoxel = (operation: MaskOperation): MaskOperation => {
    if (!('shape' in operation) || operation.shape.kind !== 'voxel') return operation;
    const voxel = voxelFor(study, map, chosen.voxel);
    if ('lack' in voxel) {
      lacking.push(
        `The preset "${preset.name}" needs one spectroscopy file (.rda, .SPAR or DICOM), and ${voxel.lack}`,
      );
      return operation;
    }
    return { ...operation, shape: { kind: 'voxel', ...voxel.shape } };
  };
  const { mask, shim } = preset.settings;
  const settings = {
    ...preset.settings,
    fieldMap: { ...preset.settings.fieldMap, addedWraps: undefined },
    mask: {
      ...mask,
      image: seriesFor(preset.maskImage, 'an image to draw the mask on') ?? mask.image,
      voxel: chosen.voxel,
      operations: mask.operations.map(withVoxel),
      respiratory: mask.respiratory?.map(withVoxel),
    },
    shim: { ...forAnotherScan(shim), target: seriesFor(preset.target, 'a scan to shim for') ?? shim.target },
  };
  return { settings, lacking: unique(lacking) };
}

/** One file, with its coils and constraints inside. */
export function formatPreset(preset: Preset, store: ContentStore): string {
  const files = hashesIn(JSON.stringify(preset)).map((hash) => [
    hash,
    Buffer.from(store.get(hash)).toString('base64'),
  ]);
  return formatJson({ ...preset, files: Object.fromEntries(files) as unknown });
}

/** Puts the files that it holds in the store. */
export function parsePreset(bytes: Uint8Array, fileName: string, store: ContentStore): Preset {
  const file = parseJsonObject(bytes, fileName, 'presetBytes');
  if (lookUp(file, 'settings') === undefined)
    throw new InputError(
      `${fileName} is no preset: it has no "settings". Export one from the app's settings screen.`,
    );
  const schema = presetSchema.extend({ files: z.record(z.string(), z.string()).default({}) });
  const { files, ...preset } = parsed(
    schema,
    respelled(file, schema, fileName),
    `${fileName} has a setting that is out of range`,
  );
  for (const hash of hashesIn(JSON.stringify(preset))) {
    if (store.put(Buffer.from(files[hash] ?? '', 'base64')) !== hash)
      throw new InputError(
        `A file inside the preset ${fileName} is missing or damaged. Export the preset again.`,
      );
  }
  return preset;
}
