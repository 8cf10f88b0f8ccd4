/**
 * Brain extraction by a smooth surface that swells until it meets the dark of the skull, after Smith (2002). It works
 * on the image relative to the local brightness of brain, so that a receive array's shading does not move it.
 */
import { InputError } from '../../errors.ts';
import { invert, transform, vec3, voxelSizeMm } from '../../image/affine.ts';
import { gaussianFilter } from '../../image/filter.ts';
import { cropped, upright, valueNear } from '../../image/regrid.ts';
import { forEachVoxelOn } from '../../image/resample.ts';
import { quantile } from '../../image/statistics.ts';
import {
  type BinaryMask,
  boxAround,
  mapVolume,
  maskWhere,
  positionMm,
  type Volume,
} from '../../image/volume.ts';
import { isBrain, SCALP_SHARE, scalpShare } from './evidence.ts';
import { findHead, type Head, outline } from './head.ts';
import { ramp, tissueLevel } from './shading.ts';
import { withShadows } from './shadows.ts';
import { ellipsoid, filled, shrunk, subdivided, valuesInside } from './surface.ts';
import { FAT, swollen } from './swell.ts';

export interface BrainOptions {
  /** From 0 to 1; a smaller one gives a larger brain. By default 0.5. */
  readonly fraction?: number;
  /** From −1 to 1; a positive one gives a larger brain at the bottom, and a smaller one at the top. By default 0. */
  readonly gradient?: number;
}

export interface Brain {
  readonly mask: BinaryMask;
  /** Whether it looks like a brain, with or without a scalp around it. A phantom, a neck or a body does not. */
  readonly isPlausible: boolean;
}

/** An adult's head, and an ellipsoid that lies inside its brain but outside its ventricles. */
const ADULT = { widthMm: 145, radiiMm: [45, 58, 34] };
/** The least depth of any brain, as the coarse outline measures it: about 7 mm below the skin. */
const SCALP_MM = 12;
/** The face lies this far from the middle of an adult's cranium. What is dark there is no shadow on the brain. */
const FACE_MM = { forward: 48, downward: 15 };
/** With nothing bright around it to leak into, a brain's edge is about half way down to the dark. */
const DARKEST_BARE = 0.55;
/**
 * In the lower front of the head, only thin bone parts the brain from the orbits and the pharynx. Brain must be brighter
 * there by `stricter`. Where it is evenly bright, as in a field map's magnitude, the bone is faintest, and no dark
 * fissure misleads a deep look for it.
 */
const CAUTION = {
  bare: { stricter: 0, depthMm: 6 },
  contrasted: { stricter: 0.025, depthMm: 6 },
  even: { stricter: 0.07, depthMm: 12 },
};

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
  const start = ellipsoid(
    head.centreMm,
    vec3((axis) => scale * ADULT.radiiMm[axis]),
  );
  const core = filled(start, fine);
  const forward = (yMm: number): number => (yMm - head.centreMm[1]) / scale;
  const downward = (zMm: number): number => (head.centreMm[2] - zMm) / scale;
  // The air of a noisy image is thick and dim too, but is no shadow.
  const noiseFloor = 1.6 * quantile(whole.data, 0.05);
  const cranial = maskWhere(head.deep, (inside, voxel) => {
    if (!inside || coarse.data[voxel] < noiseFloor) return false;
    const [, yMm, zMm] = positionMm(coarse, voxel);
    return forward(yMm) < FACE_MM.forward || downward(zMm) < FACE_MM.downward;
  });

  // Each pass tells better which voxels are brain, and so how bright brain is near the skull.
  let surface = start;
  let relative = fine;
  let isFluidBright = false;
  let scalp = NaN;
  for (const pass of [0, 1, 2]) {
    const isLast = pass === 2;
    if (isLast) surface = subdivided(shrunk(surface, 4));
    const region = pass === 0 ? head.deep : filled(shrunk(surface, isLast ? 3 : 7), coarse);
    // A shadow may lie where the surface has not been yet.
    const searched =
      pass === 0 ? cranial : maskWhere(region, (inside, voxel) => inside + cranial.data[voxel] > 0);
    relative = relativeTo(
      fine,
      withShadows(tissueLevel(coarse, region, [14, 10, 9][pass]), coarse, searched),
    );
    if (pass === 0) isFluidBright = hasBrightFluid(valuesInside(start, relative));
    if (isFluidBright) relative = mapVolume(relative, (value) => Math.min(value, 1.2));

    const isBare = scalp < SCALP_SHARE.bare;
    const darkest = isBare ? DARKEST_BARE : darkestBrain(valuesInside(surface, relative));
    const isEven = darkest >= 0.7;
    const { stricter, depthMm } = isBare ? CAUTION.bare : isEven ? CAUTION.even : CAUTION.contrasted;
    const darkestAt = (yMm: number, zMm: number): number => {
      const atBase = ramp(forward(yMm), -20, 10) * ramp(downward(zMm), 5, 25);
      const local = fraction + (gradient * (zMm - head.centreMm[2])) / ADULT.widthMm;
      return Math.min(0.95, (darkest + stricter * atBase) * Math.sqrt(2 * Math.max(0.02, local)));
    };
    const tissue = isLast ? relative : withoutFluid(relative, core, !isEven);
    surface = swollen(surface, scalp > SCALP_SHARE.covered ? withoutScalp(tissue, head) : tissue, {
      darkestAt,
      depthMm,
      steps: pass === 0 ? 45 : 60,
    });
    scalp = scalpShare(surface, relative);
  }
  return { mask: filled(surface, image), isPlausible: isBrain(surface, relative, head, scalp) };
}

/** Whether the ventricles far outshine the brain, as in a T2 or b = 0 image. What is as bright as fat is then fluid. */
function hasBrightFluid(central: Float32Array): boolean {
  return quantile(central, 0.97) > 1.6 * quantile(central, 0.5);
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
