import { beforeAll, expect, test } from 'vitest';
import { smoothMap } from '../../core/fieldmap/smooth.ts';
import { parseConsoleVoxel } from '../../core/formats/console-voxel.ts';
import { dot } from '../../core/image/affine.ts';
import { sampleOn } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { readMrsVoxel } from '../../core/io/mrs.ts';
import { readScan } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { makeMask } from '../../core/pipeline/mask/step.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { mmPerHzOf } from '../../core/pipeline/shim/epi.ts';
import { shimScans } from '../../core/pipeline/shim/static.ts';
import { makeShim } from '../../core/pipeline/shim/step.ts';
import { distorted } from '../../core/shim/distortion.ts';
import { largestSteps } from '../../core/shim/steps.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';

withSharedData('shims for a purpose, in a real head', () => {
  const store = memoryStore();
  let study, fieldMap;
  beforeAll(async () => {
    study = await importStudy(shared('data/siemens_xa30_enhanced'), store, { only: [] });
    fieldMap = await makeFieldMap(study, parseSettings({}).fieldMap, store);
  });
  function shimOf(input) {
    const settings = parseSettings(input);
    const mask = makeMask({ study, map: { ...fieldMap, field: fieldMap.fieldHz } }, settings.mask, store);
    return makeShim({ study, fieldMap, mask }, settings.shim, store);
  }

  test.for([
    [25, -4, 5],
    [-1, 46, 39],
  ])('at %d, %d, %d the RMS of the brain halves for 6 % of line width', (centreMm) => {
    const mask = { operations: [{ mode: 'add', shape: { kind: 'voxel', centreMm, sizeMm: [20, 20, 20] } }] };
    const [plain, calm] = [undefined, { percent: 6 }].map((protect) => shimOf({ mask, shim: { protect } }));
    expect(calm.surroundings.name).toBe('the rest of the brain');
    expect(calm.line.widthHz.after).toBeLessThanOrEqual(1.06 * plain.line.widthHz.after);
    expect(calm.surroundings.after.rmseHz).toBeLessThan(plain.surroundings.after.rmseHz / 2);
  });

  test.for([
    [14, []],
    [9, [2]],
  ])('steps fall %d times for 1 % of RMS, with the static orders %j', ([fall, staticOrders]) => {
    const [plain, gentle] = [0, 0.01].map((stepPenalty) =>
      shimOf({ shim: { slices: 'interleaved', method: 'pseudo_inverse', staticOrders, stepPenalty } }),
    );
    const [before, after] = [plain, gentle].map(({ changes }) => largestSteps(changes));
    for (const order of [1, 2].filter((one) => !staticOrders.includes(one))) {
      const largest = (steps) =>
        Math.max(...steps.filter((_, j) => plain.coils[0].channels[j].order === order));
      expect.soft(largest(before) / largest(after)).toBeGreaterThan(fall);
    }
    expect(gentle.after.rmseHz).toBeLessThan(1.01 * plain.after.rmseHz);
    expect(gentle.optimalityResidual).toBeLessThan(1e-7);
    expect(gentle.notices.map(({ code }) => code)).not.toContain('wild-values');
    if (staticOrders.length === 0) expect(plain.notices.map(({ code }) => code)).toContain('wild-values');
  });

  test('the criterion band leaves at most 1290 voxels beyond 25 Hz, and says that it is local', () => {
    const [plain, banded] = ['mse', 'band'].map((criterion) => shimOf({ shim: { criterion, bandHz: 25 } }));
    const beyond = ({ predictedHz, mask }) =>
      predictedHz.data.filter((hz, voxel) => mask.data[voxel] > 0 && Math.abs(hz) > 25).length;
    expect(beyond(banded)).toBeLessThan(Math.min(beyond(plain), 1291));
    expect(banded.notices.map(({ code }) => code)).toContain('local-optimum');
  });

  test('the criterion signal_loss leaves at most 770 voxels that lose over 20 % at a TE of 30 ms', () => {
    const sidecar = { ...fieldMap.sidecar, ScanningSequence: 'EP', EchoTime: 0.03 };
    const request = {
      fieldMap,
      mask: shimOf({}).mask,
      target: { name: 'an EPI', sidecar, grid: fieldMap.fieldHz, axes: { slice: 2 } },
      orders: [0, 1, 2],
      staticOrders: [2],
      givesEpiFigures: true,
    };
    const [volume, least] = [{}, { slices: 'interleaved', criterion: 'signal_loss' }].map(
      (choices) => shimScans({ ...request, ...choices }).signalLoss,
    );
    expect(least.after.darkVoxels).toBeLessThan(Math.min(volume.after.darkVoxels, 771));
  });
});

withSharedData('against what real scanners recorded', () => {
  test.for(['', '100'])(
    "the predicted displacement takes GE's series %s6 towards the one with another shim",
    (prefix) => {
      const [first, second] = ['6_FM_cv12_2', '8_FM_cv12_3'].map((stem) =>
        readScan(shared(`data/ge_shim_step/${prefix}${stem}_3mm.nii.gz`)),
      );
      const [from, to] = [first, second].map(({ image }) => smoothMap(image.volumes[0], 1));
      const hzPerMm = [0, 1, 2].map(
        (axis) => 0.26 * 0.0425775 * (second.sidecar.ShimSetting[axis] - first.sidecar.ShimSetting[axis]),
      );
      const retunedHz = 1e6 * (second.sidecar.ImagingFrequency - first.sidecar.ImagingFrequency);
      const [opposite, none, predicted] = [-1, 0, 1].map((sign) => {
        const changeHz = sampleOn(from, (mm) => sign * (dot(hzPerMm, mm) - retunedHz));
        const { data } = distorted(from, changeHz, mmPerHzOf({ ...first, grid: from }));
        return sum(data.map((value, voxel) => (value - to.data[voxel]) ** 2));
      });
      expect(predicted).toBeLessThan(Math.min(none, opposite));
    },
  );

  test("a voxel typed as the console shows it is that of the scan's own file", () => {
    const file = readMrsVoxel(shared('data/mrs_voxel/SVS_30.rda'));
    const typed = parseConsoleVoxel('L41.6 P21.6 F5.0, T>C16.9>S3.3, -165.8, 20x40x20');
    expectClose(typed.centreMm, file.centreMm, 0.05);
    typed.axes.forEach((axis, n) => {
      const same = file.axes.findIndex((other) => Math.abs(dot(axis, other)) > 0.9999);
      expect(file.sizeMm[same]).toBe(typed.sizeMm[n]);
    });
  });
});
