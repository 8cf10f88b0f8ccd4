import { describe, expect, test } from 'vitest';
import { encodeNiftiGz } from '../../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { importStudy } from '../../../../core/pipeline/import/step.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { acquireEchoes } from '../../../../core/simulate/scan.ts';
import { scratch } from '../../../support/folders.ts';
import { expectClose } from '../../../support/numbers.ts';
import {
  ballDicom,
  ballIn,
  obliqueGrid,
  SHIM_ERROR,
  SIDECAR,
  siemensFieldHz,
} from '../../../support/phantoms.ts';

const CORRECTION = SHIM_ERROR.map((error) => -error);
const DICOM = ballDicom({ withEpi: true });

test('a jumbled folder becomes labelled series, with the field map paired', async () => {
  const jumbled = [...DICOM.values()]
    .reverse()
    .map((bytes, index) => [`${index % 3}/a;b,c/IM${index}`, bytes]);
  const files = [...jumbled, ['copy', DICOM.get('3_e2_004.dcm')], ['notes.txt', 'Not an image.']];
  const study = await importStudy(scratch(files), memoryStore());
  expect(study.series.map(({ id, roles, acquired }) => [id, roles, acquired])).toEqual([
    ['2', ['magnitude'], '20000101 12:01:00'],
    ['3', ['phaseDifference'], '20000101 12:01:00'],
    ['4', ['epi'], '20000101 12:03:00'],
  ]);
  expect(study.fieldMaps.map(({ seriesIds }) => seriesIds)).toEqual([['2', '3']]);
});

test('an import reports rising progress, and stops when it is cancelled', async () => {
  const stop = new AbortController();
  const fractions = [];
  const onProgress = (fraction, label) => {
    fractions.push(fraction);
    if (label === 'Converting series 3') stop.abort();
  };
  await expect(
    importStudy(scratch(DICOM), memoryStore(), { signal: stop.signal, onProgress }),
  ).rejects.toThrow(/abort/);
  expect(fractions).toEqual(fractions.toSorted());
  expect(fractions.at(-1)).toBeCloseTo(0.6);
});

describe('NIfTI with sidecars', () => {
  const grid = obliqueGrid([30, 28, 20], [5, -5, 7], [0.3, -0.2, 0.5], [8, -5, 10]);
  const ball = ballIn((positionMm) => siemensFieldHz(SHIM_ERROR, positionMm));
  const echoes = acquireEchoes(ball, { grid, echoTimesS: [0.003, 0.009], snr: 1000, seed: 3 });
  const pair = (stem, volume, sidecar) => [
    [`${stem}.nii.gz`, encodeNiftiGz(volume)],
    [`${stem}.json`, JSON.stringify({ ...SIDECAR, PatientName: 'Doe^Jane', ...sidecar })],
  ];
  const magnitude = pair('sub-1_magnitude1', echoes[0].magnitude, { EchoTime: 0.003 });
  const phases = (times) =>
    echoes.flatMap(({ phaseRad }, n) => pair(`sub-1_phase${n + 1}`, phaseRad, { EchoTime: times[n] }));

  test('two oblique echoes give the planted shim, and no file names the patient', async () => {
    const { shim, files } = await runShim(scratch([...magnitude, ...phases([0.003, 0.009])]));
    expectClose(shim.changes[0], CORRECTION, 0.3);
    expect([...files.values()].join()).not.toContain('Doe');
  });

  test('a ready map in rad/s is converted', async () => {
    const map = sampleOn(grid, (positionMm) => 2 * Math.PI * ball.fieldHzAt(positionMm));
    const { shim } = await runShim(
      scratch([...magnitude, ...pair('sub-1_fieldmap', map, { Units: 'rad/s' })]),
    );
    expectClose(shim.changes[0], CORRECTION, 1e-3);
  });

  test.for([
    [[3, 9], /EchoTime of sub-1_phase1.nii.gz is 3 s.*Is it 3 ms/],
    [[0.003, 0.003], /each must be later/],
    [[0.003, undefined], /sub-1_phase2.nii.gz has no EchoTime/],
  ])('echo times of %j are refused', async ([times, message]) => {
    await expect(runShim(scratch([...magnitude, ...phases(times)]))).rejects.toThrow(message);
  });
});
