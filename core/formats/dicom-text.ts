/** DICOM's character sets, as PS3.3 C.12.1.1.2 lists them and PS3.5 6.1 switches between them. */
import { isUtf8 } from 'node:buffer';

/** The sets for bytes above 127, by ISO-IR number: what follows ESC to call each up, and an encoding that holds it. */
const UPPER_SETS: readonly { number: number; escape: string; encoding: string }[] = [
  { number: 100, escape: '-A', encoding: 'windows-1252' },
  { number: 101, escape: '-B', encoding: 'iso-8859-2' },
  { number: 109, escape: '-C', encoding: 'iso-8859-3' },
  { number: 110, escape: '-D', encoding: 'iso-8859-4' },
  { number: 144, escape: '-L', encoding: 'iso-8859-5' },
  { number: 127, escape: '-G', encoding: 'iso-8859-6' },
  { number: 126, escape: '-F', encoding: 'iso-8859-7' },
  { number: 138, escape: '-H', encoding: 'iso-8859-8' },
  { number: 148, escape: '-M', encoding: 'iso-8859-9' },
  { number: 203, escape: '-b', encoding: 'iso-8859-15' },
  { number: 166, escape: '-T', encoding: 'windows-874' },
  { number: 13, escape: ')I', encoding: 'shift_jis' },
  { number: 149, escape: '$)C', encoding: 'euc-kr' },
  { number: 58, escape: '$)A', encoding: 'gb18030' },
];

/** The sets that take the place of ASCII. EUC-JP holds both sets of kanji, with the top bits set and behind these bytes. */
const KANJI_PREFIXES: Readonly<Record<string, readonly number[] | undefined>> = {
  $B: [],
  '$@': [],
  '$(D': [0x8f],
};

const ESCAPE = '\x1b';
const DESIGNATION = /^(\$?[()-]|\$)[@-~]/;
const UNDECLARED = 'windows-1252';

/** Whether text is printable ASCII, and so the same in every character set. */
export const isPlain = (text: string): boolean => /^[ -~]*$/.test(text);

/**
 * @param characterSets the values of Specific Character Set, (0008,0005)
 * @param delimiters the characters at which the first of those sets holds again
 */
export function decodeDicomText(
  bytes: Uint8Array,
  characterSets: readonly string[],
  delimiters = /[\\\t\n\f\r]/,
): string {
  const terms = characterSets.map((term) => term.toUpperCase().replace(/[^A-Z\d]/g, ''));
  if (terms.some((term) => /IR192$|^UTF8$/.test(term))) return decode(bytes, 'utf-8');
  const [first, ...switched] = Buffer.from(bytes).toString('latin1').split(ESCAPE);
  const declared = terms.map(encodingOf);
  // Korean and Chinese devices often leave out the escape sequence of the only set that they declare.
  let upper = declared.find((encoding) => encoding !== undefined) ?? UNDECLARED;
  let kanjiPrefix: readonly number[] | undefined;
  let result = decodeRun(first, upper);
  for (const part of switched) {
    const escape = DESIGNATION.exec(part)?.[0] ?? '';
    const upperSet = UPPER_SETS.find((set) => set.escape === escape);
    if (upperSet) upper = upperSet.encoding;
    else kanjiPrefix = KANJI_PREFIXES[escape];
    const run = part.slice(escape.length);
    const resetAt = kanjiPrefix ? -1 : run.search(delimiters);
    result += decodeRun(resetAt < 0 ? run : run.slice(0, resetAt), upper, kanjiPrefix);
    if (resetAt >= 0) result += decodeRun(run.slice(resetAt), (upper = declared.at(0) ?? upper));
  }
  return result;
}

function encodingOf(term: string): string | undefined {
  if (/GB(K|18030|2312)$/.test(term)) return 'gb18030';
  return UPPER_SETS.find(({ number }) => term.endsWith(`IR${number}`))?.encoding;
}

/** @param run bytes, a character each, with no escape sequence among them */
function decodeRun(run: string, upper: string, kanjiPrefix?: readonly number[]): string {
  if (kanjiPrefix)
    return run.replace(/([!-~]{2})|[^!-~]+/g, (bytes, pair?: string) =>
      pair
        ? decode(Uint8Array.of(...kanjiPrefix, ...[0, 1].map((n) => pair.charCodeAt(n) | 0x80)), 'euc-jp')
        : decodeRun(bytes, upper),
    );
  const bytes = Buffer.from(run, 'latin1');
  // Anonymisers write UTF-8 without declaring it, and Western text is hardly ever valid UTF-8 by chance.
  return decode(bytes, upper === UNDECLARED && isUtf8(bytes) ? 'utf-8' : upper);
}

function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  // Except as a stream, Node 20 reads Windows-1252 as Latin-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
