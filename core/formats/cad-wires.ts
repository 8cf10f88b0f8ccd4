import { InputError } from '../errors.ts';
import { distance, type Vec3, vec3 } from '../image/affine.ts';
import { decodeText, parseNumber } from './text.ts';

const SAME_POINT_MM = 0.001;
const NUMBER = /[-+−]?(\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d+)?/gi;
const NUMBER_WITH_POINT = /[-+−]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/gi;

/** A comma is a decimal one where that leaves three numbers. A title, such as "Loop 1 of 15, rev 2", is no point. */
function pointIn(line: string): Vec3 | undefined {
  if (/[a-z]{3}/i.test(line) && !/x\s*=/i.test(line)) return undefined;
  const coordinates = line.slice(Math.max(0, line.search(/x\s*=/i)));
  const words = [NUMBER, NUMBER_WITH_POINT]
    .map((pattern) => coordinates.match(pattern) ?? [])
    .find(({ length }) => length >= 3);
  return words && vec3((axis) => parseNumber(words[axis]) ?? NaN);
}

/**
 * The closed paths of a file with one point to a line, in mm. A path ends on coming back to its first point. If what
 * follows comes back to that same point, it is another turn of the same path.
 */
export function parseCadWires(bytes: Uint8Array, fileName: string): Vec3[][] {
  const wires: Vec3[][] = [];
  let open: Vec3[] = [];
  let firstLine = 0;
  decodeText(bytes)
    .split('\n')
    .forEach((line, index) => {
      const point = pointIn(line);
      if (!point) return;
      const isAt = (other?: Vec3): boolean => other !== undefined && distance(point, other) <= SAME_POINT_MM;
      const last = wires.at(-1);
      if (open.length === 0) firstLine = index + 1;
      if (open.length > 2 && isAt(open[0])) wires.push(open);
      else if (open.length > 1 && last && isAt(last[0])) last.push(last[0], ...open);
      else return void (isAt(open.at(-1)) || open.push(point));
      open = [];
    });
  if (open.length > 0)
    throw new InputError(
      `Channel ${wires.length} of ${fileName}, from line ${firstLine} on, is an open loop: it never comes back to (${open[0].join(', ')}). End each loop with its first point.`,
    );
  if (wires.length === 0)
    throw new InputError(
      `${fileName} holds no points. Give one to a line, in mm, such as "X = -52.6, Y = 72.4, Z = 145.6".`,
    );
  return wires;
}
