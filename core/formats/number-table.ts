import { InputError } from '../errors.ts';
import { counted } from '../lists.ts';
import { checkLimit } from './input-limits.ts';
import { decodeNumericText, parseNumber } from './text.ts';

/** A spreadsheet's errors, such as #DIV/0! and #N/A, start like a comment but stand for a lost value. */
const COMMENT = /(?<!#)#(?![\p{Lu}/0]+[!?]|N\/?[AV]\b|#+\s*([,;\t]|$)).*/u;
/** A first row of these is damaged data. Passing over it as a title would shift every slice. */
const LIKE_A_VALUE = /^(?:[-+(] ?)?(nan\b|inf(inity)?\b|n\/?a$|none$|null$|#|\.?\p{Nd})/iu;

/**
 * A table of shim values. Commas separate the fields, as ShimDesk writes them; a spreadsheet's semicolons or tabs, with
 * decimal commas, read the same. Blank rows, comments (#) and lines of titles above the numbers are passed over.
 */
export function parseNumberTable(bytes: Uint8Array, fileName: string): number[][] {
  const lines = decodeNumericText(bytes, fileName)
    .split('\n')
    .map((text, index) => ({ text: text.replace(COMMENT, '').trim(), number: index + 1 }))
    .filter(({ text }) => /[^\s,;"]/.test(text));
  const body = lines.filter(({ text }) => /^"?\s*[-+.\d]/.test(text)).map(({ text }) => text);
  const separator = separatorOf(body, fileName);

  const rows: number[][] = [];
  for (const { text, number } of lines) {
    const fields = splitFields(text, separator);
    const values = fields.map(parseNumber);
    if (
      rows.length === 0 &&
      values.every((value, column) => value === undefined && !LIKE_A_VALUE.test(fields[column]))
    )
      continue;
    if (!values.every((value) => value !== undefined)) {
      const field = fields[values.indexOf(undefined)];
      throw new InputError(
        `Line ${number} of ${fileName} has ${field ? `"${field}"` : 'an empty field'} where a number belongs. Correct that line.`,
      );
    }
    if (rows.length > 0 && values.length !== rows[0].length) {
      throw new InputError(
        `Line ${number} of ${fileName} has ${counted(values.length, 'value')}, but the first row has ${rows[0].length}. Give every row the same number.`,
      );
    }
    checkLimit('channels', values.length, fileName);
    rows.push(values);
  }
  if (rows.length === 0)
    throw new InputError(
      `${fileName} holds no numbers. Choose a file with one row of comma-separated values for each slice.`,
    );
  return rows;
}

function separatorOf(lines: readonly string[], fileName: string): RegExp {
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, '""'));
  const any = (pattern: RegExp): boolean => unquoted.some((line) => pattern.test(line));
  if (any(/;/)) return /;/;
  if (any(/[^,\s] *\t/)) return /\t/;
  if (!any(/,/)) return /\s+/;
  if (any(/\.|\d[eE]/) || !any(/\d,\d/)) return /,/;
  // With no point anywhere, "1,500000, -0,250000" has decimal commas, and so has "1,5 -0,25".
  if (any(/,\s/)) return /,\s+|,$/;
  if (any(/\d\s+[-+\d]/)) return /\s+/;
  if (!any(/,0\d|\d,\d{3}/) && !unquoted.every((line) => /^[^,]+,[^,]+,?$/.test(line))) return /,/;
  throw new InputError(
    `In ${fileName}, "${lines.find((line) => /\d,\d/.test(line))?.slice(0, 40)}" could have decimal commas or be whole numbers between commas. ` +
      'Write the numbers with a decimal point.',
  );
}

/** Empty fields at the end, as after a trailing comma, are dropped. One in the middle would shift channels, and is kept. */
function splitFields(line: string, separator: RegExp): string[] {
  const fields = line
    .replace(/"([^"]*)"/g, (_, quoted: string) => quoted.trim().replace(',', '.'))
    .split(separator)
    .map((field) => field.trim());
  return fields.slice(0, fields.findLastIndex((field) => field !== '') + 1);
}
