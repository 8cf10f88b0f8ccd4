import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { identityFrom } from '../../../../core/formats/identity.ts';
import { readMrsHeader } from '../../../../core/formats/mrs-header.ts';
import { encodeNiftiGz } from '../../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../../core/image/volume.ts';
import { checkChoiceOfLog, logFor } from '../../../../core/pipeline/import/companion-choice.ts';
import { mismatchOf, originOf } from '../../../../core/pipeline/import/origin.ts';
import { ageOf, scanTimeOf } from '../../../../core/pipeline/import/scan-time.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { BUILT_IN_PRESETS } from '../../../../core/pipeline/settings/presets.ts';
import { axialGrid } from '../../../../core/simulate/scan.ts';
import { shimdesk } from '../../../support/commands.ts';
import { retagged } from '../../../support/dicom.ts';
import { scratch } from '../../../support/folders.ts';
import { ballDicom, rdaWith, SIDECAR } from '../../../support/phantoms.ts';

const MAP = {
  PatientName: 'Müller^Zoë',
  PatientID: 'A-17',
  StudyDate: '20240229',
  StudyTime: '235001.25',
  ManufacturersModelName: 'MAGNETOM Prisma Fit',
  DeviceSerialNumber: '67060',
  FrameOfReferenceUID: '1.2.3',
};
const originIn = (header) => originOf(identityFrom((key) => header[key]));

test.for([
  [{}, undefined],
  [MAP, undefined],
  [{ PatientID: 'a-17', PatientName: 'Married^Name' }, undefined],
  [{ patient_name: 'ZOE MULLER', scan_date: '2024.03.01 00:10:00' }, undefined],
  [
    { PatientID: 'Anonymous', StudyDate: '20240229', StudyTime: '235001.250000', ModelName: 'Prisma_fit' },
    undefined,
  ],
  [{ ...MAP, PatientID: 'A-71' }, /another patient than/],
  [{ patient_name: 'Zoe Miller' }, /another patient than/],
  [
    { ...MAP, StudyTime: '225001' },
    /study \(2024-02-29 22:50:01\) than the field map \(2024-02-29 23:50:01\)/,
  ],
  [{ scan_date: '2024.03.02' }, /another patient or study/],
  [{ ...MAP, DeviceSerialNumber: '67061' }, /another scanner/],
  [{ ModelName: 'Skyra' }, /another scanner \(Skyra\)/],
  [{ ...MAP, FrameOfReferenceUID: '1.2.4' }, /another frame of reference/],
])('the header %j against the field map: %s', ([header, expected]) => {
  const mismatch = mismatchOf(originIn(header), originIn(MAP));
  if (expected) expect(mismatch).toMatch(expected);
  else expect(mismatch).toBeUndefined();
});

test("Siemens' frames of reference for corrected and uncorrected images are one, also when anonymised", () => {
  const siemens = (kind, time) => ({
    frameUid: `1.3.12.2.1107.5.2.43.5.${kind}.20240229${time}000.0.0.0`,
    correction: kind,
  });
  expect(mismatchOf(siemens('1', '120000'), siemens('2', '120000'))).toBeUndefined();
  expect(mismatchOf(siemens('1', '120000'), siemens('2', '123000'))).toMatch(/another frame/);
  expect(
    mismatchOf({ frameUid: '1.2', correction: 'true' }, { frameUid: '1.3', correction: 'false' }),
  ).toBeUndefined();
});

test('an origin holds neither the name nor the ID', () => {
  expect(JSON.stringify(originIn(MAP))).not.toMatch(/ller|A-17/i);
});

test.for(['utf8', 'latin1', 'utf16le'])('a .SPAR in %s gives the same name', (encoding) => {
  const bytes = Buffer.from(
    '\ufeff'.repeat(encoding === 'utf16le') + 'patient_name : Müller Zoë\r\n',
    encoding,
  );
  expect(originOf(readMrsHeader(bytes).identity)).toEqual({ nameCheck: originIn(MAP).nameCheck });
});

