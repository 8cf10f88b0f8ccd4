import { InputError } from '../errors.ts';
import type { EncodingAxes } from '../formats/nifti-read.ts';
import { type Described, numbersOf, textOf, vendorOf } from '../formats/sidecar.ts';
import { axisDirection, cross, dot, scaled, type Vec3, vec3 } from '../image/affine.ts';
import type { Grid } from '../image/volume.ts';
import { notice, type Notify } from '../notice.ts';

export type SliceOrientation = 'SAG' | 'COR' | 'TRA';

/** The directions, in RAS, in which a Siemens sequence counts its three gradients as positive. */
export interface GradientAxes {
  readonly frequency: Vec3;
  readonly phase: Vec3;
  readonly slice: Vec3;
}

const DIRECTIONS = {
  R: [1, 0, 0],
  L: [-1, 0, 0],
  A: [0, 1, 0],
  P: [0, -1, 0],
  S: [0, 0, 1],
  I: [0, 0, -1],
} as const;

/** Frequency, phase and slice for the default phase axis and positive polarity. Negative polarity turns the first two. */
const POSITIVE = {
  TRA: [DIRECTIONS.L, DIRECTIONS.A, DIRECTIONS.S],
  SAG: [DIRECTIONS.S, DIRECTIONS.P, DIRECTIONS.L],
  COR: [DIRECTIONS.I, DIRECTIONS.L, DIRECTIONS.P],
} as const;

export function sliceOrientationOf(scan: Described): SliceOrientation {
  const orientations = ['SAG', 'COR', 'TRA'] as const;
  const named = orientations.find((orientation) =>
    textOf(scan, 'ImageOrientationText')?.toUpperCase().startsWith(orientation),
  );
  if (named) return named;
  const cosines = numbersOf(scan, 'ImageOrientationPatientDICOM');
  if (cosines?.length !== 6)
    throw new InputError(
      `${scan.name} does not say how its slices lie. Add ImageOrientationPatientDICOM to its sidecar.`,
    );
  const normal = cross(
    vec3((n) => cosines[n]),
    vec3((n) => cosines[3 + n]),
  ).map(Math.abs);
  const [nearest, tied] = orientations.filter((_, axis) => normal[axis] === Math.max(...normal));
  if (tied)
    throw new InputError(
      `The slices of ${scan.name} lie exactly between ${nearest} and ${tied}. Add ImageOrientationText to its sidecar.`,
    );
  return nearest;
}

/** The target's own, possibly oblique, axes with the signs that the sequence gives them. */
export function gradientAxesOf(
  target: Described & { grid: Grid; axes: EncodingAxes },
  notify: Notify,
): GradientAxes {
  if (vendorOf(target) !== 'Siemens' || textOf(target, 'PatientPosition')?.toUpperCase() !== 'HFS') {
    throw new InputError(
      `The gradient axes are known only for Siemens scans, head first and supine, and ${target.name} is not one. Choose another format, or keep to the shim axes.`,
    );
  }
  const encoding = /^([ijk])(-?)$/i.exec(textOf(target, 'PhaseEncodingDirection') ?? '');
  if (!encoding)
    throw new InputError(
      `${target.name} has no PhaseEncodingDirection, so the gradients' signs are unknown. Add it to the sidecar.`,
    );
  const phase = 'ijk'.indexOf(encoding[1].toLowerCase());
  const slice = target.axes.slice ?? 2;
  if (phase === slice || (target.axes.phase ?? phase) !== phase) {
    throw new InputError(
      `PhaseEncodingDirection of ${target.name} names another axis than the image's header does. Convert the DICOM again.`,
    );
  }

  const usual = POSITIVE[sliceOrientationOf(target)];
  const [first, second, across] = [3 - phase - slice, phase, slice].map((axis) =>
    axisDirection(target.grid.affine, axis),
  );
  const along = (axis: Vec3, direction: Vec3, sign: number): Vec3 =>
    scaled(axis, sign * Math.sign(dot(axis, direction)));
  const isSwapped = Math.abs(dot(second, usual[0])) > Math.abs(dot(second, usual[1]));
  if (isSwapped)
    notify(
      notice(
        'gradient-axes-swapped',
        `Unverified on hardware: ${target.name} has its phase and read axes swapped, and the signs of those two gradients may be wrong.`,
      ),
    );
  const polarity = encoding[2] ? -1 : 1;
  return {
    frequency: along(first, usual[isSwapped ? 1 : 0], polarity),
    phase: along(second, usual[isSwapped ? 0 : 1], polarity),
    slice: along(across, usual[2], 1),
  };
}

/** The parts of a gradient in RAS along frequency, phase and slice, in the same unit. */
export function alongGradientAxes(gradientRas: Vec3, { frequency, phase, slice }: GradientAxes): Vec3 {
  return [dot(gradientRas, frequency), dot(gradientRas, phase), dot(gradientRas, slice)];
}
