/** The forms in which scanners export a field map. Each must give the planted shim with nothing typed. */
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { encodeNifti } from '../../../../core/formats/nifti-write.ts';
import { mapVolume } from '../../../../core/image/volume.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { acquireEchoes, axialGrid } from '../../../../core/simulate/scan.ts';
import { jsonIn, shimdesk } from '../../../support/commands.ts';
import { inFolder, rescanned, retagged } from '../../../support/dicom.ts';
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
const TIMES_S = [0.003, 0.007, 0.012];
const BALL = ballIn((mm) => siemensFieldHz(SHIM_ERROR, mm));
const DIFFERENCE = ballDicom();
const THREE_ECHOES = ballDicom({ echoTimesS: TIMES_S });

async function expectPlantedShim(files, settings) {
  const result = await runShim(typeof files === 'string' ? files : scratch(files), settings);
  expectClose(result.shim.changes[0], CORRECTION, 1.5);
  return result;
}

/** As Siemens XA exports classic DICOM. */
const seriesPerEcho = (files) =>
  retagged(files, (name, dict) => {
    const [series, echo] = name.match(/\d+/g).map(Number);
    return {
      '00200011': ['IS', 1000 * series + echo],
      '0020000E': ['UI', `${dict['0020000E'].Value[0]}.${echo}`],
    };
  });

test.for([
  ['three phases', THREE_ECHOES, ['2001', '2002', '2003', '3001', '3002', '3003']],
  ['a phase difference', DIFFERENCE, ['2001', '2002', '3002']],
])('with a series for each echo, %s and the magnitudes make one field map', async ([, files, ids]) => {
  const { study } = await expectPlantedShim(seriesPerEcho(files));
  expect(study.fieldMaps.map(({ seriesIds }) => seriesIds)).toEqual([ids]);
});

test("GE's 3D real and imaginary images, mixed in one series, give the field", async () => {
  const echoes = acquireEchoes(BALL, {
    grid: axialGrid([32, 30, 14], [5, 5, 9], [8, -5, 10]),
    echoTimesS: TIMES_S,
    snr: 300,
    seed: 1,
  });
  const magnitudes = [...THREE_ECHOES].filter(([name]) => name.startsWith('2'));
  const part = (type, wave) =>
    retagged(magnitudes, (name, dict) => {
      const [, echo, slice] = name.match(/\d+/g).map(Number);
      const { magnitude, phaseRad } = echoes[echo - 1];
      const pixels = mapVolume(magnitude, (value, voxel) =>
        Math.round(2000 * value * wave(phaseRad.data[voxel])),
      ).data;
      return {
        '00080008': ['CS', 'ORIGINAL', 'PRIMARY', 'OTHER'],
        '00080018': ['UI', `${dict['00080018'].Value[0]}.${type}`],
        '00080070': ['LO', 'GE MEDICAL SYSTEMS'],
        '00180023': ['CS', '3D'],
        '00200013': ['IS', 6 * slice + 2 * echo + type],
        '00280101': ['US', 16],
        '00280102': ['US', 15],
        '00280103': ['US', 1],
        '00291020': null,
        '00430010': ['LO', 'GEMS_PARM_01'],
        '0043102F': ['SS', type],
        '7FE00010': ['OW', Int16Array.from(pixels.subarray(960 * (slice - 1), 960 * slice)).buffer],
      };
    });
  // GE's exported phase falls as the field rises.
  const files = [
    ...inFolder('a', part(2, Math.cos)),
    ...inFolder(
      'b',
      part(3, (rad) => -Math.sin(rad)),
    ),
  ];
  const { study, warnings } = await expectPlantedShim(files, { shim: { basis: 'Siemens' } });
  expect(study.series.map(({ roles }) => roles.toSorted())).toEqual([['imaginary', 'real']]);
  expect(warnings.join()).toContain('so it is inverted');
});

