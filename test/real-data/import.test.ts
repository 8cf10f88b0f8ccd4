import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resample } from '../../core/image/resample.ts';
import { seriesExtent } from '../../core/image/statistics.ts';
import { positionMm, voxelCount } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { listFiles } from '../../core/io/files.ts';
import { readNifti, readScan } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { sphereMask } from '../../core/mask/shapes.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { loadScan } from '../../core/pipeline/import/study.ts';
import { runShim } from '../../core/pipeline/run.ts';
import { fieldStatistics } from '../../core/shim/metrics.ts';
import { jsonIn, shimdesk, textIn } from '../support/commands.ts';
import { retagged } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { sampleOf, shared, withSharedData } from '../support/needs.ts';
import { expectClose, largestDifference, median, rowsIn } from '../support/numbers.ts';

const filesIn = (folder) => listFiles(folder).map((path, n) => [`${n}`, readFileSync(path)]);

async function imported(source) {
  const store = memoryStore();
  const { series } = await importStudy(source, store);
  expect(series.flatMap(({ fault }) => fault ?? [])).toEqual([]);
  return series.flatMap(({ images }) => images.map((image) => loadScan(image, store)));
}

/** Compared in the patient's coordinates, since converters differ in the order of their axes. */
function holdsSameVoxels(ours, theirs) {
  const { min, max } = seriesExtent(theirs.volumes);
  return (
    voxelCount(ours) === voxelCount(theirs) &&
    theirs.volumes.length === ours.volumes.length &&
    theirs.volumes.every((volume, n) => {
      const { data } = resample(ours.volumes[n], volume, 'nearest');
      return volume.data.every((value, voxel) => Math.abs(value - data[voxel]) <= 1e-6 * (max - min));
    })
  );
}

const centreMm = (grid) =>
  positionMm(grid, 0).map((mm, axis) => (mm + positionMm(grid, voxelCount(grid) - 1)[axis]) / 2);

