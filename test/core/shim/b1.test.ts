import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeMatFile } from '../../../core/formats/mat-write.ts';
import { parseMatFile } from '../../../core/formats/mat.ts';
import { encodeNdImage, encodeNifti } from '../../../core/formats/nifti-write.ts';
import { mapVolume, positionMm, sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { range } from '../../../core/lists.ts';
import { seededRandom } from '../../../core/random.ts';
import { weightFiles } from '../../../core/report/b1-files.ts';
import { costAt } from '../../../core/shim/b1/costs.ts';
import { formOf } from '../../../core/shim/b1/forms.ts';
import { B1Optimiser } from '../../../core/shim/b1/optimiser.ts';
import { B1Samples } from '../../../core/shim/b1/samples.ts';
import { solveB1Shim } from '../../../core/shim/b1/shim.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { channelField, simulatedSarFile, turboFlashDicom } from '../../../core/simulate/transmit-array.ts';
import { largestSar, weightsIn } from '../../support/b1.ts';
import { shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose } from '../../support/numbers.ts';
import { SCANNER } from '../../support/phantoms.ts';

const GRID = axialGrid([10, 9, 3], [12, 12, 12]);
const ALL = voxelsOf(sampleOn(GRID, () => 1));

function randomMaps(count, { normal }) {
  const part = () => {
    const [a, b, c, d] = range(4).map(normal);
    return sampleOn(GRID, ([x, y, z]) => 5 * Math.sin(a + (b * x + c * y + d * z) / 60));
  };
  return { real: range(count).map(part), imaginary: range(count).map(part) };
}

/** Each is v·vᴴ for a random v, and the last limits the power. */
function randomMatrices(n, { normal }) {
  const tissue = range(12).map(() => {
    const [re, im] = [range(n).map(normal), range(n).map(normal)];
    const entries = (of) => Float64Array.from(range(n * n), (at) => 0.002 * of(at % n, Math.floor(at / n)));
    return {
      type: 6,
      real: entries((i, j) => re[i] * re[j] + im[i] * im[j]),
      imaginary: entries((i, j) => im[i] * re[j] - re[i] * im[j]),
    };
  });
  const real = Float64Array.from(range(n * n), (at) => (at % (n + 1) ? 0 : 0.012));
  return [...tissue, { type: 8, real, imaginary: new Float64Array(n * n) }];
}

const exported = (shim) => weightsIn(weightFiles(shim).get('b1_shim_weights.txt'));

describe('the solver', () => {
  /** The first channel is whatever makes the weights give 12 nT/V everywhere, at a phase that varies. */
  function perfect(magnitudes) {
    const maps = randomMaps(magnitudes.length, seededRandom(3));
    const w = weightsIn(magnitudes.map((magnitude, c) => `${magnitude} ${50 * c}`).join(' '));
    const first = (wave, ofReal, ofImaginary) =>
      mapVolume(maps.real[0], (_, voxel) => {
        const others = w
          .slice(1)
          .reduce(
            (total, weight, c) =>
              total +
              maps.real[c + 1].data[voxel] * ofReal(weight) +
              maps.imaginary[c + 1].data[voxel] * ofImaginary(weight),
            0,
          );
        return (12 * wave(positionMm(GRID, voxel)[0] / 25) - others) / magnitudes[0];
      });
    const real = maps.real.with(
      0,
      first(
        Math.cos,
        ([re]) => re,
        ([, im]) => -im,
      ),
    );
    return {
      w,
      maps: {
        real,
        imaginary: maps.imaginary.with(
          0,
          first(
            Math.sin,
            ([, im]) => im,
            ([re]) => re,
          ),
        ),
      },
    };
  }

  test.for([
    [1, [0.6, 0.2, 0.4, 0.2, 0.6, 0.2]],
    [2, [0.6, 0.2, 0.4, 0.2, 0.6, 0.2]],
    [4, Array(8).fill(8 ** -0.5)],
  ])('algorithm %i finds weights that make a perfect field', ([algorithm, magnitudes]) => {
    const { maps, w } = perfect(magnitudes);
    const shim = solveB1Shim({ maps, target: 12 }, algorithm);
    expectClose(exported(shim), w, 1.5e-3);
    expect(shim.after.cv).toBeLessThan(1e-3);
  });

  test('algorithm 3 under a power limit matches the channels, as Cauchy and Schwarz say', () => {
    const gains = [
      [3, 0],
      [0, 4],
      [-1, -2],
    ];
    const maps = Object.fromEntries(
      ['real', 'imaginary'].map((part, n) => [part, gains.map((gain) => sampleOn(GRID, () => gain[n]))]),
    );
    const model = { name: 'power', channelCount: 3, matrices: randomMatrices(3, seededRandom(1)).slice(-1) };
    const shim = solveB1Shim({ maps, sar: { model, factor: 2 } }, 3);
    expectClose(
      exported(shim),
      gains.map(([re, im]) => [re, -im].map((part) => part * Math.sqrt(2 / 30))),
      2e-3,
    );
  });

  test('the gradients are those of the costs', () => {
    const random = seededRandom(8);
    const samples = new B1Samples(randomMaps(4, random), ALL);
    const forms = randomMatrices(4, random).map((matrix) => formOf(matrix, true));
    const w = Float64Array.from(range(8), random.normal);
    for (const goal of [
      { algorithm: 1 },
      { algorithm: 2, target: 9, mayShrink: true },
      { algorithm: 2, target: 900, mayShrink: true },
      { algorithm: 3, sar: forms },
    ]) {
      const valueAt = (i, step) => costAt(samples, goal, w.with(i, w[i] + step), forms).value;
      const { gradient } = costAt(samples, goal, w, forms);
      expectClose(
        gradient,
        w.map((_, i) => (valueAt(i, 1e-6) - valueAt(i, -1e-6)) / 2e-6),
        1e-5 * Math.hypot(...gradient),
      );
    }
  });

  test('exported weights pass every matrix', () => {
    const factors = fc.constantFrom(1, 1.05, 1.5, 4);
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 2, max: 8 }),
        fc.constantFrom(1, 2, 3, 4),
        factors,
        (seed, n, algorithm, factor) => {
          const random = seededRandom(seed);
          const [maps, matrices] = [randomMaps(n, random), randomMatrices(n, random)];
          const w = exported(
            solveB1Shim(
              {
                maps,
                target: 30 * random.uniform() + 1,
                sar: { model: { name: '', channelCount: n, matrices }, factor },
              },
              algorithm,
            ),
          );
          const { weights } = new B1Optimiser(maps, ALL).phaseOnly;
          const phaseOnly = range(n).map((c) => [weights[c], weights[n + c]]);
          for (const [set, transposed] of [
            [matrices, true],
            [matrices.slice(0, -1), true],
            [matrices.slice(0, -1), false],
          ])
            expect(largestSar(set, w, transposed)).toBeLessThanOrEqual(
              (1 + 1e-12) * factor * largestSar(set, phaseOnly, transposed),
            );
        },
      ),
      { numRuns: 30 },
    );
  });
});

