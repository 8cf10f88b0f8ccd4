import { InputError } from '../errors.ts';
import { distance, type Vec3, vec3 } from '../image/affine.ts';
import { checkLimit } from './input-limits.ts';
import { decodeNumericText, parseNumber } from './text.ts';

const SAME_POINT_MM = 0.001;
const EXAMPLE = '"X = -52.6, Y = 72.4, Z = 145.6"';
/** Such as `X =`, `y:` or `Z (mm) =`. */
const LABEL = /\b([xyz]) *(?:[([]mm[)\]] *)?[=:]/i;
const NEXT_COLUMN = /[,;\t] *"?[a-z]/i;
const TITLE_WORD = /\b(?!nan\b|inf\b|infinity\b)[a-z]{3}|^[#%]/i;

const fieldsOf = (text: string, separator: RegExp): string[] =>
  text
    .split(separator)
    .map((field) => field.replace(/^,|,$/g, ''))
    .filter(Boolean);

/** The coordinates as they are written, in the order x, y, z. Undefined for a title, such as "Loop 1 of 15" or "Ch 2". */
function coordinatesIn(line: string): string[] | undefined {
  const bare = (text: string): string => text.replace(/mm\b|["()[\]]/gi, ' ').trim();
  const [, ...labelled] = line.split(LABEL);
  if (labelled.length > 0) {
    const after = (axis: string): string[] =>
      labelled.flatMap((part, n) =>
        n % 2 === 0 && part.toLowerCase() === axis ? labelled[n + 1].split(NEXT_COLUMN)[0] : [],
      );
    return [...'xyz'].map((axis) => fieldsOf(bare(after(axis).join(' ')), /[\s;]+|,(?!\d)/).join(' '));
  }
  if (TITLE_WORD.test(line) || !/\d[\s,;]/.test(line)) return undefined;
  // A comma is a decimal one where something else stands between the numbers.
  const fields = fieldsOf(bare(line), /[\s;]+/);
  return fields.length > 1 ? fields : fieldsOf(bare(line), /,/);
}

/** A line that is nearly a point is refused: passing over it, or over a sign or a unit in it, would bend the wire. */
function pointIn(line: string, place: string): Vec3 | undefined {
  const coordinates = coordinatesIn(line.replace(/(?<=.)#.*/, '').trim())?.map(parseNumber);
  if (!coordinates) return undefined;
  if (coordinates.length === 3 && coordinates.every((mm) => mm !== undefined))
    return vec3((axis) => coordinates[axis]);
  throw new InputError(
    `${place} is "${line.trim().slice(0, 60)}", which is no point. Give three numbers in mm, such as ${EXAMPLE}.`,
  );
}

/**
 * The closed paths of a file with one point to a line, in mm. A path ends on coming back to its first point. If what
 * follows comes back to that same point, it is another turn of the same path.
 */
export function parseCadWires(bytes: Uint8Array, fileName: string): Vec3[][] {
  const wires: Vec3[][] = [];
  let open: Vec3[] = [];
  let firstLine = 0;
  decodeNumericText(bytes, fileName)
    .split('\n')
    .forEach((line, index) => {
      const point = pointIn(line, `Line ${index + 1} of ${fileName}`);
      if (!point) return;
      const isAt = (other?: Vec3): boolean => other !== undefined && distance(point, other) <= SAME_POINT_MM;
      const last = wires.at(-1);
      if (open.length === 0) firstLine = index + 1;
      if (open.length > 2 && isAt(open[0])) wires.push(open);
      else if (open.length > 1 && last && isAt(last[0]))
        for (const next of [last[0], ...open]) last.push(next);
      else return void (isAt(open.at(-1)) || open.push(point));
      checkLimit('channels', wires.length, fileName);
      open = [];
    });
  if (open.length > 0)
    throw new InputError(
      `Channel ${wires.length} of ${fileName}, from line ${firstLine} on, is an open loop: it never comes back to (${open[0].join(', ')}). End each loop with its first point.`,
    );
  if (wires.length === 0)
    throw new InputError(`${fileName} holds no points. Give one to a line, in mm, such as ${EXAMPLE}.`);
  return wires;
}