withSharedData('real DICOM', () => {
  test.for(readdirSync(shared('data')).filter((set) => existsSync(shared('data', set, 'ref'))))(
    '%s imports as its published conversion',
    async (set) => {
      const ours = await imported(shared('data', set, 'dicom'));
      const published = listFiles(shared('data', set, 'ref'));
      for (const path of published.filter((name) => name.endsWith('.json'))) {
        const sidecar = jsonIn(path);
        const nifti = published.find(
          (name) => name.replace(/\.nii(\.gz)?$/, '.json') === path && name !== path,
        );
        const theirs = nifti && readNifti(nifti);
        const match = ours.find(
          (scan) =>
            scan.sidecar.SeriesNumber === sidecar.SeriesNumber &&
            (!theirs || holdsSameVoxels(scan.image, theirs)),
        );
        expect(match, path).toBeDefined();
        if (theirs) expectClose(centreMm(match.image), centreMm(theirs), 1e-3);
        for (const key of [
          'EchoTime',
          'EchoTime1',
          'EchoTime2',
          'ShimSetting',
          'TablePosition',
          'SliceTiming',
          'ImagingFrequency',
        ].filter((one) => one in sidecar)) {
          // Where the published frequency has only three decimals, ours has them all.
          const tolerance =
            key === 'ImagingFrequency' && /\.\d{1,3}$/.test(sidecar[key])
              ? 5e-4
              : key === 'SliceTiming'
                ? 1e-4
                : 1.1e-6;
          expect(
            largestDifference(match.sidecar[key] ?? NaN, sidecar[key]),
            `${key} of ${path}`,
          ).toBeLessThan(tolerance);
        }
        expect(match.sidecar.PatientPosition).toBe(sidecar.PatientPosition);
      }
    },
  );

  test.for(readdirSync(shared('data/dicom_transfer_syntaxes/dicom')))(
    'transfer syntax %s gives the same voxels',
    async (name) => {
      const [{ image }] = await imported(shared('data/dicom_transfer_syntaxes/dicom', name));
      expect(holdsSameVoxels(image, readNifti(shared('data/dicom_transfer_syntaxes/ref/1.nii')))).toBe(true);
    },
  );

  test('an encoding that cannot be read is named', async () => {
    const bytes = readFileSync(shared('data/dicom_transfer_syntaxes/dicom/9.dcm'));
    bytes.write('1.2.840.10008.1.2.4.93', bytes.indexOf('1.2.840.10008.1.2.4.9'));
    const { series } = await importStudy(scratch({ a: bytes }), memoryStore());
    expect(series[0].fault).toMatch(/is encoded as JPEG 2000, and could not be converted/);
  });

  test.for(
    sampleOf([
      ['ge_b0map', /Unverified on hardware: GE/],
      ['philips_b0map', /Unverified on hardware: Philips/],
      ['philips_dual_echo', /Unverified on hardware: Philips/],
      ['philips_table_moved', /The newest, series 2201/],
      ['siemens_table_moved', /The newest, series 10/],
      ['ds_b0/sub-realtime/sourcedata', /10 time points/],
      ['ds_b0/sub-fieldmap', /frequency only to 1 kHz/],
    ]),
  )('%s reaches an exported shim with defaults', async ([set, notice]) => {
    const out = scratch();
    const { code, stderr } = await shimdesk('run', shared('data', set), '-o', out);
    expect([code, stderr]).toEqual([0, expect.stringMatching(notice)]);
    const { before, after } = jsonIn(out, 'summary.json');
    expect(after.stdHz).toBeLessThan(before.stdHz);
    expect(
      rowsIn(
        textIn(
          out,
          readdirSync(out).find((name) => name.startsWith('coefs')),
        ),
      )[0].filter(Number.isFinite),
    ).toHaveLength(9);
  });

  test.for(['2D', '3D'])("GE's map loses its wraps at ±217 Hz, as a %s scan", async (kind) => {
    const as3d = () => ({
      '00180023': ['CS', '3D'],
      '0019109C': ['LO', '3db0map'],
      '0019109E': ['LO', 'EFGRE3D'],
    });
    const files = filesIn(shared('data/ge_b0map/dicom'));
    const { fieldMap } = await runShim(scratch(kind === '3D' ? retagged(files, as3d) : files));
    const wrapped = resample(
      readNifti(shared('data/ge_b0map/ref/GE_6_CV_Neuro_HH_Adv_fieldmaphz.nii')).volumes[0],
      fieldMap.fieldHz,
      'nearest',
    ).data;
    const { data } = fieldMap.measuredHz;
    const jumps = (values) =>
      sum(
        [1, 128].map(
          (step) =>
            data.filter(
              (hz, voxel) => hz + data[voxel + step] && Math.abs(values[voxel] - values[voxel + step]) > 217,
            ).length,
        ),
      );
    expect(jumps(wrapped)).toBeGreaterThan(500);
    expect(jumps(fieldMap.fieldHz.data)).toBe(0);
    // Some jumps at the base of the skull cannot be unwrapped away. scikit-image 0.19 leaves 243.
    expect(jumps(data)).toBeLessThan(243);
    const turns = data.map((hz, voxel) => (hz - wrapped[voxel]) * 0.002304).filter(Number.isFinite);
    expectClose(turns, turns.map(Math.round), 1e-5);
  });

  test.for([
    ['ge_b0map', (name) => /MRDC\.(16|32)$/.test(name), /missing 1 of its 16 slices/],
    ['ge_b0map', (name) => /MRDC\.3[012]$/.test(name), /missing an image/],
    ['philips_table_moved/dicom/1301_Dual-echo_iso', (name) => /1(1[7-9]|20)\.dcm$/.test(name), /missing/],
  ])('%s, cut short, is refused', async ([set, isLost, message]) => {
    const kept = listFiles(shared('data', set)).filter((path) => !isLost(path) && !/ref./.test(path));
    await expect(runShim(scratch(kept.map((path, n) => [`${n}`, readFileSync(path)])))).rejects.toThrow(
      message,
    );
  });

  // Air is less diamagnetic than tissue, so the field is raised along the magnet's axis beside a cavity.
  test.for([
    ['siemens_xa30_enhanced', [-3, 51, 20]],
    ['ge_b0map', [4, 32, 3]],
    ['philips_dual_echo', [-3, 37, 24]],
  ])('%s has the sign of physics in the brain above the sinuses', async ([set, pointMm]) => {
    const { predictedHz } = (await runShim(shared('data', set, 'dicom'))).shim;
    expect(
      fieldStatistics(predictedHz.data, sphereMask(predictedHz, pointMm, 9).data).meanHz,
    ).toBeGreaterThan(30);
  });
});

