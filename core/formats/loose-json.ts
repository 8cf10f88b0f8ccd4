/** From JSON as people, Python and dcm2niix write it to JSON as the standard has it. Every line keeps its number. */
import { checkLimit } from './input-limits.ts';

/** One that is never closed ends with the file, or the search would start over at each of its quotes. */
const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"?`;
const STRING_OR_COMMENT = new RegExp(String.raw`${STRING}|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)`, 'g');
const STRING_OR_TOKEN = new RegExp(
  String.raw`${STRING}|-?Infinity|NaN|-?\b(?:nan|inf)\b|None|True|False|,(?=\s*[\]}])|[\u00a0\u2212]`,
  'g',
);
const STRING_COMMENT_OR_BRACKET = new RegExp(String.raw`${STRING_OR_COMMENT.source}|[[\]{}]`, 'g');
const TITLE = /^[^"[{]*\n(?=[ \t]*\{)/;

/** NaN becomes text, so that it cannot pass for "no limit". */
const STANDARD_FORMS: Readonly<Record<string, string | undefined>> = {
  Infinity: 'null',
  '-Infinity': 'null',
  NaN: '"NaN"',
  nan: '"NaN"',
  '-nan': '"NaN"',
  inf: 'null',
  '-inf': 'null',
  None: 'null',
  True: 'true',
  False: 'false',
  ',': '',
  '\u00a0': ' ',
  '\u2212': '-',
};

/** dcm2niix leaves control characters as they are, and writes a tab as `\9`. A line break stays: it shows a missing quote. */
const standardString = (token: string): string =>
  token.replace(/\\.|[^\P{Cc}\n]/gu, (part) =>
    part === '\\9' ? '\\t' : part.length > 1 ? part : JSON.stringify(part).slice(1, -1),
  );

const lineBreaksOf = (text: string): string => text.replace(/[^\n]/g, '');

function checkNesting(text: string, fileName: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(STRING_COMMENT_OR_BRACKET)) {
    if (token === '[' || token === '{') checkLimit('nesting', ++depth, fileName);
    if (token === ']' || token === '}') depth--;
  }
}

export function standardJson(text: string, fileName: string): string {
  checkNesting(text, fileName);
  return text
    .replace(STRING_OR_COMMENT, (token) => (token.startsWith('"') ? token : lineBreaksOf(token)))
    .replace(TITLE, lineBreaksOf)
    .replace(STRING_OR_TOKEN, (token) =>
      token.startsWith('"') ? standardString(token) : (STANDARD_FORMS[token] ?? token),
    );
}

const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/[{,]\s*['\u2018\u201c\u201e]/, 'Put keys and text in straight double quotes'],
  [/[^\\]\\[^"\\/bfnrtu]/, 'Write the backslashes of a path as / or \\\\'],
  [/:\s*-?\d+,\d/, 'Write numbers with a decimal point, not a comma'],
];

/** What to do about text that is still no JSON. */
export function jsonRemedy(text: string): string {
  const slip = SLIPS.find(([pattern]) => pattern.test(text))?.[1];
  return (
    slip ?? (text.trimEnd().endsWith('}') ? 'Mend it in a text editor' : 'If it is cut off, copy it again')
  );
}