describe('what is combined with a field map', () => {
  const preset = BUILT_IN_PRESETS.find(({ name }) => /voxel/i.test(name));
  const scans = ballDicom({ withEpi: true });
  const OWN = { PatientID: 'SIMULATED', StudyDate: '20000101', StudyTime: '120000.0', SeriesNumber: 7 };
  const maskOf = async (files, settings = {}) =>
    (await runShim(scratch([...scans, ...files]), settings, { preset })).mask.weights.data;

  test.for([
    [{ '00200052': ['UI', '1.2.3'] }, /Series 4 has another frame of reference/],
    [{ '00181000': ['LO', '2'] }, /Series 4 is from another scanner/],
  ])('a target or a mask image with %j is refused', async ([tags, message]) => {
    const folder = scratch(retagged(scans, (name) => (name.startsWith('4_') ? tags : {})));
    await expect(runShim(folder, { shim: { target: '4' } })).rejects.toThrow(message);
    await expect(runShim(folder, { mask: { image: '4' } })).rejects.toThrow(message);
  });

  test("another person's voxel is refused, whether it is found or named", async () => {
    const folder = scratch([...scans, ['svs.rda', rdaWith({ ...OWN, PatientID: 'OTHER' })]]);
    for (const flags of [
      ['--preset', 'voxel'],
      ['--mask', join(folder, 'svs.rda')],
    ]) {
      const { code, stderr } = await shimdesk('run', folder, ...flags, '-o', scratch());
      expect([code, stderr]).toEqual([1, expect.stringMatching(/is of another patient than the field map/)]);
    }
  });

  test("a preset takes this person's voxel, once, and asks where there are two", async () => {
    const own = [['b.rda', rdaWith(OWN)]];
    const second = ['d.rda', rdaWith({ ...OWN, SeriesNumber: 9 }, 20)];
    const others = [
      ['a.rda', rdaWith({ ...OWN, StudyDate: '19990101' }, -15)],
      ['c.rda', rdaWith({ ...OWN, SeriesNumber: 8 })],
    ];
    expect(await maskOf([...own, ...others])).toEqual(await maskOf(own));
    await expect(maskOf([...own, second])).rejects.toThrow(
      /2 voxels: voxel 1 \(series 7\) and voxel 2 \(series 9\)/,
    );
    expect(await maskOf([...own, second], { mask: { voxel: 'voxel 2 (series 9)' } })).toEqual(
      await maskOf([second]),
    );
  });

  test('st_mask mrs stops at an image from another scanner', async () => {
    const folder = scratch([
      ['image.nii.gz', encodeNiftiGz(sampleOn(axialGrid([12, 12, 8], [8, 8, 8]), () => 1))],
      ['image.json', JSON.stringify(SIDECAR)],
      ['own.rda', rdaWith({ DeviceSerialNumber: '1' })],
      ['other.rda', rdaWith({ DeviceSerialNumber: '2' })],
    ]);
    const said = async (name) =>
      (
        await shimdesk(
          'st_mask',
          'mrs',
          '-i',
          join(folder, 'image.nii.gz'),
          join(folder, name),
          '-o',
          scratch(),
        )
      ).stderr;
    expect(await said('own.rda')).toBe('');
    expect(await said('other.rda')).toMatch(/stop.*another scanner/i);
  });
});

test('the log that ran during the map is taken, over midnight too, and a rival is named', () => {
  const log = (name, startH, stopH) => ({ name, hash: name, startMs: startH * 36e5, stopMs: stopH * 36e5 });
  const logs = [log('morning', 8, 9), log('night', 23.9, 24.2)];
  expect(logFor({ logs }, 60).name).toBe('night');
  expect(checkChoiceOfLog({ logs }, logs[1], 60)).toEqual([]);
  expect(checkChoiceOfLog({ logs: [...logs, log('other day', 0, 1)] }, logs[1], 60)).toMatchObject([
    { code: 'several-logs', message: expect.stringContaining('other day') },
  ]);
});

test.for([
  ['20240229 11:59:40', 'just now', false],
  ['20240229 12:04:00', 'just now', false],
  ['20240229 10:00:30', '119 minutes ago', false],
  ['20240229 09:59:30', '2 hours ago', true],
  ['20240226 12:00:00', '3 days ago', true],
  ['20240229 15:00:00', "3 hours ahead of this computer's clock", true],
  ['20240227 ', '36 hours ago', true],
  ['20240229 ', undefined],
  ['09:00:00', undefined],
  ['', undefined],
])('a scan of "%s" was acquired %s', ([acquired, words, isDoubtful]) => {
  const noonMs = new Date(2024, 1, 29, 12).getTime();
  expect(ageOf(scanTimeOf({ acquired }), noonMs)).toEqual(words && { words, isDoubtful });
});
