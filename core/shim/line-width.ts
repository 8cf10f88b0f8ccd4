/** The line that a small region will give. The map's voxels are too coarse for that, so its field is read about every millimetre. */
import { Matrix, solve } from 'ml-matrix';
import {
  distance,
  invert,
  transform,
  transformPoints,
  type Vec3,
  vec3,
  voxelSizeMm,
} from '../image/affine.ts';
import { fillGaps } from '../image/gaps.ts';
import type { OrientedBox } from '../image/oriented-box.ts';
import { valueNear } from '../image/regrid.ts';
import { extent, quantile } from '../image/statistics.ts';
import {
  indicesOf,
  maskWhere,
  positionMm,
  type Volume,
  type VoxelData,
  voxelsOf,
  voxelVolumeMl,
} from '../image/volume.ts';
import { range } from '../lists.ts';
import { gram } from '../solve/gram.ts';
import type { Changes } from './guard.ts';
import { type Probe, probeAt, shimmedAt } from './probe.ts';
import type { LineOptions, ShimLayout, ShimProblem } from './problem.ts';
import { lineOf, lineWidthHz } from './spectral-line.ts';

export interface PredictedLine {
  readonly widthHz: { readonly before: number; readonly after: number };
  readonly naturalWidthHz: number;
  /** The region is small in every direction, as a spectroscopy voxel is. */
  readonly isCompact?: boolean;
  /** For drawing: each line's height at these frequencies, as a share of that in a perfect field. */
  readonly frequenciesHz: readonly number[];
  readonly heights: { readonly before: readonly number[]; readonly after: readonly number[] };
}

export type LineProbe = Probe & Pick<PredictedLine, 'isCompact'>;

const MOST_ML = 100;
const COMPACT_MM = 65;
const MOST_POINTS = 12_000;
/** A polynomial of up to the fifth order is fitted this far around a region, if that is at most this long. */
const [MARGIN_MM, MOST_FITTED_MM] = [3, 75];
const VOXELS_PER_TERM = 5;
const PATIENT_AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The middles of the cells into which these counts divide a cube from −½ to ½. */
function lattice([nx, ny, nz]: Vec3): Vec3[] {
  return range(nx * ny * nz).map((n) => [
    ((n % nx) + 0.5) / nx - 0.5,
    ((Math.floor(n / nx) % ny) + 0.5) / ny - 0.5,
    (Math.floor(n / (nx * ny)) + 0.5) / nz - 0.5,
  ]);
}

/** The voxels of a mask without its soft rim. A mask that has no plateau ends at half its height. */
function coreOf(mask: Volume<VoxelData>): Int32Array {
  const { max } = extent(mask.data);
  const [plateau, half] = [0.99, 0.5].map((share) =>
    voxelsOf(maskWhere(mask, (weight) => weight >= share * max)),
  );
  return plateau.length > 0.1 * half.length ? plateau : half;
}

/** Points that fill the region evenly. None if it is too large to have one line. */
function pointsIn(mask: Volume<VoxelData>, box?: OrientedBox): Vec3[] {
  const core = box ? undefined : coreOf(mask);
  const volumeMl = box
    ? (box.sizeMm[0] * box.sizeMm[1] * box.sizeMm[2]) / 1000
    : (core?.length ?? 0) * voxelVolumeMl(mask);
  if (volumeMl >= MOST_ML) return [];
  const stepMm = Math.max(1, Math.cbrt((1000 * volumeMl) / MOST_POINTS));
  const cells = lattice(
    vec3((axis) => Math.max(1, Math.round((box?.sizeMm ?? voxelSizeMm(mask.affine))[axis] / stepMm))),
  );
  if (box) {
    const { centreMm, sizeMm, axes = PATIENT_AXES } = box;
    return cells.map((cell) =>
      vec3((r) => axes.reduce((mm, axis, n) => mm + cell[n] * sizeMm[n] * axis[r], centreMm[r])),
    );
  }
  return [...(core ?? [])].flatMap((voxel) => {
    const indices = indicesOf(mask, voxel);
    return cells.map((cell) =>
      transform(
        mask.affine,
        vec3((axis) => indices[axis] + cell[axis]),
      ),
    );
  });
}

function cornersOf(pointsMm: readonly Vec3[]): [low: Vec3, high: Vec3] {
  const spans = range(3).map((axis) => extent(pointsMm.map((point) => point[axis])));
  return [vec3((axis) => spans[axis].min), vec3((axis) => spans[axis].max)];
}

