/** Where a study and its settings name files and folders, and the same without those names. */
import { basename, dirname, isAbsolute } from 'node:path';
import { discreetFileName, isNiftiName } from '../../formats/file-names.ts';
import { aliasesOf, blanked, privateWordsIn } from '../../formats/name-words.ts';
import { textOf } from '../../formats/sidecar.ts';
import { mapStrings, replacerOf } from '../../formats/without-names.ts';
import { unique } from '../../lists.ts';
import { noticesOf, withNotices } from '../../notice.ts';
import type { Settings } from '../settings/schema.ts';
import { familyOf, stemOf } from './nifti-names.ts';
import { withRoles } from './roles.ts';
import type { Study } from './study.ts';

/** A NIfTI file may also give its series a title. */
const formsOf = (name: string): string[] =>
  isNiftiName(name) ? [name, stemOf(name), familyOf(name)] : [name];

const isPrivate = (name: string): boolean => privateWordsIn(name).length > 0;

/**
 * A study with `citedNames`.
 *
 * @param others what else its notices may name
 */
export function withCitedNames(
  study: Study,
  files: readonly { readonly path: string; readonly name: string }[],
  others: readonly string[],
): Study {
  const told = [
    ...study.notices.map(({ message }) => message),
    ...study.series.flatMap(({ id, fault }) => (fault ? [id, fault] : [])),
  ].join('\n');
  const all = files.flatMap(({ path, name }) => [
    ...formsOf(name),
    dirname(path),
    basename(path),
    discreetFileName(name),
  ]);
  const citedNames = unique([...all, ...others].filter((name) => told.includes(name) && isPrivate(name)));
  return citedNames.length > 0 ? { ...study, citedNames } : study;
}

const isAttachmentName = (path: readonly string[], parent: object): boolean =>
  path.at(-1) === 'name' && 'hash' in parent;

/** The names, in each form in which results and notices can hold them. */
export function namesIn(
  { series, logs = [], sarFile, citedNames = [] }: Study,
  settings?: Settings,
): string[] {
  const images = series.flatMap((one) => one.images);
  const stated = new Set(
    images.flatMap((image) => [textOf(image, 'SeriesNumber'), textOf(image, 'SeriesDescription')]),
  );
  const names = [
    ...images.flatMap(({ name, copyOf = name }) => [name, copyOf].filter(isNiftiName)).flatMap(formsOf),
    ...[...logs, ...logs.flatMap(({ sidecars = [] }) => sidecars), ...(sarFile ? [sarFile] : [])].map(
      ({ name }) => name,
    ),
    ...citedNames,
  ];
  mapStrings(settings, (text, path, parent) => {
    if (isAttachmentName(path, parent)) names.push(text);
    return text;
  });
  return unique(names).filter((name) => !stated.has(name) && isPrivate(name));
}

/**
 * A study fit to be stored, whose files pair as before; and the name that each alias stands for.
 *
 * @param taken the aliases of a study that it will join
 */
export function withAliases(
  study: Study,
  taken: readonly string[] = [],
): { study: Study; realNames: Record<string, string> } {
  const names = namesIn(study);
  const neighbours = study.series.flatMap(({ images }) => images.map(({ name }) => name).filter(isNiftiName));
  const aliases = aliasesOf([...names.filter((name) => !isAbsolute(name)), ...neighbours, ...taken]);
  const renamed = replacerOf(names, (name) => aliases.get(name) ?? '…');
  const named = <File extends { readonly name: string }>(file: File): File => ({
    ...file,
    name: renamed(file.name),
  });
  const series = study.series.map((one) => ({
    ...one,
    id: renamed(one.id),
    description: renamed(one.description),
    fault: one.fault && renamed(one.fault),
    images: one.images.map((image) => ({ ...named(image), copyOf: image.copyOf && renamed(image.copyOf) })),
  }));
  const notices = noticesOf(study).map((told) => ({ ...told, message: renamed(told.message) }));
  const titles = new Set(names.flatMap((name) => formsOf(name).slice(1)));
  return {
    study: {
      ...study,
      ...withRoles({ series, ...withNotices(notices) }),
      logs: study.logs?.map((log) => ({ ...named(log), sidecars: log.sidecars?.map(named) })),
      sarFile: study.sarFile && named(study.sarFile),
      citedNames: undefined,
    },
    realNames: Object.fromEntries(
      [...aliases].flatMap(([name, alias]) => (titles.has(name) || alias === name ? [] : [[alias, name]])),
    ),
  };
}

/** @param keeps spares a name, given the keys that lead to it */
export function withFileNamesBlanked(
  settings: Settings,
  keeps: (name: string, path: readonly string[]) => boolean = () => false,
): Settings {
  return mapStrings(settings, (text, path, parent) =>
    isAttachmentName(path, parent) && !keeps(text, path) ? blanked(text) : text,
  );
}

/** Settings fit for export. They choose a series by its id or its description, either of which can be a file's name. */
export function settingsWithoutNames(settings: Settings, study: Study): Settings {
  const names = namesIn(study).map((name) => name.toLowerCase());
  const inLowerCase = replacerOf(names);
  const hidden = (text: string): string =>
    inLowerCase(text.toLowerCase()) === text.toLowerCase() ? text : blanked(text);
  const { fieldMap, mask, shim, export: files } = withFileNamesBlanked(settings);
  const roles = Object.fromEntries(Object.entries(fieldMap.roles).map(([key, role]) => [hidden(key), role]));
  return {
    fieldMap: { ...fieldMap, series: fieldMap.series && hidden(fieldMap.series), roles },
    mask: { ...mask, image: mask.image && hidden(mask.image) },
    shim: { ...shim, target: shim.target && hidden(shim.target) },
    export: {
      ...files,
      maxIntensitySeries: files.maxIntensitySeries && hidden(files.maxIntensitySeries),
      folder: undefined,
    },
  };
}