test("another vendor's images import, and its phase range and shim basis are asked for", async () => {
  const files = retagged(THREE_ECHOES, () => ({
    '00080070': ['LO', 'CANON_MEC'],
    '00081090': ['LO', 'Galan'],
    '00291020': null,
  }));
  const folder = scratch(files);
  const run = (...flags) => shimdesk('run', folder, '-o', join(folder, '.out'), ...flags);
  expect((await run()).stderr).toMatch(/runs from -4096 to 4094.*--phase-range/);
  expect((await run('--phase-range', '-4096,4096')).stderr).toMatch(/from Canon.*Choose the shim basis/);
  await run('--phase-range', '-4096,4096', '--basis', 'siemens', '--invert-sign');
  expectClose(
    jsonIn(folder, '.out/summary.json').coils[0].channels.map(({ changes }) => changes),
    SHIM_ERROR,
    1.5,
  );
});

describe('several scans in one folder', () => {
  const spoilt = ballDicom({ error: Array(9).fill(5) });
  const only = (series, files) => [...files].filter(([name]) => name.startsWith(series));

  test('the newest field map is taken, whatever its number or name, and that is said', async () => {
    const newer = retagged(DIFFERENCE, () => ({ '0008103E': ['LO', 'localizer'] }));
    const { warnings } = await expectPlantedShim([
      ...newer,
      ...inFolder('old', rescanned(spoilt, 10, '110000')),
    ]);
    expect(warnings).toContain('There are 2 field maps. The newest, series 3, is used.');
  });

  test('a phase is not paired with the magnitude of an earlier scan', async () => {
    const files = [...spoilt, ...inFolder('new', rescanned(only('3', DIFFERENCE), 2, '130000'))];
    await expect(runShim(scratch(files))).rejects.toThrow(
      /Series 5 has phase images only.*Or choose another field map: series 3/,
    );
  });

  test.for([
    ['patient', { '00100020': ['LO', 'OTHER'] }],
    ['study', { '0020000D': ['UI', '2.25.7'] }],
  ])('nor with that of another %s', async ([, tags]) => {
    const other = rescanned(spoilt, 0, '120100', { ...tags, '00080020': ['DA', '19991231'] });
    await expect(
      runShim(scratch([...only('3', DIFFERENCE), ...inFolder('b', only('2', other))])),
    ).rejects.toThrow('phase images only');
    const { warnings } = await expectPlantedShim([...DIFFERENCE, ...inFolder('b', other)]);
    expect(warnings.join()).toContain('several patients or studies');
  });
});

describe('a zip', () => {
  const zip = (files, options) => zipSync(Object.fromEntries(files), options);

  test('is read by itself, or from within a folder', async () => {
    const folder = scratch({
      'scans.ZIP': zip([...inFolder('./a/b', DIFFERENCE), ['__MACOSX/._x', Uint8Array.of(1)]]),
    });
    await expectPlantedShim(folder);
    await expectPlantedShim(join(folder, 'scans.ZIP'));
  });

  const stored = zip(DIFFERENCE, { level: 0 });
  test.for([
    [
      'a path that climbs out',
      zip([['a/../../x.dcm', Uint8Array.of(1)]]),
      /holds the path "a\/..\/..\/x.dcm", which leads out/,
    ],
    ['a Windows path that climbs out', zip([['..\\x.dcm', Uint8Array.of(1)]]), /leads out of its folder/],
    ['an absolute path', zip([['/x.dcm', Uint8Array.of(1)]]), /leads out of its folder/],
    ['its end missing', stored.subarray(0, -500), /scans.zip is cut off or damaged/],
    ['one changed byte', stored.with(3000, stored[3000] ^ 1), /scans.zip is cut off or damaged/],
  ])('with %s is refused', async ([, bytes, message]) => {
    await expect(runShim(scratch({ 'scans.zip': bytes }))).rejects.toThrow(message);
  });
});

