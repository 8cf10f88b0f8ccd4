import { invert, transformPoints, voxelSizeMm } from '../../image/affine.ts';
import { valueNear } from '../../image/regrid.ts';
import type { Volume } from '../../image/volume.ts';
import { shapeOf, type Surface } from './surface.ts';

/** The surface is stiff where it bends more sharply than the first radius, and limp where less than the second. */
const BEND_MM = [3.3, 10];
const LEAST_STIFFNESS = 0.15;
/** How far past the edge of the image the brain is taken to go on, so that a slab's rim is not rounded off. */
const BEYOND_MM = 14;
/** No brain is this much brighter than its surroundings. The fat of the scalp is, even where the skull is too thin to see. */
export const FAT = 1.8;
/** Where each vertex looks for fat, along its normal: in mm, beneath the surface and then above it. */
const LOOKS_MM = { from: -6, to: 3, step: 1.5 };

interface Swelling {
  /** The darkest that brain can be, at a place from back to front and a height. */
  readonly darkestAt: (yMm: number, zMm: number) => number;
  /** How far beneath itself a vertex looks for bone. A long look draws back what has slipped through a gap in it. */
  readonly depthMm: number;
  readonly steps: number;
}

/** For each vertex, the image at a distance along its normal; NaN where that is further outside the image than `beyondMm`. */
export function probeOf(
  surface: Surface,
  normals: Float64Array,
  image: Volume,
  beyondMm: number,
): (vertex: number, alongMm: number) => number {
  const toIndex = invert(image.affine);
  const from = transformPoints(toIndex, surface.points);
  const to = transformPoints(
    toIndex,
    surface.points.map((value, at) => value + normals[at]),
  );
  const [reachX, reachY, reachZ] = voxelSizeMm(image.affine).map(
    (sizeMm, axis) => image.shape[axis] / 2 + beyondMm / sizeMm,
  );
  const [midX, midY, midZ] = image.shape.map((length) => (length - 1) / 2);
  return (vertex, alongMm) => {
    const at = 3 * vertex;
    const x = from[at] + alongMm * (to[at] - from[at]);
    const y = from[at + 1] + alongMm * (to[at + 1] - from[at + 1]);
    const z = from[at + 2] + alongMm * (to[at + 2] - from[at + 2]);
    return Math.abs(x - midX) > reachX || Math.abs(y - midY) > reachY || Math.abs(z - midZ) > reachZ
      ? NaN
      : valueNear(image, x, y, z);
  };
}

/**
 * Moves each vertex outwards while all beneath it is as bright as brain and no fat is near, and inwards otherwise.
 * Each step also evens out the vertices, and smooths the surface where it bends sharply.
 *
 * @param image 1 in typical brain
 */
export function swollen(start: Surface, image: Volume, { darkestAt, depthMm, steps }: Swelling): Surface {
  const surface = { ...start, points: start.points.slice() };
  const { points } = surface;
  const [sharp, gentle] = BEND_MM.map((radiusMm) => 1 / radiusMm);
  for (let step = 0; step < steps; step++) {
    const { normals, pulls, edge } = shapeOf(surface);
    const probe = probeOf(surface, normals, image, BEYOND_MM);
    for (let vertex = 0, at = 0; at < points.length; vertex++, at += 3) {
      let darkest = 1;
      let brightest = 0;
      for (let alongMm = LOOKS_MM.from; alongMm <= LOOKS_MM.to; alongMm += LOOKS_MM.step) {
        const value = probe(vertex, alongMm) || 0;
        if (alongMm <= 0 && value < darkest) darkest = value;
        if (value > brightest) brightest = value;
      }
      for (let alongMm = -depthMm; alongMm < LOOKS_MM.from; alongMm += 2 * LOOKS_MM.step)
        darkest = Math.min(darkest, probe(vertex, alongMm) || 0);
      const outwards =
        0.4 *
        edge *
        Math.max(-0.3, Math.min(darkest - darkestAt(points[at + 1], points[at + 2]), (FAT - brightest) / 2));
      const bulge =
        pulls[at] * normals[at] + pulls[at + 1] * normals[at + 1] + pulls[at + 2] * normals[at + 2];
      const curvature = (2 * Math.abs(bulge)) / edge ** 2;
      const stiffness = Math.max(
        LEAST_STIFFNESS,
        (1 + Math.tanh((6 * (curvature - (sharp + gentle) / 2)) / (sharp - gentle))) / 2,
      );
      for (let axis = at; axis < at + 3; axis++)
        points[axis] +=
          (pulls[axis] - bulge * normals[axis]) / 2 + (stiffness * bulge + outwards) * normals[axis];
    }
  }
  return surface;
}
