import { describe, expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { withRunTiming } from '../../../core/formats/slice-timing.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { checkSliceGroups } from '../../../core/pipeline/shim/checks.ts';
import { sliceGroups } from '../../../core/shim/slices.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { obliqueGrid, SIDECAR } from '../../support/phantoms.ts';

const RUN = {
  ScanningSequence: 'GR\\EP',
  ProtocolName: 'bold',
  RepetitionTime: 0.3,
  MultibandAccelerationFactor: 2,
};
const FIRST = { ...RUN, SeriesNumber: 5001, SliceTiming: [0, 0.1, 0.2, 0.3, 0.4, 0.5] };
const LATER = { ...RUN, SeriesNumber: 5002, SliceTiming: [0, 0.2, 0.1, 0, 0.2, 0.1] };
const GROUPS = [
  [0, 3],
  [2, 5],
  [1, 4],
];
const scan = (sidecar) => ({ name: 'epi', sidecar, axes: { slice: 2 } });
const groupsOf = (sidecar, mode = 'auto', factor = 1) =>
  sliceGroups(mode, sidecar.SliceTiming.length, scan(sidecar), factor);
const codesOf = (sidecar, mode = 'auto', factor = 1) =>
  checkSliceGroups(scan(sidecar), groupsOf(sidecar, mode, factor), mode).map(({ code }) => code);

test.for([
  [FIRST.SliceTiming, /excites 2 slices at once, but the times give 6 groups of 1, and they span 0.5 s/],
  [[0, 0.05, 0.1, 0.15, 0.2, 0.25], /6 groups of 1\. /],
  [[0.001, 0, 0, 0, 0, 0], /2 groups of up to 5/],
  [[0, 0.1, 0, 0.1, 0, 0.1], /2 groups of 3/],
])('the times %j contradict a multiband factor of 2', ([SliceTiming, message]) => {
  expect(() => groupsOf({ ...RUN, SliceTiming })).toThrow(message);
});

test('slices that are stamped a tick apart are excited together', () => {
  expect(groupsOf({ ...RUN, SliceTiming: [0, 0.2, 0.1025, 0, 0.2025, 0.1] })).toEqual(GROUPS);
});

test('times past the TR stop an EPI, but not a gradient echo, whose TR is that of a line', () => {
  const unstated = { ...FIRST, MultibandAccelerationFactor: undefined };
  expect(codesOf(unstated)).toEqual(['slice-times-past-tr']);
  expect(codesOf({ ...unstated, ScanningSequence: 'GR' })).toEqual([]);
  expect(codesOf(LATER)).toEqual([]);
});

test('the multiband factor that dcm2niix gives a gradient echo is not held against it', () => {
  expect(groupsOf({ ...FIRST, ScanningSequence: 'GR' })).toHaveLength(6);
});

test('a named order needs no times, but is held to the multiband factor', () => {
  expect(codesOf(FIRST, 'ascending', 2)).toEqual([]);
  expect(codesOf(FIRST, 'ascending', 1)).toEqual(['multiband-timing']);
  expect(codesOf(FIRST, 'volume')).toEqual([]);
});

describe('a first volume that is a series of its own', () => {
  test.for([
    { SeriesNumber: 6002 },
    { ProtocolName: 'other' },
    { SliceTiming: FIRST.SliceTiming },
    { SliceTiming: 'x' },
  ])('takes no times from a series with %j', (other) =>
    expect(withRunTiming(scan(FIRST), [scan({ ...LATER, ...other })])).toBe(FIRST),
  );

  test('a single-band reference takes the times of its run', () => {
    const reference = { ...FIRST, SeriesNumber: 7, SeriesDescription: 'bold_SBRef' };
    expect(groupsOf(withRunTiming(scan(reference), [scan({ ...LATER, SeriesNumber: 8 })]))).toEqual(GROUPS);
  });

  test('is shimmed in the groups of the later volumes, and refused without them', async () => {
    const field = encodeNifti(sampleOn(obliqueGrid([12, 12, 12], [5, 5, 5]), ([x, , z]) => 90 + x + z));
    const epi = encodeNifti(sampleOn(obliqueGrid([8, 8, 6], [5, 5, 8]), ([x]) => 100 + x));
    const series = (name, image, sidecar) => [
      [`${name}.nii`, image],
      [`${name}.json`, JSON.stringify({ ...SIDECAR, ...sidecar })],
    ];
    const alone = [
      ...series('fieldmap', field, { Units: 'Hz', SeriesNumber: 2 }),
      ...series('a', epi, FIRST),
    ];
    const out = scratch();
    const flags = ['--target', 5001, '--slices', 'auto', '--orders', '0,1', '--mask', 'threshold', '-o', out];
    const refused = await shimdesk('run', scratch(alone), ...flags);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/Export its later volumes too/) });

    await shimdesk('run', scratch([...alone, ...series('b', epi, LATER)]), ...flags);
    const summary = jsonIn(out, 'summary.json');
    expect(summary.sliceGroups).toEqual(GROUPS);
    expect(summary.notices.map(({ code }) => code)).toContain('slice-times-from-run');
  });
});