// Siemens sends its slices from the feet, from the front and from the right.
test.for([
  [
    'axial',
    [
      [-5, 0, 0, 45],
      [0, -5, 0, 50],
      [0, 0, 9, -10],
    ],
  ],
  [
    'coronal',
    [
      [-5, 0, 0, 45],
      [0, 0, -9, 20],
      [0, -5, 0, 50],
    ],
  ],
  [
    'sagittal',
    [
      [0, 0, -9, 20],
      [-5, 0, 0, 45],
      [0, -5, 0, 50],
    ],
  ],
])(
  'st_dicom_to_nifti puts each channel of a simulated %s TurboFLASH map in its place',
  async ([, affine]) => {
    const out = scratch();
    const folder = scratch(turboFlashDicom({ shape: [18, 20, 5], affine }, SCANNER));
    await shimdesk('st_dicom_to_nifti', '-i', folder, '--subject', 'sub-01', '-o', out);
    const image = readNifti(join(out, 'sub-01/rfmap/sub-01_TB1map_uncombined.nii.gz'));
    const inside = [...image.volumes[0].data.keys()].filter((voxel) => image.volumes[0].data[voxel] !== 0);
    expect([image.volumes.length, inside.length > 1500]).toEqual([8, true]);
    for (const c of range(8)) {
      const planted = inside.map((voxel) => channelField(c, positionMm(image, voxel)));
      expectClose(
        inside.map((voxel) => [image.volumes[c].data[voxel], image.imaginary[c].data[voxel]]),
        planted.map(({ magnitude, phaseRad }) => [
          magnitude * Math.cos(phaseRad),
          magnitude * Math.sin(phaseRad),
        ]),
        0.04,
      );
    }
  },
);

