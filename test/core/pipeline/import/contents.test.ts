/** What each file holds, and which files make the map. */
import { describe, expect, test } from 'vitest';
import { encodeResultAs } from '../../../../core/formats/nifti-result.ts';
import { mapVolume, sampleOn } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { makeFieldMap } from '../../../../core/pipeline/field-map/step.ts';
import { withRoles } from '../../../../core/pipeline/import/roles.ts';
import { importStudy } from '../../../../core/pipeline/import/step.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { parseSettings } from '../../../../core/pipeline/settings/schema.ts';
import { shimdesk } from '../../../support/commands.ts';
import { inFolder, rescanned } from '../../../support/dicom.ts';
import { scratch } from '../../../support/folders.ts';
import {
  echoAt,
  gradientEcho,
  GRID,
  niftiFiles,
  PLANTED,
  plantedHz,
  REGION,
  reordered,
  smoothed,
  stripped,
} from '../../../support/nifti-scans.ts';
import { ballDicom } from '../../../support/phantoms.ts';

async function mapOf(files, fieldMap = {}) {
  const [store, settings] = [memoryStore(), parseSettings({ fieldMap }).fieldMap];
  const study = await importStudy(scratch(files), store);
  return makeFieldMap(withRoles(study, settings.roles), settings, store);
}

const codesOf = ({ notices }, ...levels) =>
  notices.filter(({ level }) => levels.includes(level)).map(({ code }) => code);

/** The whole ball and nothing else is measured, and there is no check or stop but those named. */
async function expectPlanted(files, { fieldMap, told = [], scale = 1 } = {}) {
  const map = await mapOf(files, fieldMap);
  const errorsHz = [...PLANTED.data].map((hz, voxel) => {
    const measuredHz = map.measuredHz.data[voxel];
    return hz === 0 ? 99 * Number(!Number.isNaN(measuredHz)) : Math.abs(measuredHz - scale * hz);
  });
  expect(Math.max(...errorsHz)).toBeLessThan(2);
  expect(codesOf(map, 'stop', 'check')).toEqual(told);
  return map;
}

const GRE = gradientEcho();
const { magnitude: MAGNITUDE } = echoAt(0.004, { seed: 5 });
const without = (files, pattern) => files.filter(([name]) => !pattern.test(name));
const sidecarOf = (stem) => JSON.parse(new Map(GRE).get(`${stem}.json`));
const negated = (volume) => mapVolume(volume, (value) => -value);
const GE = { Manufacturer: 'GE', ImageType: ['ORIGINAL', 'PRIMARY', 'OTHER'] };
const LATER = { AcquisitionTime: '10:10:00' };

describe('the magnitude', () => {
  test.for([
    ['a drawn region', niftiFiles('5_gre_e1_roi', REGION)],
    ['a stripped copy', niftiFiles('5_gre_e1_brain', stripped(MAGNITUDE))],
    ['a stripped copy with its sidecar', niftiFiles('0', stripped(MAGNITUDE), sidecarOf('5_gre_e1'))],
    ['a smoothed copy with its sidecar', niftiFiles('a/s', smoothed(MAGNITUDE), sidecarOf('5_gre_e1'))],
    ['a region named as one', niftiFiles('6_gre_magnitude', REGION)],
  ])('is not %s', async ([, stray]) => {
    await expectPlanted([...GRE, ...stray]);
    if (stray.length === 1) await expectPlanted([...without(GRE, /^5.*json/), ...stray]);
  });

  test('whose air is blanked is not taken for a stripped copy of its smoothed one', async () => {
    const blanked = mapVolume(MAGNITUDE, (value) => (value > 100 ? value : 0));
    await expectPlanted([
      ...without(GRE, /^5/),
      ...niftiFiles('b', blanked, sidecarOf('5_gre_e1')),
      ...niftiFiles('a', smoothed(blanked), sidecarOf('5_gre_e1')),
    ]);
  });

  test('may be in another axis order', async () => {
    await expectPlanted([
      ...without(GRE, /^5/),
      ...niftiFiles('m', reordered(MAGNITUDE), sidecarOf('5_gre_e1')),
    ]);
  });

  test('is missed if there is only a mask, and queried if its sidecar vouches for that', async () => {
    const phases = without(GRE, /^5/);
    await expect(mapOf([...phases, ...niftiFiles('roi', REGION)])).rejects.toThrow(
      /phase images only.*Series roi is a mask.*--role/,
    );
    const map = await mapOf([...phases, ...niftiFiles('roi', REGION, sidecarOf('5_gre_e1'))]);
    expect(codesOf(map, 'check')).toEqual(['magnitude-doubtful']);
  });

  test("without a sidecar goes with its namesake's phase", async () => {
    const run = (n, magnitude) => [
      ...niftiFiles(`sub-1_run-${n}_magnitude1`, magnitude),
      ...niftiFiles(`sub-1_run-${n}_phasediff`, echoAt(0.002, { receiverRad: 0, seed: n }).phase, {
        SeriesNumber: n,
        AcquisitionTime: `10:0${n}:00`,
        EchoTime1: 0.004,
        EchoTime2: 0.006,
      }),
    ];
    await expectPlanted([...run(1, stripped(MAGNITUDE)), ...run(2, MAGNITUDE)], {
      told: ['several-field-maps'],
    });
  });
});

