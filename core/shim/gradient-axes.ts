/**
 * The first order along read, phase and slice. The unknowns stay the physical channels, with their limits, and a
 * gradient that is switched off is a plane on which they must lie.
 */
import { InputError } from '../errors.ts';
import type { Vec3 } from '../image/affine.ts';
import { inWords } from '../lists.ts';
import type { Limits, Plane } from '../solve/limits.ts';
import { onPlanes } from '../solve/planes.ts';
import { fixedChanges, type ShimProblem } from './problem.ts';
import type { SliceGroups } from './slices.ts';

const GRADIENT_NAMES = ['read', 'phase', 'slice'] as const;

/** The switched-off channels that are gradients, as their place among read, phase and slice and their index. */
function offGradients({ gradientFrame, offChannels }: Off): [axis: number, index: number][] {
  return [...(gradientFrame?.channels.entries() ?? [])].filter(([, index]) =>
    offChannels?.indices.includes(index),
  );
}

type Off = Pick<ShimProblem, 'gradientFrame' | 'offChannels'>;

/** Those of the switched-off channels that are physical ones. */
export function physicalOff({ gradientFrame, offChannels }: Off): NonNullable<ShimProblem['offChannels']> {
  const all = [...new Set(offChannels?.indices)].sort((a, b) => a - b);
  const isPhysical = (_: number, column: number): boolean => !gradientFrame?.channels.includes(all[column]);
  return {
    indices: all.filter(isPhysical),
    changes: offChannels?.changes?.map((row) => row.filter(isPhysical)),
  };
}

/** @param changeOf the change at which the gradient with this index is held; by default 0 */
export function gradientPlanes(problem: Off, changeOf?: ReadonlyMap<number, number>): Plane[] {
  const { channels = [], rows = [] } = problem.gradientFrame ?? {};
  return offGradients(problem).map(([axis, index]) => ({
    terms: termsOf(channels, rows[axis]),
    level: changeOf?.get(index) ?? 0,
  }));
}

/** An axis that is square to a channel is so only within the rounding of an image's header. */
function termsOf(channels: readonly number[], row: Vec3): Plane['terms'] {
  return channels
    .map((index, j) => ({ index, weight: row[j] }))
    .filter(({ weight }) => Math.abs(weight) > 1e-9);
}

/** What is held in each slice group: the physical channels, by index, and the gradients. */
export function heldInGroups(
  problem: ShimProblem,
  groups: SliceGroups,
): { fixed: Map<number, number>; within: (limits: Limits) => Limits }[] {
  const { gradientFrame, staticChannels = [] } = problem;
  const planes = fixedChanges(problem, groups).map((given) => gradientPlanes(problem, given));
  const names = inWords(offGradients(problem).map(([axis]) => GRADIENT_NAMES[axis]));
  const isStatic = gradientFrame?.channels.some((index) => staticChannels.includes(index));
  if (isStatic && planes.some((own) => own.some(({ level }, n) => level !== planes[0][n].level)))
    throw new InputError(
      `The first order is static, but the values given for ${names} differ between slices. Make them equal, or let it switch.`,
    );
  return fixedChanges({ ...problem, offChannels: physicalOff(problem) }, groups).map((fixed, group) => ({
    fixed,
    within(limits) {
      const narrowed = onPlanes(limits, planes[group]);
      if (narrowed) return narrowed;
      throw new InputError(
        `X, Y and Z cannot hold ${names} at a change of ${inWords(planes[group].map(({ level }) => level))} within their limits. Give values that they can reach.`,
      );
    },
  }));
}