withSharedData('real NIfTI', () => {
  // From NiBabel 5.0: the shape, a checksum of the scaled values, and the affine.
  test.for([
    ['anatomical.nii', [33, 41, 25, 1], 853004893, [-2, 0, 0, 32, 0, 2, 0, -40, 0, 0, 2, -16]],
    [
      'example4d.nii.gz',
      [128, 96, 24, 2],
      305962403,
      [-2, 0, 0, 117.8551, 0, 1.9737, -0.3555, -35.7229, 0, 0.3232, 2.1711, -7.2488],
    ],
    [
      'example_nifti2.nii.gz',
      [32, 20, 12, 2],
      20775614,
      [-2, 0, 0, 117.8551, 0, 1.9737, -0.3555, -35.7229, 0, 0.3232, 2.1711, -7.2488],
    ],
    ['functional.nii', [17, 21, 3, 20], 233447518.8, [-4, 0, 0, 32, 0, 4, 0, -40, 0, 0, 8, 0]],
    ['standard.nii.gz', [4, 5, 7, 1], 26265, [1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 2, 0]],
  ])('%s reads as NiBabel reads it', ([name, shape, total, affine]) => {
    const image = readNifti(shared('data/nifti_variants', name));
    expect([...image.shape, image.volumes.length]).toEqual(shape);
    expectClose(
      sum(image.volumes.map(({ data }) => sum(data.map((value, voxel) => value * (voxel % 7))))) / total,
      1,
      1e-6,
    );
    expectClose(image.affine, affine, 1e-4);
  });

  test('a 4D phase whose header misscales it unwraps, and that is reported', async () => {
    const settings = {
      fieldMap: { echoTimesS: [0.004, 0.008, 0.012], patientPosition: 'HFS' },
      shim: { basis: 'generic' },
    };
    const { fieldMap, warnings } = await runShim(shared('data/romeo_multi_echo'), settings);
    expect(warnings.join()).toContain('Phase.nii stores radians, but its header scales them by 0.00117');
    expect(fieldMap.unreliableVoxels / fieldMap.measuredVoxels).toBeLessThan(0.001);
    expect(median(fieldMap.residualRad.data.filter(Number.isFinite))).toBeLessThan(0.05);
    expect(fieldMap.statistics.stdHz).toBeGreaterThan(30);
  });

  test('NaN in a phase is counted, and does not spread', async () => {
    const [path, out] = [shared('data/romeo_multi_echo/phase_with_nan.nii'), scratch()];
    const run = (...flags) =>
      shimdesk('st_prepare_fieldmap', path, '--echo-times', '4,8', '-o', out, ...flags);
    expect((await run()).stderr).toMatch(/runs from -4.657 to 4.709.*--phase-range/);
    expect(
      (await run('--phase-range', `${-Math.PI},${Math.PI}`, '--gaussian-filter', 'true')).stderr,
    ).toContain('has 1280 values of NaN');
    const [first, second] = readNifti(path).volumes;
    const { data } = readScan(join(out, 'fieldmap.nii.gz')).image.volumes[0];
    expect(
      data.every(
        (hz, voxel) =>
          Number.isFinite(hz) && (hz === 0) === Number.isNaN(first.data[voxel] + second.data[voxel]),
      ),
    ).toBe(true);
  });
});