describe('of several maps', () => {
  const filtered = { fieldHzAt: ([x, y]) => Math.sin(x) * Math.cos(y), receiverRad: 0 };
  const other = { fieldHzAt: (mm) => 0.2 * plantedHz(mm) };

  test.for([
    ['has filtered phase', { ...filtered, timesS: [0.005, 0.01] }],
    ['is a susceptibility or T2* scan', { ...other, timesS: [0.008, 0.016, 0.024] }],
    ['is an EPI', { ...other, sidecar: { ScanningSequence: 'EP' } }],
  ])('a later one that %s gives way', async ([words, scan]) => {
    const later = gradientEcho({ ...scan, number: 11, sidecar: { ...LATER, ...scan.sidecar } });
    const { warnings } = await expectPlanted([...GRE, ...later], { told: ['several-field-maps'] });
    expect(warnings.join()).toContain(`Series 6 is used, since series 12 ${words}.`);
  });

  test('filtered phase alone is a stop, but a repeat that was shimmed flat is used', async () => {
    const flat = gradientEcho({ ...filtered, number: 11, sidecar: LATER });
    expect(codesOf(await mapOf(flat), 'stop')).toEqual(['phase-filtered']);
    const map = await mapOf([...GRE, ...flat]);
    expect([map.id, codesOf(map, 'stop')]).toEqual(['12', []]);
  });

  test('a later attempt without its phase, or with one echo of it, is a stop unless the map is chosen', async () => {
    const again = gradientEcho({ number: 11, sidecar: LATER });
    for (const lost of [/_ph/, /_e2/]) {
      const files = [...GRE, ...without(again, lost)];
      await expectPlanted(files, { told: ['later-map-incomplete'] });
      await expectPlanted(files, { fieldMap: { series: '6' } });
    }
  });

  test('an earlier attempt, another protocol and a second reconstruction are none', async () => {
    const magnitudes = (scan) => without(gradientEcho(scan), /_ph/);
    await expectPlanted([
      ...GRE,
      ...magnitudes({ number: 2, sidecar: { AcquisitionTime: '09:50:00' } }),
      ...magnitudes({ number: 7, sidecar: { ImageType: ['ORIGINAL', 'PRIMARY', 'M', 'NORM'] } }),
      ...magnitudes({ number: 11, timesS: [0.01], sidecar: LATER }),
    ]);
  });

  test('the same stop holds for DICOM', async () => {
    const dicom = ballDicom();
    const magnitudes = [...dicom].filter(([name]) => name.startsWith('2'));
    const { notices } = await runShim(
      scratch([...dicom, ...inFolder('b', rescanned(magnitudes, 2, '130000'))]),
    );
    expect(notices.find(({ level }) => level === 'stop').message).toMatch(/Series 4 .* lacks its phase/);
  });
});

describe("ShimDesk's own results", () => {
  test('written among the scans change nothing', async () => {
    const folder = scratch(GRE);
    const run = async (output) => (await shimdesk('run', folder, '-o', output, '--dicom')).stdout;
    const first = await run(`${folder}/out`);
    expect(first).toMatch(/X +.*18\.\d/);
    await run(folder);
    expect(await run(`${folder}/out`)).toBe(first);
  });

  test('are used if they are all there is, the measured map before the predicted', async () => {
    const result = (stem, volume, kind) => [
      [`${stem}.nii`, encodeResultAs('.nii', volume, kind)],
      niftiFiles(stem, volume, { Units: 'Hz', EchoTime1: 0.004, EchoTime2: 0.0065 })[1],
    ];
    const predicted = result('b', smoothed(REGION), 'predicted field');
    await expectPlanted([...result('a', PLANTED, 'measured field'), ...predicted], {
      told: ['own-map-used'],
    });
    expect(codesOf(await mapOf(predicted), 'stop')).toEqual(['prediction-as-map']);
  });
});

