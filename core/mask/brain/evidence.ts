/** Whether what the surface found is a brain. */
import { Matrix, solve } from 'ml-matrix';
import { distance, dot, type Vec3, vec3 } from '../../image/affine.ts';
import { extent, quantile } from '../../image/statistics.ts';
import { type Volume, voxelVolumeMl } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import type { Head } from './head.ts';
import { filled, pointOf, shapeOf, type Surface, valuesInside } from './surface.ts';
import { FAT, probeOf } from './swell.ts';
import { textureOf } from './texture.ts';

/** Shares of the vault with a scalp over it: below the first a brain is bare, and above the second it is covered. */
export const SCALP_SHARE = { bare: 0.25, covered: 0.5 };
/** What a brain without a scalp must show. A field map's magnitude has the least contrast, 0.024; phantoms reach 0.013. */
const BARE = { contrast: 0.018, overNoise: 1.15, brightestAround: 0.55, leastMl: 250, offSphereMm: 2.5 };
/** Above this share of the surface facing up, it is a dome. A whole brain has 0.4, and a neck up to 0.1. */
const DOME = 0.2;
/** Brains have 1 or more, and necks about 0.6. */
const LENGTHWISE = 0.8;
/** How far outside the surface its surroundings are looked at. */
const AROUND_MM = 6;

/** Over the vault, the way out of a brain leads through a darker skull and then a brighter scalp, or at least through fat. This is how often it does. */
export function scalpShare(surface: Surface, relative: Volume): number {
  const { normals } = shapeOf(surface);
  const probe = probeOf(surface, normals, relative, 0);
  const profiles = range(normals.length / 3)
    .filter((vertex) => normals[3 * vertex + 2] > -0.2)
    .map((vertex) =>
      range(18)
        .map((step) => probe(vertex, 1.5 * step - 4.5))
        .filter((value) => !Number.isNaN(value)),
    )
    .filter((profile) => profile.length > 11);
  const hasScalp = (profile: readonly number[]): boolean =>
    profile
      .slice(0, 11)
      .some(
        (dip, at) =>
          dip < 0.85 * Math.max(...profile.slice(0, at)) &&
          Math.max(...profile.slice(at)) > Math.max(0.4, dip + 0.2),
      ) || Math.max(...profile) > FAT;
  return profiles.filter(hasScalp).length / profiles.length;
}

/** The RMS distance of points from the sphere that fits them best. */
function offSphereMm(pointsMm: readonly Vec3[]): number {
  if (pointsMm.length < 5) return 0;
  const fit = solve(
    new Matrix(pointsMm.map((point) => [...point, 1])),
    Matrix.columnVector(pointsMm.map((point) => dot(point, point) / 2)),
    true,
  );
  const centreMm = vec3((axis) => fit.get(axis, 0));
  const radiusMm = Math.sqrt(2 * fit.get(3, 0) + dot(centreMm, centreMm));
  return Math.sqrt(
    sum(pointsMm.map((point) => (distance(point, centreMm) - radiusMm) ** 2)) / pointsMm.length,
  );
}

/**
 * A brain is evenly bright, fills the width of a head, and is no length of neck or limb. Then either a skull and a scalp
 * cover it, or it lies bare, as in an EPI or a stripped image, and only its pattern and shape tell it from a phantom.
 *
 * @param scalp its `scalpShare`
 */
export function isBrain(surface: Surface, relative: Volume, head: Head, scalp: number): boolean {
  const [widthMm, lengthMm] = [0, 1].map((axis) => {
    const { min, max } = extent(surface.points.filter((_, at) => at % 3 === axis));
    return max - min;
  });
  const isEven = quantile(valuesInside(surface, relative), 0.12) > 0.55;
  if (!(isEven && widthMm > Math.max(70, 0.7 * head.widthMm) && widthMm < 175)) return false;

  const { normals } = shapeOf(surface);
  const probe = probeOf(surface, normals, relative, 0);
  // The other vertices lie where the image cuts the object off.
  const seen = range(normals.length / 3).filter((vertex) => !Number.isNaN(probe(vertex, AROUND_MM)));
  const isDome = seen.filter((vertex) => normals[3 * vertex + 2] > 0.4).length > DOME * seen.length;
  const { contrast, overNoise, lengthwise } = textureOf(surface, relative);
  if (!isDome && lengthwise < LENGTHWISE) return false;
  if (scalp > SCALP_SHARE.covered) return true;

  const around = Float64Array.from(seen, (vertex) => probe(vertex, AROUND_MM));
  return (
    contrast > BARE.contrast &&
    overNoise > BARE.overNoise &&
    quantile(around, 0.75) < BARE.brightestAround &&
    // An axial slab has no dome, but is longer than it is wide.
    (isDome || lengthMm > 1.1 * widthMm) &&
    sum(filled(surface, relative).data) * voxelVolumeMl(relative) > BARE.leastMl &&
    offSphereMm(seen.map((vertex) => pointOf(surface.points, vertex))) > BARE.offSphereMm
  );
}