describe('NIfTI', () => {
  const grid = obliqueGrid([30, 28, 20], [5, 5, 7], [0.1, 0.2, 0.3], [8, -5, 10]);
  const echoes = acquireEchoes(BALL, { grid, echoTimesS: TIMES_S, snr: 500, seed: 3 });
  const json = (more) => JSON.stringify({ ...SIDECAR, ...more });

  test('complex images give the field', async () => {
    const files = echoes.flatMap(({ magnitude, phaseRad, timeS }, n) => {
      const bytes = new Uint8Array(352 + 8 * magnitude.data.length);
      bytes.set(encodeNifti(magnitude).subarray(0, 352));
      new Int16Array(bytes.buffer, 70, 2).set([32, 64]);
      new Float32Array(bytes.buffer, 352).set(
        [...magnitude.data].flatMap((size, voxel) =>
          [Math.cos, Math.sin].map((wave) => size * wave(phaseRad.data[voxel])),
        ),
      );
      return [
        [`gre_e${n}.nii`, bytes],
        [`gre_e${n}.json`, json({ EchoTime: timeS })],
      ];
    });
    await expectPlantedShim(files);
  });

  test('a BIDS folder inherits its sidecars from above', async () => {
    const files = echoes.flatMap(({ magnitude, phaseRad, timeS }, n) => [
      [`sub-1/anat/sub-1_echo-${n + 1}_part-mag_MEGRE.nii`, encodeNifti(magnitude)],
      [`sub-1/anat/sub-1_echo-${n + 1}_part-phase_MEGRE.nii`, encodeNifti(phaseRad)],
      [`echo-${n + 1}_MEGRE.json`, json({ EchoTime: timeS })],
    ]);
    await expectPlantedShim(files);
  });

  test('the user can say what nameless images are, with their echoes as volumes', async () => {
    const folder = scratch({
      'a.nii': encodeNifti(echoes.map(({ magnitude }) => magnitude)),
      'b.nii': encodeNifti(echoes.map(({ phaseRad }) => phaseRad)),
    });
    const run = (flags) => shimdesk('run', folder, '-o', join(folder, '.out'), ...flags.split(' '));
    expect((await run('--basis Siemens')).stderr).toContain('b.nii has no EchoTime1');
    expect((await run('--role b=other')).stderr).toContain('no phase images');
    expect((await run('--role b:2=phase')).stderr).toContain('has 1 image, and no number 2');
    expect((await run('--role b=phase')).stderr).toContain('or 3 if its volumes are echoes');
    expect((await run('--role b=phase --echo-times 0.003,0.007,0.012')).stderr).toContain('Is it 3 ms?');
    expect((await run('--role b=phase --echo-times 3,7,12 --basis Siemens')).stderr).toContain(
      '--patient-position',
    );
    await run('--role b=phase --echo-times 3,7,12 --basis Siemens --patient-position hfs');
    expectClose(
      jsonIn(folder, '.out/summary.json').coils[0].channels.map(({ changes }) => changes),
      CORRECTION,
      1.5,
    );
  });

  test('echoes on different grids are refused', async () => {
    const moved = { ...echoes[1].phaseRad, ...obliqueGrid(grid.shape, [5, 5, 7]) };
    const files = {
      'x_magnitude1.nii': encodeNifti(echoes[0].magnitude),
      'x_phase1.nii': encodeNifti(echoes[0].phaseRad),
      'x_phase2.nii': encodeNifti(moved),
    };
    await expect(runShim(scratch(files))).rejects.toThrow(
      /x_phase2.nii .* is not on the grid of x_phase1.nii/,
    );
  });

  test('unreliable voxels are counted, and left out of the shim unless they are asked for', async () => {
    const spoilt = mapVolume(echoes[2].phaseRad, (rad, voxel) =>
      voxel % 50 === 0 ? rad - 2.5 * Math.sign(rad) : rad,
    );
    const folder = scratch({
      'mag.nii': encodeNifti(echoes[0].magnitude),
      'phase.nii': encodeNifti([echoes[0].phaseRad, echoes[1].phaseRad, spoilt]),
      'phase.json': json({ EchoTime: TIMES_S }),
    });
    const [strict, lenient] = [
      await runShim(folder),
      await runShim(folder, { fieldMap: { keepUnreliable: true } }),
    ];
    const { measuredVoxels, unreliableVoxels } = JSON.parse(strict.files.get('summary.json')).fieldMap;
    expect(unreliableVoxels / measuredVoxels).toBeCloseTo(1 / 50, 2);
    expect([strict.shim.after.rmseHz < 0.2, lenient.shim.after.rmseHz > 3]).toEqual([true, true]);
  });
});
