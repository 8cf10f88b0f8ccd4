/** What an import passes over, and how it says so. */
import { discreetFileName, partsOf, safeFileName } from '../formats/file-names.ts';
import { counted, groupBy, inWords } from '../lists.ts';
import { type Notice, notice } from '../notice.ts';

const DENIED = 'permission is denied. If scans are missing, change the permissions';

const CAUSES = {
  system: 'system folders are not searched',
  dangling: 'a link to something that is not there. If scans are missing, connect their drive',
  ELOOP: 'a link that leads back to itself',
  archivedLink: 'links in an archive are not followed',
  encrypted: 'locked with a password. If scans are missing, unpack the zip and choose the folder',
  otherArchive: 'only .zip, .tar, .tar.gz and .tgz archives are read. Unpack any other that holds scans',
  unfinished: 'not yet copied to the end. If it holds scans, wait for it or copy it again',
  watchedArchive: 'archives are not opened here. To use one, choose it on the import step',
  notCopied: 'locked, unreadable or still being copied. If scans are missing, choose the folder again',
  tooLarge: 'too large to read',
  EACCES: DENIED,
  EPERM: DENIED,
  EBUSY: 'in use by another program. If scans are missing, close that one',
  ENOENT: 'removed while the folder was being read',
};

export type Stray = { readonly name: string } & (
  | { /** One of ours, or the system's error code. */ readonly cause: keyof typeof CAUSES | (string & {}) }
  | {
      /** Why an archive was refused. It calls the archive by `name`. */ readonly refusal: string;
      /** The path in it that the refusal may name. */ readonly entry?: string;
    }
);

const MOST_NOTES = 10;

/**
 * A note for each cause, and for each archive. Sessions keep notes, so they leave out the folders above an item.
 *
 * @param secrets words to leave out of its name too, such as the patient's
 */
export function notesOn(strays: readonly Stray[], secrets: readonly string[] = []): Notice[] {
  const causes: Readonly<Record<string, string | undefined>> = CAUSES;
  const shown = (stray: Stray): string => shownName(stray, secrets);
  const groups = [...groupBy(strays, (stray) => ('cause' in stray ? stray.cause : stray.refusal)).values()];
  const messages = groups.slice(0, MOST_NOTES).map((group) => {
    const [first] = group;
    return 'cause' in first
      ? `Passed over ${inWords(group.map(shown), 5)}: ${causes[first.cause] ?? `reading failed (${first.cause})`}.`
      : `Passed over: ${first.refusal.replaceAll(first.name, () => shown(first))}`;
  });
  const more = groups.slice(MOST_NOTES).flat().length;
  if (more > 0) messages.push(`Passed over ${counted(more, 'more item')} that cannot be read.`);
  return messages.map((message) => notice('passed-over', message));
}

const shownName = ({ name }: Stray, secrets: readonly string[]): string =>
  withoutWords(discreetFileName(name), secrets);

/** The names of files and folders that the notes can hold. */
export function namesInNotes(strays: readonly Stray[], secrets: readonly string[]): string[] {
  return strays.flatMap((stray) => {
    const parts = partsOf(('entry' in stray && stray.entry) || '');
    return [shownName(stray, secrets), ...parts, ...parts.map(safeFileName), ...parts.map(discreetFileName)];
  });
}

function withoutWords(name: string, words: readonly string[]): string {
  return words
    .toSorted((a, b) => b.length - a.length)
    .map((word) => word.replace(/[^\p{L}\p{N}]/gu, '.'))
    .reduce(
      // A short word would be found inside ordinary ones.
      (rest, word) =>
        rest.replace(new RegExp(word.length > 3 ? word : `(?<![a-z\\d])${word}(?![a-z])`, 'giu'), '…'),
      name,
    );
}