describe('a ready map', () => {
  const TIMES = { EchoTime1: 0.004, EchoTime2: 0.006 };
  const magnitude = niftiFiles('x_magnitude', MAGNITUDE, {});
  const inRadS = [
    ...magnitude,
    ...niftiFiles(
      'x_fieldmap',
      mapVolume(PLANTED, (hz) => 2 * Math.PI * hz),
      TIMES,
    ),
  ];

  test('without a unit is a stop until the unit is given', async () => {
    expect(codesOf(await mapOf(inRadS), 'stop')).toEqual(['map-unit-assumed']);
    await expectPlanted(inRadS, { fieldMap: { mapUnit: 'rad/s' } });
    const run = (...flags) => shimdesk('run', scratch(inRadS), '-o', scratch(), '--strict', ...flags);
    expect((await run()).stderr).toMatch(/Hz is assumed.*--map-unit/);
    expect((await run('--map-unit', 'RAD/S')).stdout).toMatch(/X +.*18\.\d/);
  });

  test('that is a phase image is queried, whoever relabelled it and whatever its unit', async () => {
    const { phase } = echoAt(0.002);
    const renamed = [...magnitude, ...niftiFiles('x_fieldmap', phase, { ...TIMES, Units: 'Hz' })];
    expect(codesOf(await mapOf(renamed), 'stop')).toEqual(['map-looks-like-phase']);
    const chosen = await mapOf(GRE, { roles: { 6: 'fieldMap' }, mapUnit: 'Hz' });
    expect(codesOf(chosen, 'stop')).toEqual(['map-looks-like-phase']);
  });

  test.for([
    'B0 MAP\\B0\\UNSPECIFIED',
    'B0_MAP\\B0\\UNSPECIFIED',
    'B0\\MAP\\B0\\UNSPECIFIED',
    'B0\\B0\\UNSPECIFIED',
    'B0\\B0\\UNSPECIFIED\\MAGNITUDE',
    'T1\\MIXED\\REAL',
  ])("is known by Philips' type %s", async (type) => {
    const described = (marks) => ({
      Manufacturer: 'Philips',
      SeriesNumber: 501,
      ImageType: marks.split('\\'),
    });
    await expectPlanted([
      ...niftiFiles('a', MAGNITUDE, { ...described('ORIGINAL\\PRIMARY\\M_FFE\\M\\FFE'), EchoTime: 0.004 }),
      ...niftiFiles('b', PLANTED, { ...described(`ORIGINAL\\PRIMARY\\${type}`), ...TIMES }),
    ]);
  });

  test('is parted from a magnitude in its other volume, but not from another time point', async () => {
    const stacked = (...volumes) => niftiFiles('b0', volumes, { ...TIMES, Units: 'Hz' });
    await expectPlanted(stacked(PLANTED, MAGNITUDE));
    await expectPlanted(stacked(MAGNITUDE, PLANTED));
    const raised = mapVolume(PLANTED, (hz) => hz && hz + 100);
    expect((await mapOf(stacked(PLANTED, raised))).frames).toHaveLength(2);
  });
});

