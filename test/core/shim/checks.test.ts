import { expect, test } from 'vitest';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { range } from '../../../core/lists.ts';
import { shimScans } from '../../../core/pipeline/shim/static.ts';
import { checkTemporalSd } from '../../../core/shim/realtime/variation.ts';
import { obliqueGrid, SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

const GRID = obliqueGrid([10, 10, 20], [10, 10, 5]);
const SPOILT = sampleOn(GRID, (mm) => siemensFieldHz(SHIM_ERROR, mm));
const maskOf = (isInside, grid = GRID) => sampleOn(grid, (mm) => Number(isInside(mm)));

function levelsOf(fieldHz, request) {
  const { notices } = shimScans({
    fieldMap: { name: 'map', sidecar: SIDECAR, fieldHz },
    orders: [0, 1],
    ...request,
  });
  return Object.fromEntries(
    notices.filter(({ code }) => code !== 'hardware-note').map(({ code, level }) => [code, level]),
  );
}

test('an ordinary shim has nothing to tell', () => {
  expect(levelsOf(SPOILT, { orders: [0, 1, 2], mask: maskOf(() => true) })).toEqual({});
});

test.for([
  [1, { 'voxels-unmeasured': 'note' }],
  [6, { 'mask-partly-unmeasured': 'check' }],
  [11, { 'mask-mostly-unmeasured': 'stop' }],
])('%i slices of 20 without a field', ([count, expected]) => {
  const fieldHz = mapVolume(SPOILT, (hz, voxel) => (voxel < 100 * count ? NaN : hz));
  expect(levelsOf(fieldHz, { mask: maskOf(() => true) })).toEqual(expected);
  expect(levelsOf(fieldHz, {})).toEqual({ 'voxels-unmeasured': 'note' });
});

test('what lies beyond the field map counts as unmeasured', () => {
  const grid = obliqueGrid([10, 10, 50], [10, 10, 5]);
  const target = { name: 'epi', sidecar: SIDECAR, grid, axes: { slice: 2 } };
  expect(levelsOf(SPOILT, { target, mask: maskOf(() => true, grid) })).toEqual({
    'mask-mostly-unmeasured': 'stop',
  });
});

test.for([
  [45, { 'slices-unfitted': 'note' }],
  [30, { 'slices-partly-unfitted': 'check' }],
  [15, { 'slices-mostly-unfitted': 'stop' }],
])('a slice-wise shim of a mask within %i mm of the middle', ([reachMm, expected]) => {
  expect(levelsOf(SPOILT, { slices: 'ascending', mask: maskOf(([, , z]) => Math.abs(z) < reachMm) })).toEqual(
    expected,
  );
});

test('eight voxels cannot settle nine channels, but they can settle the frequency', () => {
  const mask = maskOf(([x, y, z]) => Math.max(Math.abs(x), Math.abs(y), 2 * Math.abs(z)) < 6);
  expect(levelsOf(SPOILT, { mask, orders: [0, 1, 2] })).toEqual({ 'too-few-voxels': 'stop' });
  expect(levelsOf(SPOILT, { mask, orders: [0] })).toEqual({});
});

test('a slice with few voxels among full ones is a check', () => {
  const mask = maskOf(([x, y, z]) => z < 35 || (x > 40 && y > 40));
  expect(levelsOf(SPOILT, { slices: 'ascending', mask })).toEqual({ 'slices-few-voxels': 'check' });
});

const withZFixedAt = (value) => ({ offChannels: { indices: [3], changes: range(20).map(() => [value]) } });

test.for(['mse', 'rmse', 'mae', 'std', 'ps_huber'])(
  'a fixed value that makes the %s worse is a stop',
  (criterion) => {
    expect(levelsOf(SPOILT, { criterion, ...withZFixedAt(300) })).toEqual({ 'prediction-worse': 'stop' });
  },
);

test('a shim is judged by its own criterion', () => {
  // The gradient has a mean in the mask, which cancels the offset. Taking it out lowers the SD and raises the RMS.
  const fieldHz = sampleOn(GRID, ([x]) => x - 25);
  expect(levelsOf(fieldHz, { orders: [1], criterion: 'std', mask: maskOf(([x]) => x > 0) })).toEqual({
    'slices-worse': 'check',
  });
});

test.for([
  [1.9, { 'nothing-to-gain': 'check' }],
  [2.1, {}],
])('a gain of %f %', ([percent, expected]) => {
  const offsetHz = 10 * Math.sqrt(1 / (1 - percent / 100) ** 2 - 1);
  const fieldHz = mapVolume(SPOILT, (_, voxel) => offsetHz + (voxel % 2 === 0 ? 10 : -10));
  expect(levelsOf(fieldHz, { orders: [0] })).toEqual(expected);
});

test('a respiratory term that raises the temporal SD is a stop', () => {
  const levels = (meanSdHz) =>
    checkTemporalSd({ unshimmed: { meanSdHz: 5 }, realtime: { meanSdHz } }).map(({ level }) => level);
  expect([levels(2), levels(5), levels(5.2)]).toEqual([[], [], ['stop']]);
});
