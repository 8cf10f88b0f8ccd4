/** Where the target's read, phase and slice gradients lie among the scanner's X, Y and Z. */
import { channelsOf, type Coil } from '../../coils/coil.ts';
import { type GradientAxes, gradientAxesOf } from '../../coils/gradient-system.ts';
import { isocentreMm } from '../../coils/pose.ts';
import type { Scanner } from '../../coils/scanner.ts';
import { InputError } from '../../errors.ts';
import { textOf } from '../../formats/sidecar.ts';
import { axisDirection, dot, type Vec3, vec3 } from '../../image/affine.ts';
import { range } from '../../lists.ts';
import type { Notify } from '../../notice.ts';
import { physicalOff } from '../../shim/gradient-axes.ts';
import type { GradientFrame, ShimProblem } from '../../shim/problem.ts';
import type { Target } from './outcome.ts';

/** Undefined unless a gradient is switched off, since the best shim is otherwise the same in any axes. */
export function gradientFrameOf(
  { coils, offChannels, staticChannels = [] }: Pick<ShimProblem, 'coils' | 'offChannels' | 'staticChannels'>,
  scanner: Scanner | undefined,
  target: Target,
  notify: Notify,
): GradientFrame | undefined {
  const all = channelsOf(coils);
  const channels = range(all.length).filter((index) => all[index].order === 1);
  const isOff = channels.map((index) => offChannels?.indices.includes(index) ?? false);
  if (!scanner || !isOff.includes(true)) return undefined;
  if (new Set(channels.map((index) => staticChannels.includes(index))).size > 1)
    throw new InputError(
      "By the scanner's profile, only some of X, Y and Z can switch, so they cannot be fitted along read, phase and slice. Make the first order static (--static-orders).",
    );

  const others = physicalOff({ gradientFrame: { channels, rows: [] }, offChannels }).changes ?? [];
  const [given, ofOthers] = [offChannels?.changes ?? [], others].map((rows) => rows.flat().filter(Boolean));
  // A gradient that is left alone needs no sign, and signs are known for few scans.
  const { frequency, phase, slice } =
    given.length > ofOthers.length
      ? gradientAxesOf(target, notify)
      : unsignedAxesOf(target, isOff[0] !== isOff[1]);
  const directions = firstOrderDirections(scanner.coil, isocentreMm(scanner.pose));
  return {
    channels,
    rows: [frequency, phase, slice].map((axis) => vec3((j) => dot(axis, directions[j]))),
  };
}

/** @param needsPhase whether it matters which axis of the slice is which */
function unsignedAxesOf(target: Target, needsPhase: boolean): GradientAxes {
  const { name, axes, grid } = target;
  const letter = (textOf(target, 'PhaseEncodingDirection') ?? textOf(target, 'PhaseEncodingAxis'))?.at(0);
  const stated = letter === undefined ? axes.phase : 'ijk'.indexOf(letter.toLowerCase());
  const isKnown = (stated === 0 || stated === 1) && (axes.phase ?? stated) === stated;
  if (needsPhase && !isKnown)
    throw new InputError(
      `${name} does not tell its read axis from its phase axis, or its header and sidecar disagree. Set PhaseEncodingDirection in the sidecar.`,
    );
  const [frequency, phase, slice] = (stated === 0 ? [1, 0, 2] : [0, 1, 2]).map((axis) =>
    axisDirection(grid.affine, axis),
  );
  return { frequency, phase, slice };
}

/** The axis, in RAS, along which the field of each of X, Y and Z grows. It is read off the fields, which have every make's signs in them. */
function firstOrderDirections(coil: Coil, centreMm: Vec3): Vec3[] {
  const steps = range(3).flatMap((axis) => [1, -1].flatMap((mm) => centreMm.with(axis, centreMm[axis] + mm)));
  return coil
    .fieldsAt(Float64Array.from(steps))
    .filter((_, j) => coil.channels[j].order === 1)
    .map((hz) => {
      const slopes = vec3((axis) => hz[2 * axis] - hz[2 * axis + 1]);
      const steepest = Math.max(...slopes.map(Math.abs));
      return vec3((axis) => (Math.abs(slopes[axis]) === steepest ? Math.sign(slopes[axis]) : 0));
    });
}
