/** What the readers of rows of numbers share: comments, lost values, and what a comma means. */

/** A spreadsheet's errors, such as #DIV/0! and #N/A, start like a comment but stand for a lost value. */
const COMMENT = /(?<!#)#(?![\p{Lu}/0¡]+[!?]|N\/?[AVD]\b|#+\s*([,;\t"]|$)).*/u;

/** What programs write in place of a number. */
export const LOST_VALUE = /^(?:[-+(] ?)?(nan\b|inf(inity)?\b|n\/?a$|none$|null$|err:\d|#)/i;

export const withoutComment = (line: string): string => line.replace(COMMENT, '').trim();

/** No whole number is written as -0 or 05, and six decimals are what coefficient files have. */
const ONLY_DECIMAL = /-0,\d|\d,0\d|\d,\d{6}(?!\d)/;

const ONE_DECIMAL_COMMA = /^[-+]?\d+,\d+(e[-+]?\d+)?$/i;

/**
 * What parts the fields of some rows. A comma does, unless something else stands between the numbers. Undefined if the
 * rows show signs of decimal commas that cannot be told from those between the values.
 */
export function separatorOf(rows: readonly string[]): RegExp | undefined {
  const unquoted = rows.map((row) => withoutEnd(row.replace(/"[^"]*"/g, '""')));
  const any = (pattern: RegExp): boolean => unquoted.some((row) => pattern.test(row));
  if (any(/;/)) return /;/;
  if (any(/[^,\s] *\t/)) return /\t/;
  if (!any(/,/)) return /\s+/;
  if (any(/\./) || !any(/\d,\d/)) return /,/;
  if (!any(/,\s/) && any(/\d\s+[-+\d]/)) return /\s+/;
  if (any(ONLY_DECIMAL)) return any(/,\s/) ? /,\s+/ : undefined;
  const isAllPairs = unquoted.every((row) =>
    row.split(/,\s+/).every((field) => ONE_DECIMAL_COMMA.test(field)),
  );
  return isAllPairs ? undefined : /,/;
}

/** A row may end in separators, of any kind. */
function withoutEnd(row: string): string {
  let end = row.length;
  while (end > 0 && /[\s,;]/.test(row[end - 1])) end--;
  return row.slice(0, end);
}

/** Without their quotes. Empty fields at the end are dropped; one in the middle would shift the columns, and is kept. */
export function fieldsOf(row: string, separator: RegExp): string[] {
  const quoted: string[] = [];
  const fields = withoutEnd(row)
    .replace(/"([^"]*)"/g, (_, text: string) => (quoted.push(text), '""'))
    .split(separator);
  let next = 0;
  const plain = fields.map((field) => field.replaceAll('""', () => quoted[next++]).trim());
  return plain.slice(0, plain.findLastIndex((field) => field !== '') + 1);
}

/**
 * A number such as 2,000 whose mark may part thousands: the other numbers never have that mark before decimals.
 *
 * @param marks those that are in doubt
 */
export function withThousandsMark(numbers: readonly string[], marks: readonly string[]): string | undefined {
  const isGrouped = (text: string): boolean => /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
  return marks
    .map((mark) => numbers.filter((text) => text.includes(mark)))
    .find((own) => own.length > 0 && own.length < numbers.length && own.every(isGrouped))?.[0];
}
