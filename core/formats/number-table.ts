import { InputError } from '../errors.ts';
import { counted } from '../lists.ts';
import { checkLimit } from './input-limits.ts';
import { fieldsOf, LOST_VALUE, separatorOf, withoutComment, withThousandsMark } from './number-rows.ts';
import { decodeNumericText, parseNumber } from './text.ts';

/** A first row that is damaged data is no title: passing over it would shift every slice. */
function isTitle(fields: readonly string[]): boolean {
  const isLikeAValue = (field: string): boolean =>
    LOST_VALUE.test(field) ||
    /^(?:[-+(] ?)?\.?\p{Nd}/u.test(field) ||
    (/\d/.test(field) && !/\p{L}/u.test(field));
  return !fields.some(isLikeAValue) && !(fields.length > 1 && fields.every((field) => /\d\.\d/.test(field)));
}

/**
 * A table of shim values. Commas separate the fields, as ShimDesk writes them; a spreadsheet's semicolons or tabs, with
 * decimal commas, read the same. Blank rows, comments (#) and lines of titles above the numbers are passed over.
 */
export function parseNumberTable(bytes: Uint8Array, fileName: string): number[][] {
  const lines = decodeNumericText(bytes, fileName)
    .split('\n')
    .map((text, index) => ({ text: withoutComment(text), number: index + 1 }))
    .filter(({ text }) => /[^\s,;"]/.test(text));
  const body = lines.filter(({ text }) => /^"?\s*[-+.\d]/.test(text)).map(({ text }) => text);
  const separator = separatorOf(body);
  if (!separator)
    throw new InputError(
      `In ${fileName}, "${body.find((line) => /\d,\d/.test(line))?.slice(0, 40)}" could have decimal commas or be whole numbers between commas. ` +
        'Write the numbers with a decimal point.',
    );

  const rows: number[][] = [];
  const written: string[] = [];
  for (const { text, number } of lines) {
    const fields = fieldsOf(text, separator);
    const values = fields.map(parseNumber);
    if (rows.length === 0 && isTitle(fields)) continue;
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
    written.push(...fields);
  }
  if (rows.length === 0)
    throw new InputError(
      `${fileName} holds no numbers. Choose a file with one row of comma-separated values for each slice.`,
    );
  const isPointInDoubt = separator.test(';') || written.some((text) => text.includes(','));
  const doubtful = withThousandsMark(written, isPointInDoubt ? [',', '.'] : []);
  if (doubtful)
    throw new InputError(
      `In ${fileName}, "${doubtful}" could have a decimal mark or one between thousands. Write it without the mark, or with a fourth decimal.`,
    );
  return rows;
}
