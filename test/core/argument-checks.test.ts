import { expect, test } from 'vitest';
import * as source from '../../core/index.ts';
import * as library from '../../dist/core/index.js';
import { axialGrid } from '../../core/simulate/scan.ts';

const { InputError } = library;
const grid = axialGrid([4, 4, 4], [2, 2, 2]);
const ones = library.sampleOn(grid, () => 1);
const mask = library.maskWhere(ones, () => true);
const maps = { real: [ones, ones], imaginary: [ones, ones] };

const failureOf = (call) =>
  new Promise((resolve) => resolve(call())).then(
    () => undefined,
    (error) => error,
  );

test('the built library has the exports of the source', () => {
  expect(Object.keys(library).sort()).toEqual(Object.keys(source).sort());
});

test.for([
  [
    () => library.unwrapPhase({ phaseRad: ones, mask }),
    /^unwrapPhase: wrapped.magnitude is missing. Give an object/,
  ],
  [
    () => library.solveB1Shim({ maps, mask, sar: { channels: 2, matrices: [] } }, 1),
    /problem.sar.\w+ is missing/,
  ],
  [() => library.sphereMask(grid, [0, 0, 0]), /radiusMm is missing. Give a number/],
  [() => library.sphereMask(grid, [0, 0], 3), /centreMm is a list of 2. Give a list of 3/],
  [() => library.sphereMask(grid, [0, 0, '0'], 3), /centreMm\[2\] is "0". Give a number/],
  [() => library.softenMask(mask, { profile: 'linear', unit: 'mm' }), /softening.width is missing/],
  [() => library.resample(ones, grid, 'cubic'), /interpolation is "cubic". Give "\w+" or "\w+"/],
  [() => library.voxelsOf(Promise.resolve(mask)), /is missing/],
  [() => library.computeFieldMaps([{ kind: 'multiEcho' }]), /timePoints\[0\].echoes is missing/],
  [() => library.readScan(3), /path is 3. Give a string/],
])('a wrong argument is named: %#', async ([call, message]) => {
  const error = await failureOf(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('no function answers nothing, or the wrong kind of thing, with another error', async () => {
  const others = [];
  for (const [name, work] of Object.entries(library)) {
    if (typeof work !== 'function' || work === InputError || work.length === 0) continue;
    for (const args of [[], [true, true], Array(work.length).fill({})]) {
      const error = await failureOf(() => work(...args));
      if (error ? !(error instanceof InputError) : args.length === 0) others.push(`${name}: ${error}`);
    }
  }
  expect(others).toEqual([]);
});

test('what a call does not need may be left out, and a promise is rejected and not thrown', async () => {
  const scan = { sidecar: { PatientPosition: 'HFS', TablePosition: [0, 0, 0] } };
  expect(library.poseOf(scan)).toEqual(source.poseOf(scan));
  await expect(library.unwrapPhase()).rejects.toThrow(InputError);
});
