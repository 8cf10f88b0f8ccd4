import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { notAllowedInBids } from '../../../core/formats/bids-ignore.ts';
import { defaultBidsName } from '../../../core/formats/bids-names.ts';
import { listFiles } from '../../../core/io/files.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { inFolder, rescanned, retagged } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom } from '../../support/phantoms.ts';

const DICOM = ballDicom({ withEpi: true });
const namesIn = (folder) => listFiles(folder).map((path) => relative(folder, path).replaceAll('\\', '/'));

describe('st_dicom_to_nifti', () => {
  async function convert(files, flags = [], config = undefined) {
    const out = scratch();
    const configFlags = config
      ? ['--config', join(scratch({ 'config.json': JSON.stringify(config) }), 'config.json')]
      : [];
    const result = await shimdesk(
      'st_dicom_to_nifti',
      '-i',
      join(scratch(inFolder('scans', files)), 'scans'),
      '--subject',
      'sub-01',
      '-o',
      out,
      ...flags,
      ...configFlags,
    );
    const images = namesIn(out)
      .filter((name) => name.endsWith('.nii.gz'))
      .map((name) => name.replace(/^sub-01\/|\.nii\.gz$/g, ''));
    return { ...result, out, images };
  }

  test("a .bidsignore lists what BIDS does not allow, once, after the user's own lines", async () => {
    const out = scratch({ '.bidsignore': '# mine\r\nnotes.txt' });
    const scans = scratch(DICOM);
    const run = () => shimdesk('st_dicom_to_nifti', '-i', scans, '--subject', '01', '-o', out);
    expect((await run()).stderr).toMatch(/BIDS does not allow 1 of the 4 images/);
    await run();
    expect(readFileSync(join(out, '.bidsignore'), 'utf8')).toBe(
      '# mine\r\nnotes.txt\n/tmp_dcm2bids\n/sub-01/func/sub-01_bold.*\n',
    );
  });

  test.for([
    [['anat/acq-mprage_echo-1_T1w', 'func/task-rest_dir-AP_run-01_bold', 'anat/inv-1_MP2RAGE'], []],
    [
      ['anat/magnitude1', 'func/dir-AP_bold', 'rfmap/TB1map', 'anat/inv-1_run-01_MP2RAGE'],
      [0, 1, 2, 3],
    ],
    [
      ['fmap/fieldmap', 'fmap/magnitude1', 'fmap/magnitude3', 'fmap/phase1'],
      [0, 2, 3],
    ],
    [['fmap/run-01_phasediff', 'fmap/run-01_magnitude1', 'fmap/run-02_phasediff'], [2]],
  ])('of %j, BIDS does not allow the entries %j', ([names, wrong]) => {
    const paths = names.map((name) => `sub-01/${name.replace('/', '/sub-01_')}`);
    const images = paths.map((path) => ({ path, volumeCount: 1 }));
    expect(notAllowedInBids(images)).toEqual(wrong.map((index) => paths[index]));
  });

  test("nor does it allow a time series as a field map's magnitude", () => {
    const path = 'sub-01/fmap/sub-01_magnitude1';
    expect(notAllowedInBids([{ path, volumeCount: 10 }])).toEqual([path]);
  });

  test('namesakes become runs, and the sources are kept', async () => {
    const epi = [...DICOM].filter(([name]) => name.startsWith('4'));
    const { images, out } = await convert([...DICOM, ...inFolder('again', rescanned(epi, 1, '130000'))]);
    expect(images).toEqual([
      'fmap/sub-01_magnitude1',
      'fmap/sub-01_magnitude2',
      'fmap/sub-01_phasediff',
      'func/sub-01_run-01_bold',
      'func/sub-01_run-02_bold',
    ]);
    expect(jsonIn(out, 'sub-01/func/sub-01_run-02_bold.json').SeriesNumber).toBe(5);
    expect(namesIn(join(out, 'sourcedata/scans'))).toHaveLength(DICOM.size + epi.length);
  });

  test.for([
    [
      '3',
      {
        search_method: 're',
        case_sensitive: false,
        descriptions: [
          {
            id: 'rest',
            datatype: 'func',
            suffix: 'bold',
            custom_entities: 'task-rest',
            criteria: { SeriesDescription: 'SIM.*EPI', EchoTime: { btw: [0.02, 0.04] } },
          },
          {
            datatype: 'fmap',
            suffix: 'phase2',
            criteria: { EchoNumber: '2', ImageType: ['.*', '.*', { any: ['X', 'P'] }, '.*', '.*'] },
            sidecar_changes: { Note: 'a', IntendedFor: 'rest' },
          },
        ],
      },
    ],
    [
      '2',
      {
        descriptions: [
          {
            dataType: 'func',
            modalityLabel: 'bold',
            customLabels: 'task-rest',
            criteria: { SeriesDescription: '*_ep[hi]' },
          },
          {
            dataType: 'fmap',
            modalityLabel: 'phase2',
            criteria: { SidecarFilename: '003_*_e?_ph.json' },
            sidecarChanges: { Note: 'a' },
            IntendedFor: 0,
          },
          { dataType: 'anat', modalityLabel: 'T1w', criteria: { SeriesDescription: 'simulated' } },
        ],
      },
    ],
  ])('a configuration of dcm2bids %s names what it matches, and the rest is listed', async ([, config]) => {
    const { images, stdout, out } = await convert(DICOM, [], config);
    const unmatched = ['e1', 'e2'].map((echo) => `002_simulated_field_map_${echo}`);
    expect(images).toEqual([
      'fmap/sub-01_phasediff',
      'func/sub-01_task-rest_bold',
      ...unmatched.map((name) => `tmp_dcm2bids/sub-01/${name}`),
    ]);
    expect(stdout).toContain(`${unmatched[0]}: no rule fits`);
    expect(jsonIn(out, 'sub-01/fmap/sub-01_phasediff.json')).toMatchObject({
      Note: 'a',
      IntendedFor: ['func/sub-01_task-rest_bold.nii.gz'],
    });
  });

  const rule = (suffix, criteria = { SeriesNumber: 4 }) => ({ datatype: 'func', suffix, criteria });
  test.for(['--rm-tmp', '--remove-tmp'])(
    'an image that two rules fit gets no name, and %s drops it',
    async (flag) => {
      const { images, stdout } = await convert(DICOM, [flag], { descriptions: [rule('a'), rule('b')] });
      expect([images, stdout]).toEqual([[], expect.stringContaining('several rules fit (func/a, func/b)')]);
    },
  );

  test('a damaged series is named, and the others are converted', async () => {
    const { code, stderr, images } = await convert([...DICOM].filter(([name]) => name !== '4_e1_003.dcm'));
    expect([code, stderr, images.length]).toEqual([
      1,
      expect.stringMatching(/Series 4 .* is missing 1 of its 8 slices/),
      3,
    ]);
  });

  test.for([
    [
      'a name that leaves the folder',
      DICOM,
      [],
      { descriptions: [rule('../x')] },
      /Description 1 .*cannot be part of a BIDS name/,
    ],
    [
      'a broken pattern',
      DICOM,
      [],
      { searchMethod: 're', descriptions: [rule('a', { Modality: '(' })] },
      /Description 1 of .*config.json cannot be used/,
    ],
    ['a subject with a path', DICOM, ['--subject', '../x'], undefined, /cannot name a subject/],
    [
      'two patients',
      retagged(DICOM, (name) => (name.startsWith('4') ? { '00100020': ['LO', 'B'] } : {})),
      [],
      undefined,
      /several patients/,
    ],
    ['no DICOM', [['a.txt', 'text']], [], undefined, /holds no MR image/],
  ])('%s is refused', async ([, files, flags, config, message]) => {
    const { code, stderr, out } = await convert(files, flags, config);
    expect([code, stderr, namesIn(out)]).toEqual([1, expect.stringMatching(message), []]);
  });

  test('an output inside the input is refused', async () => {
    const input = scratch(DICOM);
    expect(
      (await shimdesk('dicom_to_nifti', '-i', input, '--subject', '1', '-o', join(input, 'bids'))).stderr,
    ).toContain('is inside the input');
  });
});

