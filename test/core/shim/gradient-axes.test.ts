import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { affineFrom, cross, dot, scaled } from '../../../core/image/affine.ts';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { range, sum } from '../../../core/lists.ts';
import { planShim, shimScans } from '../../../core/pipeline/shim/static.ts';
import { seededRandom } from '../../../core/random.ts';
import { convertCoefficients } from '../../../core/report/coefficient-tables.ts';
import { layOut } from '../../../core/shim/problem.ts';
import { solveRealtimeShim } from '../../../core/shim/realtime/solve.ts';
import { residualsOn } from '../../../core/shim/samples.ts';
import { solveStaticShim } from '../../../core/shim/static.ts';
import { shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { highsChanges } from '../../support/highs.ts';
import { rowsIn } from '../../support/numbers.ts';
import { obliqueGrid, SIDECAR } from '../../support/phantoms.ts';

const unit = (vector) => scaled(vector, 1 / Math.hypot(...vector));

/** Tight, lopsided limits, often a total, and one or two gradients held at those of a point within the limits. */
function randomProblem(seed, isJoint) {
  const { uniform, normal } = seededRandom(seed);
  const channels = range(5).map((j) => {
    const [min, max] = [-0.1 - uniform(), 0.1 + uniform()];
    return { name: `ch${j}`, unit: 'A', min, max, inUse: 0.2 * uniform() - 0.1, scale: 1, typicalRange: 1 };
  });
  const waves = channels.map(() => [normal(), normal(), normal()]);
  const shape = (j, mm) => 10 * Math.sin(dot(waves[j], mm) + j);
  const fieldsAt = (mm) =>
    channels.map((_, j) => Float64Array.from(range(mm.length / 3), (n) => shape(j, mm.subarray(3 * n))));
  const read = unit(range(3).map(normal));
  const phase = unit(cross(read, range(3).map(normal)));
  const rows = [read, phase, cross(read, phase)];
  const inside = range(3).map((j) => channels[j].max * 0.9 * uniform() - channels[j].inUse);
  const least = sum(inside.map((change, j) => Math.abs(change + channels[j].inUse)));
  const indices = [[2], [0], [0, 1], [1, 2]][Math.floor(4 * uniform())];
  const levels = indices.map((axis) => dot(rows[axis], inside));
  const mixture = channels.map(normal);
  const totalLimit = uniform() < 0.5 ? least + 0.01 + 0.5 * uniform() : undefined;
  return {
    fieldHz: sampleOn(obliqueGrid([3, 3, 5], [1, 1, 1]), (mm) =>
      sum(mixture.map((share, j) => normal() + share * shape(j, mm))),
    ),
    coils: [{ name: 'coil', kind: 'custom', channels, totalLimit, fieldsAt }],
    groups: isJoint ? [[0, 1], [2], [3, 4]] : undefined,
    staticChannels: isJoint ? (uniform() < 0.5 ? [0, 1, 2] : [3, 4]) : [],
    gradientFrame: { channels: [0, 1, 2], rows },
    offChannels: { indices, changes: Array(5).fill(levels) },
    planes: indices.map((axis, n) => ({ weights: [...rows[axis], 0, 0], level: levels[n] })),
  };
}

test.for([
  ['mse', 'volume', 60],
  ['mae', 'volume', 20],
  ['mse', 'joint', 20],
])(
  '%s, %s: held gradients reach the optimum of HiGHS within the physical limits',
  ([criterion, mode, runs]) => {
    let compared = 0;
    fc.assert(
      fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => {
        const problem = randomProblem(seed, mode === 'joint');
        const { changes, brokenLimits } = solveStaticShim({ ...problem, objective: { criterion } });
        expect(brokenLimits).toEqual([]);
        for (const { weights, level } of problem.planes)
          for (const row of changes) expect(dot(weights, row)).toBeCloseTo(level, 5);

        const { regions, samples } = layOut(problem);
        const groups = regions.groups.map(({ fitted }) => residualsOn(samples, fitted));
        const theirs = highsChanges({ ...problem, ...problem.coils[0], groups, criterion });
        if (!theirs) return;
        compared++;
        const cost = (rows) =>
          sum(
            groups.flatMap(({ offset, columns }, g) =>
              Array.from(offset, (hz, n) => {
                const left = hz + sum(columns.map((column, j) => rows[g][j] * column[n]));
                return criterion === 'mae' ? Math.abs(left) : left ** 2;
              }),
            ),
          );
        expect(cost(changes) / cost(theirs)).toBeCloseTo(1, 4);
      }),
      { numRuns: runs * Number(process.env.FAST_CHECK_TIMES ?? 1) },
    );
    expect(compared).toBeGreaterThan(0.8 * runs);
  },
);

const NORMAL = unit([0.2, -0.4, 1]);
const ACROSS = unit(cross([0.1, 1, 0], NORMAL));
const AXES = [ACROSS, cross(NORMAL, ACROSS), NORMAL];
const GRID = {
  shape: [9, 9, 5],
  affine: affineFrom((row, column) => (column < 3 ? 8 * AXES[column][row] : -25)),
};
const SLOPES = [0.3, -0.2, 0.5];
const FIELD = sampleOn(GRID, (mm) => sum(AXES.map((axis, n) => SLOPES[n] * dot(axis, mm))));
const ENCODING = { ImageOrientationText: 'Tra', PhaseEncodingDirection: 'j-' };

const request = (sidecar, offChannels) => ({
  fieldMap: { name: 'map', fieldHz: FIELD, sidecar: { ...SIDECAR, ...ENCODING, ...sidecar } },
  orders: [0, 1],
  coordinateSystem: 'gradient-cs',
  offChannels,
});

