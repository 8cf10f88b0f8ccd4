import { InputError } from '../errors.ts';
import { distance, type Vec3 } from '../image/affine.ts';
import { EXAMPLE, pointReader } from './cad-points.ts';
import { checkLimit } from './input-limits.ts';
import { decodeNumericText } from './text.ts';

const SAME_POINT_MM = 0.001;

/**
 * The closed paths of a file with one point to a line, in mm. A path ends on coming back to its first point. If what
 * follows comes back to that same point, it is another turn of the same path.
 */
export function parseCadWires(bytes: Uint8Array, fileName: string): Vec3[][] {
  const wires: Vec3[][] = [];
  let open: Vec3[] = [];
  let firstLine = 0;
  const pointIn = pointReader();
  for (const [index, line] of decodeNumericText(bytes, fileName).split('\n').entries()) {
    const point = pointIn(line, `Line ${index + 1} of ${fileName}`, open.length > 0);
    if (!point) continue;
    const isAt = (other?: Vec3): boolean => other !== undefined && distance(point, other) <= SAME_POINT_MM;
    const last = wires.at(-1);
    if (open.length === 0) firstLine = index + 1;
    if (open.length > 2 && isAt(open[0])) wires.push(open);
    else if (open.length > 1 && last && isAt(last[0])) for (const next of [last[0], ...open]) last.push(next);
    else {
      if (!isAt(open.at(-1))) open.push(point);
      continue;
    }
    checkLimit('channels', wires.length, fileName);
    open = [];
  }
  if (open.length > 0)
    throw new InputError(
      `Channel ${wires.length} of ${fileName}, from line ${firstLine} on, is an open loop: it never comes back to (${open[0].join(', ')}). End each loop with its first point.`,
    );
  if (wires.length === 0)
    throw new InputError(`${fileName} holds no points. Give one to a line, in mm, such as ${EXAMPLE}.`);
  return wires;
}