test.for([
  [
    'Siemens',
    'fl3d4',
    'B0 map',
    { PulseSequenceDetails: '%SiemensSeq%\\gre', EchoNumber: 3, ImageType: ['P'] },
    'fmap/phase3',
  ],
  [
    'Siemens',
    'fl3d4',
    'swi',
    { PulseSequenceDetails: '%SiemensSeq%\\gre', EchoNumber: 3 },
    'anat/magnitude3',
  ],
  ['Siemens', 'fl2d1', 'scout', { PulseSequenceDetails: '%SiemensSeq%\\gre' }, 'anat/magnitude'],
  ['Siemens', '*tfl3d1_16ns', 't1_mprage_sag', {}, 'anat/T1w'],
  ['Siemens', 'tfl_me3d4', 'mprage', { EchoNumber: 2 }, 'anat/acq-mprage_echo-2_T1w'],
  ['Siemens', 'tfl3d1_16', 't1_mp2rage', { SeriesDescription: 'a_INV2' }, 'anat/inv-2_MP2RAGE'],
  ['Siemens', 'tfl2d1_16', 'rfmap', {}, 'rfmap/TB1map'],
  ['Siemens', 'tse2d1', 'fieldmap', {}, undefined],
  ['Philips', 'FEEPI', 'rest_PA', {}, 'func/dir-PA_bold'],
  ['Philips', 'FFE', 'gre', { EchoNumber: 2, ImageType: ['PHASE'] }, 'anat/echo-2_part-phase_FFE'],
  ['GE', 'grassB0', '', { ImageType: ['REAL'] }, 'fmap/fieldmap'],
  ['GE', 'BRAVO', '', {}, 'anat/T1w'],
])('by default, %s %s (%s) has its name', ([Manufacturer, SequenceName, ProtocolName, more, expected]) => {
  expect(defaultBidsName({ name: 'a', sidecar: { Manufacturer, SequenceName, ProtocolName, ...more } })).toBe(
    expected,
  );
});