/** In Hz/mm along the grid's axes. */
function slopesOf(coils, changes) {
  const fields = coils[0].fieldsAt(Float64Array.from([0, 0, 0, ...AXES.flat()]));
  return range(3).map((axis) => sum(fields.map((hz, j) => changes[j] * (hz[axis + 1] - hz[0]))));
}

const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));

test.for([
  [{}, 3, 2],
  [{}, 1, 0],
  [{ PhaseEncodingDirection: 'i' }, 1, 1],
  [{ PatientPosition: 'FFP', PhaseEncodingDirection: undefined }, 3, 2],
  [{ Manufacturer: 'Philips', PatientPosition: 'HFDR' }, 2, 1],
  [{ Manufacturer: 'GE' }, 3, 2],
])(
  'with %o, channel %i leaves the gradient along axis %i alone, and the others cancel',
  ([sidecar, off, axis]) => {
    const asked = request(sidecar, { indices: [off] });
    expect(slopesOf(planShim(asked).problem.coils, shimScans(asked).changes[0])).toEqual(
      near(SLOPES.map((slope, n) => (n === axis ? 0 : -slope))),
    );
  },
);

test('slices outside the mask hold a given gradient too', () => {
  const mask = mapVolume(FIELD, (_, voxel) => Number(voxel < 2 * 81));
  const asked = {
    ...request({}, { indices: [3], changes: range(5).map((n) => [n]) }),
    mask,
    slices: 'ascending',
  };
  const [, , slice] = planShim(asked).problem.gradientFrame.rows;
  expect(shimScans(asked).changes.map((row) => dot(slice, row.slice(1)))).toEqual(near(range(5)));
  expect(() => shimScans({ ...asked, staticOrders: [1] })).toThrow(/differ between slices/);
});

test('a gradient that is left alone does not follow the breath', () => {
  const { problem } = planShim(request({}, { indices: [3] }));
  const hzPerUnit = mapVolume(FIELD, (hz) => hz / 1000);
  const { respiratory } = solveRealtimeShim({
    ...problem,
    respiration: { staticHz: FIELD, hzPerUnit, meanPressure: 2000, rmsPressure: 500 },
  });
  expect(slopesOf(problem.coils, respiratory.changesPerUnit[0])).toEqual(near([-0.0003, 0.0002, 0], 7));
});

test.for([
  [{}, { indices: [3], changes: Array(5).fill([1e6]) }, /cannot hold slice at a change of 1000000/],
  [{ PatientPosition: 'FFS' }, { indices: [3], changes: Array(5).fill([5]) }, /only for Siemens/],
  [{ PhaseEncodingDirection: undefined }, { indices: [1] }, /does not tell its read axis/],
])('%o with %o is refused', ([sidecar, offChannels, message]) => {
  expect(() => shimScans(request(sidecar, offChannels))).toThrow(message);
});

test('the command holds a given slice gradient, and the conversion shows it and comes back', async () => {
  const folder = scratch({
    'map.nii': encodeNifti(FIELD),
    'map.json': JSON.stringify({ ...SIDECAR, ...ENCODING }),
    'held.txt': '7\n'.repeat(5),
  });
  const run = (line) =>
    shimdesk('b0shim', ...line.split(' ').map((word) => (word.startsWith('.') ? join(folder, word) : word)));
  const convert = (input, from, to, output) =>
    run(
      `convert-shim-coefs-format -i ./${input} --target ./map.nii --input-file-format slicewise --output-file-format slicewise --input-cs ${from} --output-cs ${to} -o ./${output}`,
    );
  const written = 'coefs_coil0_ShimDesk_Simulator_1.txt';
  await run(
    'dynamic --fmap ./map.nii --target ./map.nii --slices volume --scanner-coil-order 0,1 --opt-cs gradient-cs --off-channels 3 --off-channels-values ./held.txt -o .',
  );
  await convert(written, 'shim-cs', 'gradient-cs', 'turned.txt');
  await convert('turned.txt', 'gradient-cs', 'shim-cs', 'back.txt');
  const [shim, turned, back] = [written, 'turned.txt', 'back.txt'].map(
    (name) => rowsIn(textIn(folder, name))[0],
  );
  expect(turned[3]).toBeCloseTo(7, 4);
  expect(Math.abs(shim[3])).not.toBeCloseTo(7, 1);
  expect(back).toEqual(near(shim));
});

test('on a transverse scan with a negative phase direction, read, phase and slice are −X, −Y and −Z', () => {
  const affine = [
    [-2, 0, 0, 0],
    [0, 2, 0, 0],
    [0, 0, 2, 0],
  ];
  const target = { name: 'epi', sidecar: { ...SIDECAR, ...ENCODING }, sliceCount: 1, grid: { affine } };
  const convert = (row, more) =>
    convertCoefficients(
      { name: 'table', rows: [row] },
      { from: 'volume', to: 'volume', toSystem: 'gradient-cs', target, ...more },
    );
  expect(rowsIn(convert([9, 1, 2, 3]))).toEqual([[9, -1, -2, -3]]);
  expect(rowsIn(convert([1, 2, 3]))).toEqual([[-1, -2, -3]]);
  expect(rowsIn(convert([9, 1, 2, 3], { removeChannels: [3] }))).toEqual([[9, -1, -2]]);
  expect(() => convert([1, 2])).toThrow(/first order cannot be found/);
  expect(() => convert([1, 2, 3], { target: undefined })).toThrow(/Name the target/);
});