describe('phase', () => {
  const difference = (phaseRad) => [
    ...niftiFiles('x_magnitude1', MAGNITUDE, {}),
    ...niftiFiles('x_phasediff', phaseRad, { EchoTime1: 0.004, EchoTime2: 0.006 }),
  ];
  const { phase } = echoAt(0.002, { receiverRad: 0 });

  test('from 0 to 2π starts at 0, with or without its range', async () => {
    const files = difference(mapVolume(phase, (rad) => (rad < 0 ? rad + 2 * Math.PI : rad)));
    await expectPlanted(files);
    await expectPlanted(files, { fieldMap: { phaseRange: [0, 6.283] } });
  });

  test('that was shifted to there from −π is a stop until its range is given', async () => {
    const files = difference(mapVolume(phase, (rad) => rad + Math.PI));
    expect(codesOf(await mapOf(files), 'stop')).toEqual(['phase-half-turn']);
    await expectPlanted(files, { fieldMap: { phaseRange: [0, 6.283] } });
  });

  test('that is the magnitude is a stop, and one that is smooth in the air a check', async () => {
    const twin = await mapOf(difference(mapVolume(MAGNITUDE, (value) => value / 400)));
    expect(codesOf(twin, 'stop')).toEqual(['field-is-magnitude']);
    await expectPlanted(
      difference(sampleOn(GRID, (mm) => 2 * Math.atan(Math.tan(Math.PI * 0.002 * plantedHz(mm))))),
      {
        told: ['phase-smooth-in-air'],
      },
    );
  });

  test('of an EPI is paired with its magnitude', async () => {
    const files = gradientEcho({
      timesS: [0.012, 0.029, 0.046],
      fieldHzAt: (mm) => 0.4 * plantedHz(mm),
      sidecar: { ScanningSequence: 'EP' },
    });
    await expectPlanted(files, { scale: 0.4, told: ['map-from-epi'] });
  });

  const fromGe = (filesOf) =>
    [0.004, 0.0065].flatMap((EchoTime, n) => {
      const { magnitude, real, imaginary, phase: rad } = echoAt(EchoTime);
      const parts = {
        magnitude,
        real,
        imaginary: negated(imaginary),
        phase: mapVolume(rad, (one) => -1000 * one),
      };
      return filesOf(parts, (SeriesNumber, volumes, more) =>
        niftiFiles(`${SeriesNumber}_e${n + 1}`, volumes, { ...GE, SeriesNumber, EchoTime, ...more }),
      );
    });

  test.for([
    ['a series of its own', (p, file) => [...file(7, p.phase), ...file(8, p.magnitude)]],
    ['a second volume', (p, file) => file(7, [p.magnitude, p.phase])],
    ['three volumes', (p, file) => file(7, [p.magnitude, p.real, p.imaginary])],
    ['four volumes', (p, file) => file(7, [p.magnitude, p.phase, p.real, p.imaginary])],
    [
      'parts that only their descriptions name',
      (p, file) => [
        ...file(7, p.imaginary, { SeriesDescription: 'IMAG: gre' }),
        ...file(8, p.real, { SeriesDescription: 'Real: gre' }),
        ...file(9, p.magnitude, { SeriesDescription: 'real time phase map' }),
      ],
    ],
  ])("is found in GE's unlabelled images as %s", async ([, filesOf]) => {
    await expectPlanted(fromGe(filesOf));
  });
});

describe('two scans of one echo each', () => {
  const scans = ({ timesS = [0.004, 0.0065], raisedHz = 0, second = {} }) => [
    ...gradientEcho({ timesS: [timesS[0]], sidecar: { ImagingFrequency: 123.200417 } }),
    ...gradientEcho({
      number: 7,
      timesS: [timesS[1]],
      fieldHzAt: (mm) => plantedHz(mm) - raisedHz,
      sidecar: { AcquisitionTime: '10:01:10', ImagingFrequency: 123.200417 + raisedHz / 1e6, ...second },
    }),
  ];

  test.for([[[0.004, 0.0065]], [[0.0065, 0.004]]])(
    "at %j s give the field at the first one's frequency",
    async ([timesS]) => {
      const { sidecar } = await expectPlanted(scans({ timesS, raisedHz: 12 }), {
        told: ['echoes-scanned-apart'],
      });
      expect(sidecar.ImagingFrequency).toBe(123.200417);
    },
  );

  test.for([
    [{ ShimSetting: [1, 2, 3, 4, 5, 6, 7, 8] }, 'was scanned with another shim'],
    [{ AcquisitionTime: '11:00:00' }, 'was scanned 3600 s apart'],
  ])('are refused with %j', async ([second, cause]) => {
    await expect(mapOf(scans({ second }))).rejects.toThrow(`Series 6 has another echo, but ${cause}`);
  });
});

test.for([
  [
    [
      ['b0.PAR', '#'],
      ['b0.REC', '0'],
    ],
    /b0.PAR is Philips' PAR\/REC/,
  ],
  [[['5/pdata/1/2dseq', '0'], ...without(GRE, /_ph/)], /holds magnitude images.*--role.*Bruker's ParaVision/],
  [
    ['j', 'j-'].flatMap((PhaseEncodingDirection, n) =>
      niftiFiles(`se${n}`, echoAt(n).magnitude, { ScanningSequence: 'EP', PhaseEncodingDirection }),
    ),
    /se0 and se1 are reversed-blip EPIs/,
  ],
  [
    [...without(GRE, /^5/), ...without(gradientEcho({ number: 2, sidecar: LATER }), /_ph/)],
    /Series 2 was scanned 600 s apart/,
  ],
])('a refusal says what was found: %#', async ([files, message]) => {
  await expect(mapOf(files)).rejects.toThrow(message);
});
