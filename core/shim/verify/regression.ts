/** What changed between two field maps, in terms of some channels and of the subject's motion. See docs/verifying.md. */
import { inverse, Matrix } from 'ml-matrix';
import { idealScanner } from '../../coils/ideal.ts';
import { distance, type Vec3, vec3 } from '../../image/affine.ts';
import { spatialGradient } from '../../image/gradient.ts';
import { resample } from '../../image/resample.ts';
import { quantile } from '../../image/statistics.ts';
import {
  allPositionsOf,
  finiteMask,
  mapVolume,
  positionsOf,
  sameGrid,
  type Volume,
  voxelsOf,
} from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import { gram } from '../../solve/gram.ts';
import { addScaled } from '../../solve/vectors.ts';
import { applyChanges } from '../samples.ts';

export interface Motion {
  readonly shiftMm: number;
  readonly turnDeg: number;
}

export interface Regression {
  /** For each channel, by how much its measured change exceeds the expected one. */
  readonly excess: readonly number[];
  /** The same if the smooth part of the field has moved with the subject too. The truth lies between the two. */
  readonly excessIfAllMoved: readonly number[];
  /** From the scatter about the fit. It is huge for channels that the maps cannot tell apart. */
  readonly noise: readonly number[];
  readonly motion: Motion;
  /** What that motion adds to the second map; 0 where it is not known. */
  readonly motionHz: Volume;
}

export interface MapPair {
  /** All on one grid. */
  readonly beforeHz: Volume;
  readonly expectedHz: Volume;
  readonly measuredHz: Volume;
}

const MOST_VOXELS = 30_000;
const REWEIGHTINGS = 6;
/** Neighbouring voxels do not scatter independently. */
const CORRELATION_FACTOR = 3;

/** NaN beyond the map, and next to any voxel that it lacks. */
export function onGridOf(fieldHz: Volume, grid: Volume): Volume {
  if (sameGrid(fieldHz, grid)) return fieldHz;
  const [known, filled] = [Number.isFinite, (hz: number) => hz || 0].map((of) =>
    resample(
      mapVolume(fieldHz, (hz) => Number(of(hz))),
      grid,
      'linear',
    ),
  );
  return mapVolume(filled, (hz, voxel) => (known.data[voxel] > 0.999 ? hz : NaN));
}

interface Fit {
  readonly amounts: number[];
  readonly errors: number[];
}

function fitOnce(columns: readonly Float64Array[], values: Float64Array, weights: Float64Array): Fit {
  const products = gram([...columns, values], weights);
  const sizes = columns.map((_, j) => Math.sqrt(products[j][j]) || 1);
  // Columns that the voxels cannot tell apart get no amount, and an error to match.
  const inverted = inverse(
    new Matrix(sizes.map((a, j) => sizes.map((b, k) => products[j][k] / (a * b) + (j === k ? 1e-10 : 0)))),
  );
  const scaled = inverted.mmul(
    Matrix.columnVector(sizes.map((size, j) => products[j][columns.length] / size)),
  );
  return {
    amounts: sizes.map((size, j) => scaled.get(j, 0) / size),
    errors: sizes.map((size, j) => Math.sqrt(Math.abs(inverted.get(j, j))) / size),
  };
}

/** Least squares with Cauchy's weights, so that wraps, the eyes and the jaw count for little. */
function robustFit(columns: readonly Float64Array[], values: Float64Array): Fit & { weights: Float64Array } {
  const weights = new Float64Array(values.length).fill(1);
  for (let round = 0; ; round++) {
    const { amounts, errors } = fitOnce(columns, values, weights);
    const residual = values.slice();
    columns.forEach((column, j) => addScaled(residual, -amounts[j], column));
    const scatterHz = Math.max(0.05, 1.48 * quantile(residual.map(Math.abs), 0.5));
    if (round === REWEIGHTINGS)
      return { amounts, errors: errors.map((error) => CORRELATION_FACTOR * scatterHz * error), weights };
    for (let row = 0; row < weights.length; row++)
      weights[row] = 1 / (1 + (residual[row] / (3 * scatterHz)) ** 2);
  }
}

