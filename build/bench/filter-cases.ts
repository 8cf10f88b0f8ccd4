/** The filters of `sct_maths`. Each is checked at some voxels against its definition. */
import { join } from 'node:path';
import type { NdImage } from '../../core/formats/nifti-read.ts';
import type { Vec3 } from '../../core/image/affine.ts';
import { ball, cube } from '../../core/image/neighbours.ts';
import { sampleOn } from '../../core/image/volume.ts';
import { writeNdImage } from '../../core/io/scans.ts';
import { range, sum } from '../../core/lists.ts';
import { denoise } from '../../core/maths/denoise.ts';
import { morphology, smooth } from '../../core/maths/filters.ts';
import { medianFilter } from '../../core/maths/median.ts';
import { seededRandom } from '../../core/random.ts';
import { pythonCall } from './baseline.ts';
import { centredGrid } from './large-case.ts';
import { type Case, check, timeCall } from './measure.ts';

const NOISE = 10;

/** A bright ball in a dim box, with noise. */
function picture(shape: Vec3): { image: NdImage; truth: Float32Array } {
  const random = seededRandom(1);
  const { data: truth, affine } = sampleOn(centredGrid(shape, 1), (atMm) =>
    Math.hypot(...atMm) < 0.4 * shape[2] ? 200 : 100,
  );
  const data = Float64Array.from(truth, (value) => value + NOISE * random.normal());
  return {
    image: { name: '', dims: shape, affine, axes: {}, stepsBeyond: [1, 1, 1, 1], type: 'float64', data },
    truth,
  };
}

function filterCase(
  name: string,
  [baseline, job]: readonly [string, string],
  shape: Vec3,
  filter: (image: NdImage) => Float64Array,
  describe: (filtered: Float64Array, input: ReturnType<typeof picture>) => string,
): Case {
  return {
    name: `${name}, ${shape.join('×')}`,
    target: { ratio: 1 },
    async measure(folder) {
      const [input, path] = [picture(shape), join(folder, 'picture.nii')];
      const ours = await timeCall(
        () => filter(input.image),
        (filtered) => describe(filtered, input),
      );
      writeNdImage(path, input.image);
      return { ...ours, baseline: pythonCall(baseline, job, path) };
    },
  };
}

const SHAPE: Vec3 = [192, 192, 96];

const equalsOver =
  (offsets: readonly Vec3[], definition: (values: number[]) => number) =>
  (filtered: Float64Array, { image }: ReturnType<typeof picture>): string => {
    const voxelAt = ([i, j, k]: Vec3): number => i + SHAPE[0] * (j + SHAPE[1] * k);
    const errors = range(70).map((n) => {
      const voxel = voxelAt([20 + 2 * n, 160 - n, 12 + n]);
      return Math.abs(
        filtered[voxel] - definition(offsets.map((offset) => image.data[voxel + voxelAt(offset)])),
      );
    });
    return check(Math.max(...errors) < 1e-9, `off by ${Math.max(...errors).toExponential(0)}`);
  };

const BELL = cube(8).map((offset) => Math.exp(-(Math.hypot(...offset) ** 2) / 8));

export const CASES: readonly Case[] = [
  filterCase(
    'smoothing, σ 2',
    ['SciPy', 'smooth'],
    SHAPE,
    (image) => smooth(image, [2, 2, 2]).data,
    equalsOver(cube(8), (values) => sum(values.map((value, n) => value * BELL[n])) / sum(BELL)),
  ),
  filterCase(
    'dilation, ball of 3',
    ['SciPy', 'ball'],
    SHAPE,
    (image) => morphology(image, 'max', { sizes: [3, 3, 3], isBall: true }).data,
    equalsOver(ball(3), (values) => Math.max(...values)),
  ),
  filterCase(
    'erosion, cube of 5',
    ['SciPy', 'cube'],
    SHAPE,
    (image) => morphology(image, 'min', { sizes: [5, 5, 5], isBall: false }).data,
    equalsOver(cube(2), (values) => Math.min(...values)),
  ),
  filterCase(
    'median of 3³',
    ['SciPy', 'median'],
    SHAPE,
    (image) => medianFilter(image.data, SHAPE, 1),
    equalsOver(cube(1), (values) => values.sort((a, b) => a - b)[13]),
  ),
  filterCase(
    'non-local means',
    ['DIPY', 'denoise'],
    [64, 64, 48],
    (image) => denoise(image, 1, 5).data,
    (filtered, { truth }) => {
      const left = Math.sqrt(sum(filtered.map((value, voxel) => (value - truth[voxel]) ** 2)) / truth.length);
      return check(left < NOISE / 3, `noise ${NOISE} → ${left.toFixed(1)}`);
    },
  ),
];
