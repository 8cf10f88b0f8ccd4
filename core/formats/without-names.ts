/** Takes the names of files and folders out of what is stored or exported. See name-words.ts for what is left of them. */
import { blanked, privateWordsIn } from './name-words.ts';
import type { Sidecar } from './sidecar.ts';

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** A function that replaces each of some names, wherever it stands whole in a text. */
export function replacerOf(
  names: readonly string[],
  replace: (name: string) => string = blanked,
): (text: string) => string {
  const wanted = names.filter((name) => privateWordsIn(name).length > 0).sort((a, b) => b.length - a.length);
  if (wanted.length === 0) return (text) => text;
  const pattern = new RegExp(
    `(?<![\\p{L}\\p{N}])(?:${wanted.map(escaped).join('|')})(?![\\p{L}\\p{N}])`,
    'gu',
  );
  return (text) => text.replace(pattern, (name) => replace(name));
}

type Parent = Readonly<Record<string, unknown>>;

/** A copy of plain data with other strings. Bytes and voxels are left as they are. */
export function mapStrings<Value>(
  value: Value,
  change: (text: string, path: readonly string[], parent: Parent) => string,
): Value {
  const mapped = (part: unknown, path: readonly string[], parent: Parent): unknown => {
    if (typeof part === 'string') return change(part, path, parent);
    if (Array.isArray(part))
      return part.map((item: unknown) => (typeof item === 'number' ? item : mapped(item, path, parent)));
    if (typeof part !== 'object' || part === null || ArrayBuffer.isView(part)) return part;
    const entries = Object.entries(part).map(([key, item]) => [
      key,
      mapped(item, [...path, key], part as Parent),
    ]);
    return Object.fromEntries(entries) as unknown;
  };
  return mapped(value, [], {}) as Value;
}

/** Blanks some names in all sentences of a value. A lone word may be a keyword that a file happens to be named like. */
export function withoutNames<Value>(value: Value, names: readonly string[]): Value {
  const [inSentence, inWord] = [replacerOf(names), replacerOf(names.filter((name) => /[./\\]/.test(name)))];
  return mapStrings(value, (text) => (/\s/.test(text) ? inSentence(text) : inWord(text)));
}

/** BIDS and other programs name related files in a sidecar, as in `IntendedFor` and `Sources`. */
export function withoutFileNames(sidecar: Sidecar): Sidecar {
  return mapStrings(sidecar, (text) => (/\.(nii|json|dcm|ima)(\.gz)?$/i.test(text) ? blanked(text) : text));
}
