import { basename, dirname, sep } from 'node:path';
import { isInheritedBy } from '../formats/bids-entities.ts';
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
  const stem = niftiStem(basename(image.path));
  const applies = ({ path }: InputFile): boolean => {
    if (!JSON_EXTENSION.test(path) || !image.path.startsWith(dirname(path) + sep)) return false;
    return isInheritedBy(basename(path).replace(JSON_EXTENSION, ''), stem);
  };
  const ancestors = stem.startsWith('sub-')
    ? files.filter(applies).sort((a, b) => a.path.length - b.path.length)
    : [];
  const sidecars = [
    ...ancestors.map(({ path, name }) => parseJsonObject(readTextBytes(path), name)),
    readSidecar(image.path) ?? {},
  ];
  return Object.fromEntries(sidecars.flatMap((sidecar) => Object.entries(sidecar)));
}