/** What a shift of 1 mm along each axis, and a turn of 1 rad about each, would add to a map. */
function motionFields(map: Volume, centreMm: Vec3): Volume[] {
  const gradient = spatialGradient(map);
  const positionsMm = allPositionsOf(map);
  const turned = (axis: number): Volume => {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    const arm = (voxel: number, along: number): number => positionsMm[3 * voxel + along] - centreMm[along];
    return mapVolume(
      map,
      (_, voxel) => arm(voxel, b) * gradient[a].data[voxel] - arm(voxel, a) * gradient[b].data[voxel],
    );
  };
  return [...gradient.map((slope) => mapVolume(slope, (hzPerMm) => -hzPerMm)), ...range(3).map(turned)];
}

/**
 * Uses all tissue that both maps measured, since in a small region the channels cannot be told apart.
 *
 * @param fieldsAt each channel's Hz per unit at some voxels
 */
export function regressChange(
  { beforeHz, expectedHz, measuredHz }: MapPair,
  fieldsAt: (voxels: Int32Array) => Float64Array[],
): Regression {
  const surprise = mapVolume(
    measuredHz,
    (hz, voxel) => hz - expectedHz.data[voxel] + 0 * beforeHz.data[voxel],
  );
  const all = voxelsOf(finiteMask(surprise));
  const stride = Math.ceil(all.length / MOST_VOXELS);
  // Evenly spaced voxels could line up with the grid's rows.
  const voxels = all.filter((_, n) => ((n * 0.618034) % 1) * stride < 1);
  const at = ({ data }: Volume): Float64Array => Float64Array.from(voxels, (voxel) => data[voxel] || 0);
  const positionsMm = positionsOf(beforeHz, voxels);
  const centreMm = vec3((axis) => sum(positionsMm.filter((_, n) => n % 3 === axis)) / voxels.length);

  // The detail of a map is the subject's own, and moves with it. Its smooth part may as well be the magnet's.
  const harmonics = idealScanner('generic', [0, 1, 2]);
  const shapes = harmonics.fieldsAt(positionsMm);
  const smoothOf = (map: Volume): Volume =>
    applyChanges(
      mapVolume(surprise, (hz) => 0 * hz),
      [harmonics],
      fitOnce(shapes, at(map), new Float64Array(voxels.length).fill(1)).amounts,
    );
  const midway = mapVolume(surprise, (hz, voxel) => beforeHz.data[voxel] + hz / 2);
  const smoothMidway = smoothOf(midway);
  const moves = motionFields(
    mapVolume(midway, (hz, voxel) => hz - smoothMidway.data[voxel]),
    centreMm,
  );

  const channels = fieldsAt(voxels);
  const { amounts, errors, weights } = robustFit([...channels, ...moves.map(at)], at(surprise));
  const moved = amounts.slice(channels.length);
  const fieldOf = (fields: readonly Volume[]): Volume =>
    mapVolume(
      surprise,
      (_, voxel) => fields.reduce((hz, { data }, n) => hz + moved[n] * data[voxel], 0) || 0,
    );
  const imitated = fitOnce(
    channels,
    at(fieldOf(motionFields(smoothOf(beforeHz), centreMm))),
    weights,
  ).amounts;
  // A map without detail, as of a phantom, shows no motion beyond its errors.
  const shown = moved.map((amount, n) => Math.max(0, Math.abs(amount) - errors[channels.length + n]));

  return {
    excess: amounts.slice(0, channels.length),
    excessIfAllMoved: imitated.map((amount, j) => amounts[j] - amount),
    noise: errors.slice(0, channels.length),
    motion: {
      shiftMm: Math.max(Math.hypot(...shown.slice(0, 3)), outlineShiftMm(beforeHz, measuredHz)),
      turnDeg: (180 / Math.PI) * Math.hypot(...shown.slice(3)),
    },
    motionHz: fieldOf(moves),
  };
}

/** The gradients miss a move of several voxels, which shows in where the tissue lies. 0 if the maps hold unlike amounts of it. */
function outlineShiftMm(...maps: [Volume, Volume]): number {
  const [first, second] = maps.map((map) => positionsOf(map, voxelsOf(finiteMask(map))));
  if (Math.abs(first.length / second.length - 1) > 0.08) return 0;
  const [from, to] = [first, second].map((mm) =>
    vec3((axis) => (3 * sum(mm.filter((_, n) => n % 3 === axis))) / mm.length),
  );
  return distance(from, to);
}
