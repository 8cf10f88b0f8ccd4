/** What a scanner's channels really make, in terms of its vendor's ideal ones. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../errors.ts';
import { type Affine, transformPoints } from '../image/affine.ts';
import { finiteMask, positionsOf, type Volume, voxelsOf } from '../image/volume.ts';
import { gram } from '../solve/gram.ts';
import { dot, vector } from '../solve/vectors.ts';
import type { Basis, BasisChannel } from './bases.ts';
import type { Calibration } from './profile.ts';

export interface ChannelResponse {
  readonly name: string;
  /** How much of each ideal channel, in its own unit, one unit of this one makes. */
  readonly response: Readonly<Record<string, number>>;
  /** Its own entry in `response`. A negative one is an inverted channel. */
  readonly gain: number;
  /** Each ideal channel's RMS field in this one, over the RMS that this one should have. */
  readonly shares: Readonly<Record<string, number>>;
  /** What no harmonic explains, on the same scale. */
  readonly unexplained: number;
}

/**
 * Fits each measured profile with the ideal channels up to the second order, or the third if any of those was measured.
 *
 * @param profiles by channel name, in Hz per unit, all on one grid and with NaN in the same places
 */
export function calibrate(
  basis: Basis,
  toShim: Affine,
  profiles: ReadonlyMap<string, Volume>,
): ChannelResponse[] {
  const orderOf = (name: string): number => {
    const channel = basis.channels.slice(1).find((one) => one.name === name);
    if (channel) return channel.order;
    const names = basis.channels.slice(1).map((one) => one.name);
    throw new InputError(`This scanner has no channel "${name}". Choose from ${names.join(', ')}.`);
  };
  const terms = basis.channels.filter(
    ({ order }) => order <= Math.max(2, ...[...profiles.keys()].map(orderOf)),
  );
  const [grid] = profiles.values();
  const voxels = voxelsOf(finiteMask(grid));
  const fields = fieldsOf(terms, toShim, positionsOf(grid, voxels));
  const sizes = fields.map((field) => Math.sqrt(dot(field, field)) || 1);
  const units = fields.map((field, term) => field.map((hz) => hz / sizes[term]));
  const normal = new SingularValueDecomposition(
    new Matrix(gram(units, new Float64Array(voxels.length).fill(1))),
  );
  if (!(normal.condition < 1e7))
    throw new InputError(
      'The maps cover too little to tell the harmonics apart. Use a volume that spans a large phantom.',
    );

  return [...profiles].map(([name, { data }]) => {
    const measured = vector(voxels.length, (row) => data[voxels[row]]);
    const along = units.map((unit) => dot(unit, measured));
    const amounts = normal.solve(Matrix.columnVector(along)).to1DArray();
    const ownSize = sizes[terms.findIndex((term) => term.name === name)];
    const byTerm = (value: (term: number) => number): Record<string, number> =>
      Object.fromEntries(terms.map((term, n) => [term.name, Number(value(n).toPrecision(7))]));
    const response = byTerm((term) => amounts[term] / sizes[term]);
    const explained = amounts.reduce((total, amount, term) => total + amount * along[term], 0);
    return {
      name,
      response,
      gain: response[name],
      shares: byTerm((term) => amounts[term] / ownSize),
      unexplained: Math.sqrt(Math.max(0, dot(measured, measured) - explained)) / ownSize,
    };
  });
}

/** The basis with each calibrated channel replaced by the mixture that it really makes. */
export function calibrated(basis: Basis, calibration: Calibration = {}): Basis {
  const channels = basis.channels.map((channel): BasisChannel => {
    const response = calibration[channel.name];
    if (!response) return channel;
    const parts = basis.channels
      .filter(({ name }) => response[name])
      .map(({ name, at }) => ({ at, amount: response[name] }));
    return {
      ...channel,
      at: (u, v, w) => parts.reduce((hz, { at, amount }) => hz + amount * at(u, v, w), 0),
    };
  });
  return { ...basis, channels };
}

/** For each channel, the Hz per unit at RAS positions. */
export function fieldsOf(
  channels: readonly BasisChannel[],
  toShim: Affine,
  positionsMm: Float64Array,
): Float64Array[] {
  const count = positionsMm.length / 3;
  const shimMm = transformPoints(toShim, positionsMm);
  return channels.map(({ at }) => {
    const field = new Float64Array(count);
    for (let point = 0; point < count; point++)
      field[point] = at(shimMm[3 * point], shimMm[3 * point + 1], shimMm[3 * point + 2]);
    return field;
  });
}