test('a big-endian, uncompressed MAT file with short elements reads', () => {
  const words = [14, 48, 6, 8, 6, 0, 5, 8, 1, 2, 0x1_0001, 0x61 << 24, 0x4_0003, 0xfffe_0007];
  const body = Buffer.from(Uint32Array.from(words).buffer).swap32();
  const file = Buffer.concat([Buffer.from(`${'MATLAB 5.0'.padEnd(124)}\x01\x00MI`, 'latin1'), body]);
  expect([...parseMatFile(file, 'a.mat').get('a').real]).toEqual([-2, 7]);
});

describe('st_b1shim', () => {
  const { real, imaginary } = randomMaps(4, seededRandom(1));
  const joined = (volumes) => Float64Array.from(volumes.flatMap(({ data }) => [...data]));
  const FILES = {
    'b1.nii': encodeNdImage({
      ...GRID,
      dims: [...GRID.shape, 4],
      axes: {},
      stepsBeyond: [1, 1, 1, 1],
      type: 'complex64',
      data: joined(real),
      imaginary: joined(imaginary),
    }),
    'real.nii': encodeNifti(real),
    'empty.nii': encodeNifti(sampleOn(GRID, () => 0)),
    'eight.mat': simulatedSarFile(),
    'cut.mat': simulatedSarFile().subarray(0, 900),
    'hdf5.mat': 'MATLAB 7.3 MAT-file, Platform: GLNXA64'.padEnd(600),
    'other.mat': encodeMatFile({ Q: { dims: [1, 1], real: Float64Array.of(1) } }),
  };

  test.for([
    ['b1.nii --vop eight.mat', /eight.mat is for 8 channels, but the B1\+ maps have 4/],
    ['b1.nii --vop cut.mat', /cut.mat is cut off/],
    ['b1.nii --vop hdf5.mat', /hdf5.mat is a MAT v7.3.*-v7/],
    ['b1.nii --vop other.mat', /other.mat has no variable ZZ/],
    ['b1.nii --vop real.nii', /real.nii is not a MAT v5 file/],
    ['real.nii', /real.nii is real-valued/],
    ['b1.nii --mask empty.nii', /empty.nii is empty/],
    ['b1.nii --algo 2', /Algorithm 2 needs a field to aim for/],
    ['b1.nii --algo 3', /Algorithm 3 needs the coil's SAR matrices/],
    ['b1.nii --sar_factor 0.5', /1 or more/],
  ])('--b1 %s is refused, and writes nothing', async ([line, message]) => {
    const folder = scratch(FILES);
    const words = line.split(' ').map((word) => (word in FILES ? join(folder, word) : word));
    const { code, stderr } = await shimdesk('st_b1shim', '--b1', ...words, '-o', join(folder, 'out'));
    expect([code > 0, existsSync(join(folder, 'out')), stderr]).toEqual([
      true,
      false,
      expect.stringMatching(message),
    ]);
  });
});