describe('st_sort_dicoms', () => {
  const [a, b, c] = ['2_e1_001.dcm', '2_e1_002.dcm', '2_e1_003.dcm'].map((name) => DICOM.get(name));
  const odd = retagged(
    [
      ['odd', a],
      ['bare', a],
    ],
    (name) => ({ '0008103E': name === 'odd' ? ['LO', '../a/b:c'] : null, '00181030': null }),
  );
  const FILES = [['IM.dcm', a], ['x/IM.dcm', b], ['x/y/im.dcm', c], ['notes.txt', 'text'], ...odd];

  test.for([
    [[], ['IM.dcm']],
    [
      ['-r', '--recursive-depth', 1],
      ['IM.dcm', 'IM_0.dcm'],
    ],
    [['-r'], ['IM.dcm', 'IM_0.dcm', 'im_1.dcm']],
  ])(
    'with %j, copies are numbered where names clash, and no description leaves the folder',
    async ([flags, copies]) => {
      const out = scratch();
      await shimdesk('st_sort_dicoms', '-i', scratch(FILES), '-o', out, ...flags);
      expect(namesIn(out)).toEqual([
        '02-__a_b_c/odd',
        ...copies.map((name) => `02-simulated_field_map/${name}`),
        'bare',
      ]);
      expect(
        readFileSync(join(out, '02-simulated_field_map', copies.at(-1))).equals([a, b, c][copies.length - 1]),
      ).toBe(true);
    },
  );

  test('finding no DICOM is an error', async () => {
    expect(await shimdesk('st_sort_dicoms', '-i', scratch({ 'x/a': a }), '-o', scratch())).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('(-r)'),
    });
  });
});
