/** What typed text can mean as numbers. The browser's locale plays no part. */

/** One meaning of the text. */
export interface Reading {
  readonly values: readonly number[];
  /** Few would mean it, as 4000 by `4.000`. It counts only where it would be a usual value. */
  readonly isUnlikely?: boolean;
}

export interface Context {
  /** It may be typed after a number. */
  readonly unit?: string;
  /** The numbers that the field shows. Written as it writes them, they have one meaning. */
  readonly shown?: readonly number[];
}

const MINUS_SIGNS = /[\u2010-\u2015\u2212\uff0d]/g;
/** The integer part, the mark between its groups, the decimal mark, the fraction and the exponent. */
const NUMBER =
  /^([+-]?)\s*(\d*|[1-9]\d{0,2}([\s'’.,])\d{3}(?:\3\d{3})*)(?:([.,])(\d*|(?:\d{3}[\s'’])+\d{1,3}))?(e[+-]?\d+)?$/i;
const DECIMALS_OR_THOUSANDS = /^[+-]?\s*[1-9]\d{0,2}[.,]\d{3}$/;

/** What a keyboard offers for the signs in units. */
const SPELLINGS: Partial<Record<string, string>> = {
  µ: '[µμu]',
  '×': '[×x]',
  '²': '(?:²|\\^?2)',
  '³': '(?:³|\\^?3)',
};

/** With ASCII minus signs, and without the unit after any number. */
export function plainText(text: string, unit = ''): string {
  const plain = text.replace(MINUS_SIGNS, '-').trim();
  if (unit === '') return plain;
  const spelt = [...unit].map((sign) => SPELLINGS[sign] ?? sign.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'));
  return plain.replace(new RegExp(`(?<=\\d[.,]?)\\s*${spelt.join('')}(?=$|[\\s;,])`, 'gi'), '');
}

/** No reading if the text is no number, and two if its one mark may set off decimals or thousands. */
export function readNumber(text: string, { unit, shown = [] }: Context = {}): Reading[] {
  const plain = plainText(text, unit);
  const match = NUMBER.exec(plain);
  if (!match) return [];
  const [, sign, integer, groupMark, decimalMark, fraction = '', exponent = ''] = match;
  if (integer + fraction === '' || (groupMark && groupMark === decimalMark)) return [];
  const digits = (part: string): string => part.replace(/\D/g, '');
  // Adding zero turns −0 into 0.
  const value = Number(`${sign}${digits(integer)}.${digits(fraction)}${exponent}`) + 0;
  if (!Number.isFinite(value)) return [];
  if (!DECIMALS_OR_THOUSANDS.test(plain) || shown.map(String).includes(plain)) return [{ values: [value] }];
  return [{ values: [value] }, { values: [Number(sign + digits(plain))], isUnlikely: decimalMark === '.' }];
}
