import { basename, dirname, sep } from 'node:path';
import { niftiStem } from '../formats/file-names.ts';
import type { Sidecar } from '../formats/sidecar.ts';
import { parseJsonObject } from '../formats/text.ts';
import { readTextBytes } from './files.ts';
import type { InputFile } from './find-inputs.ts';
import { readSidecar } from './scans.ts';

const JSON_EXTENSION = /\.json$/i;

/**
 * An image's sidecar with what it inherits. In BIDS, a JSON file in the same or a higher folder applies to every
 * image with its suffix and all its entities, and the nearer file wins.
 */
export function inheritedSidecar(image: InputFile, files: readonly InputFile[]): Sidecar {
  const parts = niftiStem(basename(image.path)).split('_');
  const applies = ({ path }: InputFile): boolean => {
    if (!JSON_EXTENSION.test(path) || !image.path.startsWith(dirname(path) + sep)) return false;
    const own = basename(path).replace(JSON_EXTENSION, '').split('_');
    return own.at(-1) === parts.at(-1) && own.every((part) => parts.includes(part));
  };
  const ancestors = parts[0].startsWith('sub-')
    ? files.filter(applies).sort((a, b) => a.path.length - b.path.length)
    : [];
  const sidecars = [
    ...ancestors.map(({ path, name }) => parseJsonObject(readTextBytes(path), name)),
    readSidecar(image.path) ?? {},
  ];
  return Object.fromEntries(sidecars.flatMap((sidecar) => Object.entries(sidecar)));
}
