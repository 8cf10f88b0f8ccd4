import { Matrix, solve } from 'ml-matrix';
import { InputError } from '../errors.ts';
import { counted } from '../lists.ts';
import type { Coil } from './coil.ts';

/** Four steps along each axis tell all polynomials up to the third order apart. */
const STEPS_MM = [-90, -30, 30, 90];
const PROBES_MM = Float64Array.from(
  STEPS_MM.flatMap((x) => STEPS_MM.flatMap((y) => STEPS_MM.flatMap((z) => [x, y, z]))),
);

const responseOf = (coil: Coil): Matrix => new Matrix(coil.fieldsAt(PROBES_MM)).transpose();

/**
 * The changes of one scanner's channels that make the same field in the patient as some changes of another's.
 * Signs, exchanged axes, units and the isocentre all follow from that.
 */
export function equivalentChanges(changes: readonly number[], from: Coil, to: Coil): number[] {
  if ([from, to].some(({ kind, channels }) => kind !== 'scanner' || channels.length === 0))
    throw new InputError("Only scanners' channels have exact equivalents. Fit any other coil to the field.");
  if (changes.length !== from.channels.length || !changes.every(Number.isFinite))
    throw new InputError(
      `${from.name} has ${counted(from.channels.length, 'channel')}. Give a number for each.`,
    );
  const fieldHz = responseOf(from).mmul(Matrix.columnVector([...changes]));
  // Channels differ by many orders of magnitude.
  const response = responseOf(to);
  const norms = to.channels.map((_, channel) => Math.hypot(...response.getColumn(channel)));
  const scaled = response.divRowVector(norms);
  const solution = solve(scaled, fieldHz);
  if (!(scaled.mmul(solution).sub(fieldHz).norm('frobenius') <= 1e-9 * fieldHz.norm('frobenius')))
    throw new InputError(
      `The channels of ${to.name} cannot make the field of those of ${from.name}. Give it the orders that it lacks, the lower ones too.`,
    );
  return solution.getColumn(0).map((value, channel) => value / norms[channel]);
}
