import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { findProfile, unitsPerCount } from '../../core/coils/profile.ts';
import { recordedScales } from '../../core/coils/siemens.ts';
import { smoothMap } from '../../core/fieldmap/smooth.ts';
import { philipsFacts } from '../../core/formats/vendors/philips.ts';
import { positionMm, sampleOn } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { listFiles } from '../../core/io/files.ts';
import { dicomHeaderOf } from '../../core/io/find-inputs.ts';
import { readScan } from '../../core/io/scans.ts';
import { range } from '../../core/lists.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { runShim } from '../../core/pipeline/run.ts';
import { consoleTables } from '../../core/report/console-values.ts';
import { fieldStatistics } from '../../core/shim/metrics.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { withDcmtk } from '../support/scanner.ts';

const channelsOf = ({ files }) => JSON.parse(files.get('summary.json')).coils[0].channels;

withSharedData('what real scans record of their scanners', () => {
  test.for(['siemens_xa30_enhanced', 'siemens_ve11_fieldmap'])(
    '%s gives all nine new values with no profile',
    async (name) => {
      const result = await runShim(shared('data', name), { fieldMap: { scanners: [] } });
      expect(channelsOf(result).map(({ inUse, inUseFrom }) => [typeof inUse, inUseFrom])).toEqual(
        Array(9).fill(['number', 'scan']),
      );
      expect(consoleTables(result.shim)[0].rows.filter(({ newValues }) => newValues)).toHaveLength(9);
    },
  );

  test("the header's scale agrees with the console's own figures to 0.01 %", async () => {
    const { fieldMaps } = await importStudy(shared('data/dicom_unsorted'), memoryStore());
    const [scan] = fieldMaps[0].phases;
    const listed = unitsPerCount('Siemens', findProfile(scan));
    const ratios = recordedScales(scan).map((scale, n) => scale / listed[n]);
    expectClose(ratios, Array(8).fill(1), 1e-4);
  });

  test.for([
    ['siemens_xa60_7t/dicom', 'SC72CD', 0.267178548],
    ['dicom_transfer_syntaxes/dicom/2.dcm', 'AS092', 0.0798168],
  ])('%s gives its gradient coil and its first-order scale', async ([path, coil, scale]) => {
    const [{ sidecar }] = (await importStudy(shared('data', path), memoryStore())).series[0].images;
    expect([sidecar.GradientCoil, sidecar.ShimSensitivity[0]]).toEqual([coil, scale]);
  });

  test('a voxel above the sinus stays within 4999 mA', async () => {
    const operations = [{ mode: 'add', shape: { kind: 'box', centreMm: [0, 44, 19], sizeMm: [20, 20, 20] } }];
    const result = await runShim(shared('data/siemens_xa30_enhanced'), { mask: { operations } });
    const milliamperes = channelsOf(result)
      .slice(4)
      .map(
        ({ inUse, changes }, n) => Math.abs(inUse + changes[0]) / [0.496, 0.3552, 0.3504, 0.3552, 0.3488][n],
      );
    expect(Math.max(...milliamperes)).toBeLessThanOrEqual(4999 + 1e-9);
    expect(Math.max(...milliamperes)).toBeGreaterThan(4998);
    expect(result.notices.map(({ code }) => code)).toContain('assumed-limit-binds');
  });

  test("Philips' Raw Data object gives the values in use, unproved but for Z", async () => {
    const channels = channelsOf(await runShim(shared('data/philips_dual_echo/dicom'))).slice(1);
    expectClose(
      channels.map(({ inUse }) => inUse),
      [0.004016, -0.000243, 0.059474, 0, 0, 0, 0, 0],
      1e-6,
    );
    expect(channels.filter(({ inUseDoubt }) => !inUseDoubt).map(({ name }) => name)).toEqual(['Z']);
  });

  test('a Raw Data object that is cut or garbled gives no values, and no error', () => {
    const raw = readFileSync(shared('data/philips_dual_echo/dicom/2001_WIP_fcMRI_Field_Mapping_Raw.dcm'));
    const entry = raw.indexOf('PR_HS_shimtool_shims\0');
    const spoilt = [
      raw.subarray(0, entry + 40),
      ...[34, 38, 46].map((at) => Buffer.from(raw).fill(0x7f, entry + at, entry + at + 4)),
    ];
    expect(spoilt.map((bytes) => philipsFacts({ sidecar: {} }, bytes, bytes).ShimValues)).toEqual(
      Array(4).fill(undefined),
    );
  });

  withDcmtk('in implicit VR with sequences of stated length', () => {
    test("a moved Philips table gives the original's shim", async () => {
      const [source, copy] = [shared('data/philips_table_moved/dicom'), scratch()];
      const paths = listFiles(source).filter((path) => dicomHeaderOf(path)?.seriesNumber === 2201);
      paths.forEach((path, n) => execFileSync('dcmconv', ['+ti', '+e', path, join(copy, `${n}.dcm`)]));
      const [original, converted] = [await runShim(source), await runShim(copy)];
      expect(converted.shim.scanner.pose.tableMm).toEqual([0, 0, 60.3]);
      expectClose(converted.shim.changes, original.shim.changes, 1e-4);
      expectClose(converted.shim.changes[0][3], -0.0175, 1e-4);
    });
  });

  test.for(['phase', 'parts'])("GE's %s give the planted field", async (form) => {
    const { fieldHz } = (await runShim(shared('cases/ge-phase-sign', form))).fieldMap;
    const planted = sampleOn(
      fieldHz,
      ([x, y, z]) => 15 + 0.8 * x - 0.5 * y + 0.6 * z + 0.004 * (x * x - y * y),
    );
    const errorHz = fieldHz.data.map((hz, voxel) => hz - planted.data[voxel]);
    expect(
      fieldStatistics(
        errorHz,
        errorHz.map(() => 1),
      ).rmseHz,
    ).toBeLessThan(1);
  });

  test("GE's counts are positive towards right, anterior and superior, at 0.26 µT/m on a SIGNA UHP", () => {
    const scanOf = (number) =>
      readScan(
        join(
          shared('data/ge_shim_step'),
          readdirSync(shared('data/ge_shim_step')).find(
            (name) => name.startsWith(`${number}_`) && name.endsWith('.gz'),
          ),
        ),
      );
    /** The offset and the gradients, in Hz and Hz/mm, whose displacement along the phase axis takes one EPI to another. */
    function fieldBetween(first, second) {
      const [a, b] = [first, second].map(({ image }) => smoothMap(image.volumes[0], 1.5));
      const { TotalReadoutTime, PhaseEncodingDirection } = first.sidecar;
      const voxelsPerHz = TotalReadoutTime * (PhaseEncodingDirection === 'j' ? 1 : -1);
      const [nx, ny] = a.shape;
      const termsAt = (voxel) =>
        [1, ...positionMm(a, voxel)].map((term) => (term * (a.data[voxel] + b.data[voxel])) / 2);
      const voxels = range(a.data.length).filter(
        (voxel) => ![0, ny - 1].includes(Math.floor(voxel / nx) % ny),
      );
      // Signal is conserved: its change is minus the divergence of signal times displacement.
      const rows = voxels.map((voxel) => {
        const [behind, ahead] = [termsAt(voxel - nx), termsAt(voxel + nx)];
        return [...ahead.map((value, n) => (-voxelsPerHz * (value - behind[n])) / 2), a.data[voxel]];
      });
      return solve(
        new Matrix(rows),
        Matrix.columnVector(voxels.map((voxel) => b.data[voxel] - a.data[voxel])),
      ).to1DArray();
    }
    const [six, eight] = [scanOf(6), scanOf(8)];
    // Motion displaces both polarities alike, and so cancels in the mean of their fields.
    const [forward, reversed] = [fieldBetween(six, eight), fieldBetween(scanOf(1006), scanOf(1008))];
    const [offsetHz, ...hzPerMm] = range(4).map((n) => (forward[n] + reversed[n]) / 2);
    const sizes = hzPerMm.map(
      (hz, axis) => hz / 0.0425775 / (eight.sidecar.ShimSetting[axis] - six.sidecar.ShimSetting[axis]),
    );

    expectClose(offsetHz, -1e6 * (eight.sidecar.ImagingFrequency - six.sidecar.ImagingFrequency), 1.5);
    expectClose(sizes, [0.26, 0.26, 0.26], 0.03);
  });
});
