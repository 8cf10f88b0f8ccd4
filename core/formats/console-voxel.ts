/** A spectroscopy voxel as a Siemens console shows it, such as `L41.6 P21.6 F5.0, T>C16.9>S3.3, -166, 20x40x20`. */
import { InputError } from '../errors.ts';
import { cross, scaled, type Vec3, vec3 } from '../image/affine.ts';
import type { OrientedBox } from '../image/oriented-box.ts';

const NUMBER = String.raw`[-+]?\d+(?:[.,]\d+)?`;
const PLANES = 'SCT';
/** In DICOM's axes, which run to the left, the back and the head. */
const LETTERS = ['RL', 'AP', 'FH'];

const numberIn = (text = '0'): number => Number(text.replace(',', '.'));
const radOf = (degrees?: string): number => (numberIn(degrees) * Math.PI) / 180;

/** Siemens' phase direction before any rotation in the plane. */
function phaseDirection([sag, cor, tra]: Vec3, plane: number): Vec3 {
  const along: Vec3 = plane === 2 ? [0, tra, -cor] : plane === 1 ? [cor, -sag, 0] : [-cor, sag, 0];
  return scaled(along, 1 / Math.hypot(...along));
}

/** The sizes are right-left, front-back and foot-head, each of the edge that runs most nearly that way. */
export function parseConsoleVoxel(typed: string): Required<OrientedBox> {
  let rest = typed.normalize('NFKC').replaceAll('−', '-').toUpperCase();
  const take = (pattern: string): (string | undefined)[] | undefined => {
    const found = new RegExp(pattern).exec(rest);
    if (found) rest = rest.replace(found[0], ' ');
    return found?.slice(1);
  };
  const tilt = String.raw`\s*>\s*([SCT])[A-Z]*\s*\(?\s*(${NUMBER})\s*\)?`;
  const sizes = take(String.raw`(\d+(?:\.\d+)?)\s*[X×]\s*(\d+(?:\.\d+)?)\s*[X×]\s*(\d+(?:\.\d+)?)(?:\s*MM)?`);
  const [main = 'T', ...tilts] = take(String.raw`\b([SCT])(?:AG|OR|RA)?[A-Z]*(?:${tilt})?(?:${tilt})?`) ?? [];
  const positions = LETTERS.map((letters) => take(String.raw`\b([${letters}])\s*(\d+(?:[.,]\d+)?)`));
  const isCentred = take('ISO[A-Z]*') !== undefined;
  const [rotation] = take(String.raw`(${NUMBER})\s*(?:°|DEG)?`) ?? [];
  const planes = [main, tilts[0], tilts[2]].flatMap((letter) => (letter ? PLANES.indexOf(letter) : []));
  if (
    !sizes?.every(numberIn) ||
    !(isCentred || positions.some(Boolean)) ||
    /[^\s,;]/.test(rest) ||
    new Set(planes).size < planes.length
  )
    throw new InputError(
      `"${typed.slice(0, 80)}" is no voxel. Give its position, any orientation and rotation, and its sizes R-L, A-P and F-H, such as "L41.6 P21.6 F5.0, T>C16.9>S3.3, 10, 20x40x20".`,
    );

  const [first, second] = [radOf(tilts[1]), radOf(tilts[3])];
  const normal = vec3((axis) =>
    axis === planes[0]
      ? Math.cos(first) * Math.cos(second)
      : axis === planes[1]
        ? -Math.sin(first) * Math.cos(second)
        : -Math.sin(second),
  );
  const [phase, turn] = [phaseDirection(normal, planes[0]), radOf(rotation)];
  const turned = vec3((axis) => Math.cos(turn) * phase[axis] - Math.sin(turn) * cross(normal, phase)[axis]);
  const inPlane = [turned, cross(normal, turned)];
  const [near, far] = [0, 1, 2].filter((axis) => axis !== planes[0]);
  if (Math.abs(turned[near]) < Math.abs(turned[far])) inPlane.reverse();
  const inRas = ([x, y, z]: Vec3): Vec3 => [-x, -y, z];
  const edge = (axis: number): Vec3 => inRas(axis === planes[0] ? normal : inPlane[axis === near ? 0 : 1]);
  return {
    centreMm: inRas(
      vec3((axis) => (positions[axis]?.[0] === LETTERS[axis][0] ? -1 : 1) * numberIn(positions[axis]?.[1])),
    ),
    sizeMm: vec3((axis) => numberIn(sizes[axis])),
    axes: [edge(0), edge(1), edge(2)],
  };
}
