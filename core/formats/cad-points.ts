/** The lines of a file of wires: points, the headings that give their order and unit, and titles. */
import { InputError } from '../errors.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { fieldsOf, LOST_VALUE, separatorOf, withoutComment, withThousandsMark } from './number-rows.ts';
import { parseNumber } from './text.ts';

export const EXAMPLE = '"X = -52.6, Y = 72.4, Z = 145.6"';

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(mm|millimet(er|re)s?)$/i, 1],
  [/^(cm|[cz]entimet(er|re)s?)$/i, 10],
  [/^(m|met(er|re)s?)$/i, 1000],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/i, 0.001],
  [/^(in|inch(es)?)$/i, 25.4],
  [/^(ft|foot|feet)$/i, 304.8],
];
const mmPer = (unit: string): number | undefined => UNITS.find(([name]) => name.test(unit))?.[1];
const wordsOf = (text: string): string[] => text.match(/\p{L}+/gu) ?? [];

/** Such as `X =`, `y:` or `Z (mm) =`. */
const LABEL = /\b([xyz]) *(?:[([](\p{L}+)[)\]] *)?[=:]/iu;
const NEXT_COLUMN = /[,;\t] *"?[a-z]/i;
/** Such as "Units: cm", "in cm" or "(cm)", but not the size in "a loop of 5 cm". */
const STATED_UNIT = /(?:\bunits?\b\W{1,5}(?:(?:are|is|in|of) ){0,2}|\bin |[([](?=\p{L}+[)\]]))(\p{L}+)/giu;
const OF_POINTS = /\b(units?|[ck]oord\p{L}*|points|positions|values|dimensions|lengths|all|xyz|z)\b/iu;

/** The mm in the unit that a title gives to the points. That of "Diameter (cm)" is not theirs. */
function unitIn(title: string): number | undefined {
  const words = wordsOf(title);
  if (words.every(mmPer) && !/\d/.test(title)) return mmPer(words.at(0) ?? '');
  if (!OF_POINTS.test(title)) return undefined;
  return [...title.matchAll(STATED_UNIT)].map(([, unit]) => mmPer(unit)).find(Boolean);
}

/** Where x, y and z stand in a row, and the mm in one unit of each where their headings give that. */
interface Columns {
  readonly count: number;
  readonly indices: Vec3;
  readonly mmPerUnit: readonly (number | undefined)[];
}

type Refuse = (cause: string) => InputError;

const isNumber = (field: string): boolean => parseNumber(field) !== undefined;

