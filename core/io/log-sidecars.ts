import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isInheritedBy } from '../formats/bids-entities.ts';
import { PHYSIO_EXTENSION } from '../formats/physio-log.ts';

/** A recording lies at most in subject, session and data type. */
const BIDS_DEPTH = 3;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort((a, b) => a.length - b.length);
  } catch {
    return [];
  }
}

/** The JSON files that describe a BIDS log, from the data set's root down to the one beside it. A Siemens log has none. */
export function logSidecars(path: string): string[] {
  if (!PHYSIO_EXTENSION.test(path)) return [];
  const stem = basename(path).replace(PHYSIO_EXTENSION, '');
  const folders = [dirname(resolve(path))];
  while (folders.length <= BIDS_DEPTH) folders.unshift(dirname(folders[0]));
  const subject = folders.findLastIndex((folder) => basename(folder) === stem.split('_')[0]);
  return folders.slice(subject > 0 ? subject - 1 : -1).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => /\.json$/i.test(name) && isInheritedBy(name.slice(0, -5), stem))
      .map((name) => join(folder, name)),
  );
}
