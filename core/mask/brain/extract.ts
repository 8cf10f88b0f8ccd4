/**
 * Brain extraction by a smooth surface that swells until it meets the dark of the skull, after Smith (2002). It works
 * on the image relative to the local brightness of brain, so that a receive array's shading does not move it.
 */
import { InputError } from '../../errors.ts';
import { invert, transform, vec3, voxelSizeMm } from '../../image/affine.ts';
import { gaussianFilter } from '../../image/filter.ts';
import { cropped, upright, valueNear } from '../../image/regrid.ts';
import { forEachVoxelOn } from '../../image/resample.ts';
import { extent, quantile } from '../../image/statistics.ts';
import { type BinaryMask, boxAround, mapVolume, type Volume } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { findHead, type Head, outline } from './head.ts';
import { tissueLevel } from './shading.ts';
import { ellipsoid, filled, shapeOf, subdivided, type Surface } from './surface.ts';
import { FAT, probeOf, swollen } from './swell.ts';

export interface BrainOptions {
  /** From 0 to 1; a smaller one gives a larger brain. By default 0.5. */
  readonly fraction?: number;
  /** From −1 to 1; a positive one gives a larger brain at the bottom, and a smaller one at the top. By default 0. */
  readonly gradient?: number;
}

export interface Brain {
  readonly mask: BinaryMask;
  /** Whether it fills a head, with a skull and a scalp around it. In a phantom or a neck it does not. */
  readonly isPlausible: boolean;
}

/** An adult's head, and an ellipsoid that lies inside its brain but outside its ventricles. */
const ADULT = { widthMm: 145, radiiMm: [45, 58, 34] };
/** The least depth of any brain, as the coarse outline measures it: about 7 mm below the skin. */
const SCALP_MM = 12;

export function extractBrain(image: Volume, { fraction = 0.5, gradient = 0 }: BrainOptions = {}): Brain {
  const fine = upright(image, [2, 2, 2]);
  const whole = upright(fine, [6, 6, 6]);
  const inside = mapVolume(outline(whole), Number);
  if (!inside.data.includes(1))
    throw new InputError(
      'The image is blank, so there is no brain to find. Use a magnitude or an anatomical image.',
    );
  const box = boxAround(inside, [2, 2, 2]);
  const coarse = cropped(whole, box);
  const head = findHead(cropped(inside, box));
  const scale = Math.min(1, Math.max(0.2, head.widthMm / ADULT.widthMm));
  let surface = ellipsoid(
    head.centreMm,
    vec3((axis) => scale * ADULT.radiiMm[axis]),
  );
  const core = filled(surface, fine);

  // Each pass tells better which voxels are brain, and so how bright brain is near the skull.
  let relative = fine;
  let hasScalp = false;
  for (const pass of [0, 1, 2]) {
    const isLast = pass === 2;
    if (isLast) surface = subdivided(shrunk(surface, 4));
    const region = pass === 0 ? head.deep : filled(shrunk(surface, isLast ? 3 : 7), coarse);
    relative = relativeTo(fine, tissueLevel(coarse, region, [14, 10, 9][pass]));
    const darkest = darkestBrain(valuesInside(surface, relative));
    const darkestAt = (zMm: number): number => {
      const local = fraction + (gradient * (zMm - head.centreMm[2])) / ADULT.widthMm;
      return Math.min(0.95, darkest * Math.sqrt(2 * Math.max(0.02, local)));
    };
    const tissue = isLast ? relative : withoutFluid(relative, core, darkest < 0.7);
    surface = swollen(
      surface,
      hasScalp ? withoutScalp(tissue, head) : tissue,
      darkestAt,
      pass === 0 ? 45 : 60,
    );
    hasScalp = scalpShare(surface, relative) > 0.5;
  }
  return { mask: filled(surface, image), isPlausible: hasScalp && fillsHead(surface, relative, head) };
}

function relativeTo(image: Volume, level: Volume): Volume {
  const relative = mapVolume(image, Number);
  forEachVoxelOn(
    image,
    level,
    (voxel, x, y, z) => (relative.data[voxel] /= valueNear(level, x, y, z) || Infinity),
  );
  return relative;
}

/** A sample of them is enough. */
function valuesInside(surface: Surface, image: Volume): Float32Array {
  const { data } = filled(surface, image);
  const values: number[] = [];
  for (let voxel = 0; voxel < data.length; voxel += 7) if (data[voxel]) values.push(image.data[voxel]);
  return Float32Array.from(values);
}

/** Grey matter is well below the mean in a T1 image. In a field map's magnitude nothing is, and a thin skull is faint. */
function darkestBrain(values: Float32Array): number {
  const spread = quantile(values, 0.9) - quantile(values, 0.3) || 0;
  return Math.min(0.76, Math.max(0.58, 0.86 - spread));
}

/** Fills the ventricles and, where fluid is dark, the thin fissures that would keep the surface from the cerebellum. */
function withoutFluid(relative: Volume, core: BinaryMask, isFluidDark: boolean): Volume {
  const tissue = mapVolume(relative, (value, voxel) => (core.data[voxel] ? 1 : value));
  if (!isFluidDark) return tissue;
  const sigmas = vec3((axis) => 2 / voxelSizeMm(relative.affine)[axis]);
  const { data } = gaussianFilter(
    mapVolume(tissue, (value) => Math.min(value, 1.1)),
    sigmas,
  );
  return mapVolume(tissue, (value, voxel) => Math.max(value, data[voxel]));
}

/** Blanks what lies just under the skin of the vault, where a faint skull could let the surface through. */
function withoutScalp(image: Volume, { depthMm, centreMm }: Head): Volume {
  const inner = mapVolume(image, Number);
  const lowest = transform(invert(depthMm.affine), centreMm)[2] - 2;
  forEachVoxelOn(image, depthMm, (voxel, x, y, z) => {
    if (z > lowest && inner.data[voxel] < FAT && valueNear(depthMm, x, y, z) < SCALP_MM)
      inner.data[voxel] = 0;
  });
  return inner;
}

function shrunk(surface: Surface, byMm: number): Surface {
  const { normals } = shapeOf(surface);
  return { ...surface, points: surface.points.map((value, at) => value - byMm * normals[at]) };
}

/** Over the vault, the way out of a brain leads through a darker skull and then a brighter scalp, or at least through fat. This is how often it does. */
function scalpShare(surface: Surface, relative: Volume): number {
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

function fillsHead(surface: Surface, relative: Volume, head: Head): boolean {
  const { min, max } = extent(surface.points.filter((_, at) => at % 3 === 0));
  const isEven = quantile(valuesInside(surface, relative), 0.12) > 0.55;
  return isEven && max - min > Math.max(70, 0.7 * head.widthMm) && max - min < 175;
}