/** Without the brackets around a point, or a "mm" after a number. */
function cellsOf(line: string): string[] {
  const row = line
    .replace(/(?<=[\d.]) ?mm\b/gi, '')
    .replace(/^[([]+(?=[-+.\d ])([^()[\]]*)[)\]]+/, '$1')
    .trim();
  // A remark does not tell what parts the numbers.
  const numbers = /^[-+\d.,;\s"eE]*[\d"]/.exec(row)?.[0] ?? '';
  // Where commas could be of either kind, only one reading can give three numbers.
  const separator = separatorOf([/\d[,;\s"]+[-+.\d]/.test(numbers) ? numbers : row]);
  return fieldsOf(row, separator ?? (/,\s/.test(numbers) ? /,\s+/ : /,/));
}

/** From headings such as `z,y,x`, `Point;X (cm);Y (cm);Z (cm)` or `pos_x pos_y pos_z`. */
function columnsIn(line: string, refuse: Refuse): Columns | undefined {
  const text = line.replace(/^[#%/\s]+/, '').replace(/^\p{L}+( \p{L}+)?: ?/u, '');
  const cells = cellsOf(/[,;\t]/.test(text) ? text : text.replace(/ (?=[([])/g, ''));
  if (cells.some((cell) => isNumber(cell) || /[=:] *[-+.]?\d/.test(cell))) return undefined;
  const headings = cells.map(headingOf);
  const [x, y, z] = [...'xyz'].map((axis) => headings.filter((heading) => heading.axis === axis));
  const named = [x, y, z].flatMap((ofAxis) => ofAxis.at(0) ?? []);
  // The three are worded alike, as the parts of "z along the bore, x to the left, y up" are not.
  if (named.length < 3 || named.some(({ rest }) => rest !== named[0].rest)) return undefined;
  if (x.length + y.length + z.length > 3) throw refuse('which names an axis twice. Keep one column for each');
  return {
    count: cells.length,
    indices: vec3((axis) => headings.indexOf(named[axis])),
    mmPerUnit: named.map(({ unit }) => (unit === undefined ? undefined : scaleOf(unit, refuse))),
  };
}

/** The axis that a column's heading names, its unit, and its other words. */
function headingOf(cell: string): { axis?: string; unit?: string; rest: string } {
  const spaced = cell.replace(/(?<=\p{Ll})(?=[XYZ]\b)|(?<=\b[XYZ])(?=\p{Lu}\p{Ll})/gu, ' ');
  const words = wordsOf(spaced.toLowerCase());
  const axis = words.find((word) => /^[xyz]$/.test(word));
  const bracketed = /[([] ?(\p{L}+) ?[)\]]/u.exec(cell.toLowerCase())?.[1];
  const unit = bracketed ?? words.slice(-1).find(mmPer);
  return { axis, unit, rest: words.filter((word) => ![axis, unit, 'in'].includes(word)).join() };
}

function scaleOf(unit: string, refuse: Refuse): number {
  const mm = mmPer(unit);
  if (mm === undefined) throw refuse(`but "${unit}" is no unit of length. Use mm, cm, m or in`);
  return mm;
}

/** Each axis' number as it is written, and its unit, in a line such as the example. */
function labelledIn(line: string): { text: string; unit?: string }[] | undefined {
  const parts: (string | undefined)[] = line.split(LABEL).slice(1);
  if (parts.length === 0) return undefined;
  return [...'xyz'].map((axis) => {
    const places = parts.flatMap((part, n) => (n % 3 === 0 && part?.toLowerCase() === axis ? n : []));
    const text = places
      .map((n) => parts[n + 2]?.split(NEXT_COLUMN)[0].replace(/mm\b|["()[\]]/gi, ' '))
      .join(' ')
      .split(/[\s;]+|,(?!\d)/)
      .filter(Boolean)
      .join(' ');
    return { text, unit: parts[places[0] + 1] };
  });
}

/**
 * Between loops, a title is any line without two numbers side by side, such as "Loop 1 of 15". Within a loop, where
 * passing over a damaged point would cut a corner, it is only plain words with one number at most.
 */
function isTitle(line: string, cells: readonly string[], isWithinLoop: boolean): boolean {
  if (cells.some((cell) => LOST_VALUE.test(cell))) return false;
  if (isWithinLoop) return /^"?\p{L}[^,;\t\d]*\d*[^,;\t\d]*[,;\t]*$/u.test(line);
  return !cells.some((cell, n) => isNumber(cell) && isNumber(cells[n + 1] ?? ''));
}

/** Words after the three numbers are a remark. A unit, or one more number, is not. */
function isRemark(first: string): boolean {
  const unit = first.replace(/[()[\]]/g, '');
  return /^[(%/! ]*\p{L}/u.test(first) && (mmPer(unit) ?? 1) === 1 && !/^e[-+]?\d/i.test(first);
}

/**
 * Reads a file's lines in turn, and gives each point in mm. A line that is nearly a point is refused: passing over it,
 * or over a sign or a unit in it, would bend the wire.
 */
export function pointReader(): (line: string, place: string, isWithinLoop: boolean) => Vec3 | undefined {
  let columns: Columns | undefined;
  let mmPerUnit = 1;

  const coordinatesIn = (cells: readonly string[]): string[] => {
    // Without headings, the table starts at its first column that is not empty.
    const first = Math.max(0, cells.findIndex(Boolean));
    const { count, indices } = columns ?? { count: first + 3, indices: [first, first + 1, first + 2] };
    const fits = cells.length <= count || isRemark(cells[count]);
    return fits ? indices.map((index) => cells.at(index) ?? '') : [];
  };

  return (written, place, isWithinLoop) => {
    const refuse: Refuse = (cause) =>
      new InputError(`${place} is "${written.trim().slice(0, 60)}", ${cause}.`);
    const line = withoutComment(written.replace(/^\s*(%|\/\/).*/, ''));
    const labelled = labelledIn(line);
    const cells = cellsOf(line);
    const texts = labelled?.map(({ text }) => text) ?? coordinatesIn(cells);
    const values = texts.flatMap((text) => parseNumber(text) ?? []);
    if (values.length === 3) {
      const hasBothMarks = [',', '.'].every((mark) => texts.some((text) => text.includes(mark)));
      const doubtful = hasBothMarks && withThousandsMark(texts, [',', '.']);
      if (doubtful) throw refuse(`where "${doubtful}" may have a mark between thousands. Write it without`);
      return vec3((axis) => {
        const unit = labelled?.[axis].unit;
        return values[axis] * (unit ? scaleOf(unit, refuse) : (columns?.mmPerUnit[axis] ?? mmPerUnit));
      });
    }
    const headings = columnsIn(written.trim(), refuse);
    if (!headings && cells.length > 0 && (labelled || !isTitle(line, cells, isWithinLoop)))
      throw refuse(
        `which is no point. Give three numbers in mm, such as ${EXAMPLE}, or head the columns x, y and z. Start a remark with #`,
      );
    columns = headings ?? columns;
    if (!isWithinLoop) mmPerUnit = unitIn(written) ?? mmPerUnit;
    return undefined;
  };
}