/** The field at the points by a polynomial, which takes the noise out. Undefined where none would do. */
function fittedAt(fieldHz: Volume, pointsMm: readonly Vec3[]): Float64Array | undefined {
  const [lowMm, highMm] = cornersOf(pointsMm);
  if (distance(lowMm, highMm) > MOST_FITTED_MM || Math.min(...fieldHz.shape) < 5) return undefined;

  const [toIndex, [nx, ny]] = [invert(fieldHz.affine), fieldHz.shape];
  const near = new Set<number>();
  const reaches = [
    [0, 0, 0] as const,
    ...PATIENT_AXES.flatMap((axis) => [1, -1].map((way) => vec3((r) => way * MARGIN_MM * axis[r]))),
  ];
  for (const point of pointsMm.filter((_, n) => n % 3 === 0)) {
    for (const reach of reaches) {
      const [i, j, k] = transform(
        toIndex,
        vec3((r) => point[r] + reach[r]),
      ).map(Math.round);
      const voxel = i + nx * (j + ny * k);
      if (i >= 0 && j >= 0 && i < nx && j < ny && Number.isFinite(fieldHz.data[voxel])) near.add(voxel);
    }
  }
  const voxels = [...near];
  // A polynomial of an order needs more layers than that along each axis.
  const layers = Math.min(
    ...range(3).map((axis) => new Set(voxels.map((voxel) => indicesOf(fieldHz, voxel)[axis])).size),
  );
  const powersUpTo = (order: number): Vec3[] =>
    range(216)
      .map((n): Vec3 => [n % 6, Math.floor(n / 6) % 6, Math.floor(n / 36)])
      .filter(([a, b, c]) => a + b + c <= order);
  const powers = [5, 4, 3, 2]
    .filter((order) => order < layers)
    .map(powersUpTo)
    .find(({ length }) => voxels.length >= VOXELS_PER_TERM * length);
  if (!powers) return undefined;

  const termsAt = (positions: readonly Vec3[]): Float64Array[] => {
    const scaled = range(3).map((r) =>
      Float64Array.from(
        positions,
        (mm) => (2 * mm[r] - lowMm[r] - highMm[r]) / (highMm[r] - lowMm[r] + 2 * MARGIN_MM),
      ),
    );
    const raised = scaled.map((along) => range(6).map((power) => along.map((value) => value ** power)));
    return powers.map(([a, b, c]) =>
      raised[0][a].map((value, n) => value * raised[1][b][n] * raised[2][c][n]),
    );
  };
  const values = Float64Array.from(voxels, (voxel) => fieldHz.data[voxel]);
  const moments = gram(
    [...termsAt(voxels.map((voxel) => positionMm(fieldHz, voxel))), values],
    values.map(() => 1),
  );
  const count = powers.length;
  const normal = new Matrix(
    moments.slice(0, count).map((row, i) => row.slice(0, count).with(i, row[i] * (1 + 1e-9) + 1e-12)),
  );
  const amounts = solve(normal, Matrix.columnVector([...moments[count].subarray(0, count)])).to1DArray();
  const found = new Float64Array(pointsMm.length);
  termsAt(pointsMm).forEach((term, j) => term.forEach((value, n) => (found[n] += amounts[j] * value)));
  return found;
}

/** NaN at a point whose own voxel was not measured. */
function interpolatedAt(fieldHz: Volume, positionsMm: Float64Array): Float64Array {
  const [filled, indices] = [
    fillGaps(fieldHz, voxelSizeMm(fieldHz.affine)),
    transformPoints(invert(fieldHz.affine), positionsMm),
  ];
  const [nx, ny] = fieldHz.shape;
  return Float64Array.from(range(indices.length / 3), (n) => {
    const [x, y, z] = indices.subarray(3 * n, 3 * n + 3);
    const [i, j, k] = [x, y, z].map((index, axis) =>
      Math.min(fieldHz.shape[axis] - 1, Math.max(0, Math.round(index))),
    );
    return Number.isFinite(fieldHz.data[i + nx * (j + ny * k)]) ? valueNear(filled, x, y, z) : NaN;
  });
}

/** Undefined for a region of 100 mL or more. */
export function lineProbe(problem: ShimProblem, layout: ShimLayout): LineProbe | undefined {
  const { fieldHz, mask, line } = problem;
  const pointsMm = mask && line ? pointsIn(mask, line.box) : [];
  if (pointsMm.length === 0) return undefined;
  const positionsMm = Float64Array.from(pointsMm.flat());
  const probe = probeAt(
    problem,
    layout,
    positionsMm,
    fittedAt(fieldHz, pointsMm) ?? interpolatedAt(fieldHz, positionsMm),
  );
  const [lowMm, highMm] = cornersOf(pointsMm);
  return probe.beforeHz.length > 0
    ? { ...probe, isCompact: lowMm.every((mm, axis) => highMm[axis] - mm <= COMPACT_MM) }
    : undefined;
}

const DRAWN_POINTS = 160;

export function predictLine(
  probe: LineProbe,
  changes: Changes,
  { naturalWidthHz }: LineOptions,
): PredictedLine {
  const fields = [probe.beforeHz, shimmedAt(probe, changes)];
  const widthsHz = fields.map((fieldHz) => lineWidthHz(fieldHz, naturalWidthHz));
  const ends = fields.flatMap((fieldHz, n) =>
    [-1.5, 1.5].map((widths) => quantile(fieldHz, 0.5) + widths * widthsHz[n]),
  );
  const [lowHz, highHz] = [Math.min(...ends), Math.max(...ends)];
  const frequenciesHz = range(DRAWN_POINTS + 1).map((n) => lowHz + (n * (highHz - lowHz)) / DRAWN_POINTS);
  const [before, after] = fields.map((fieldHz) => frequenciesHz.map(lineOf(fieldHz, naturalWidthHz)));
  return {
    widthHz: { before: widthsHz[0], after: widthsHz[1] },
    naturalWidthHz,
    isCompact: probe.isCompact,
    frequenciesHz,
    heights: { before, after },
  };
}
