/** A patient's name and ID are planted wherever scanners and converters put them, and then sought in every output. */
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { withoutPatient } from '../../core/formats/sidecar.ts';
import { sampleOn } from '../../core/image/volume.ts';
import { axialGrid } from '../../core/simulate/scan.ts';
import { openApi } from '../support/api.ts';
import { shimdesk } from '../support/commands.ts';
import { inFolder, retagged } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { needing, programsNamed } from '../support/needs.ts';
import { ballDicom, RDA, SIDECAR } from '../support/phantoms.ts';
import { bytesAt, exportedValues, shimmed } from '../support/sessions.ts';
import { layersOf } from '../support/unpacked.ts';

const [NAME, ID] = ['Quixote^Dulcinea', 'MRN8675309'];
const PLANTED = /quixote|dulcinea|8675309/i;
const FOLDER = `Quixote_${ID}`;

/** The places that name the patient. Without its zeros, UTF-16 reads as plain text. */
const leaksIn = (files) =>
  Object.entries(files)
    .flatMap(([name, bytes]) => layersOf(name, bytes))
    .filter(([name, bytes]) => PLANTED.test(name + bytes.toString('latin1').replaceAll('\0', '')))
    .map(([name]) => name);

const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name))]),
  );

const named = retagged(ballDicom({ withEpi: true }), () => ({
  '00100010': ['PN', { Alphabetic: NAME }],
  '00100020': ['LO', ID],
  '00101000': ['LO', ID],
  '00080050': ['SH', ID],
  '00200010': ['SH', ID],
}));
/** As Siemens exports them, with a spectroscopy file, and with a file of series 4 cut off. */
const DICOM = inFolder(FOLDER, [
  ...[...named].map(([name, bytes]) => [
    `QUIXOTE_DULCINEA.MR.HEAD.${name}.IMA`,
    name === '4_e1_002.dcm' ? bytes.subarray(0, -100) : bytes,
  ]),
  ['svs.rda', Buffer.from(RDA.replace('VOI', `PatientName: ${NAME}\r\nPatientID: ${ID}\r\nVOI`))],
]);

function niftiOf(valueAt) {
  const plain = Buffer.from(encodeNifti(sampleOn(axialGrid([12, 12, 8], [8, 8, 8]), valueAt)));
  const extension = Buffer.alloc(4 + 32);
  extension.set([1, 0, 0, 0, 32, 0, 0, 0, 6]);
  extension.write(NAME, 12);
  const file = Buffer.concat([plain.subarray(0, 348), extension, plain.subarray(352)]);
  file.writeFloatLE(384, 108);
  for (const at of [14, 148, 228, 328]) file.write(ID, at);
  return gzipSync(file);
}
const sidecarOf = (facts) =>
  Buffer.from(
    JSON.stringify({
      ...SIDECAR,
      ...facts,
      PatientName: NAME,
      patient_id: ID,
      global: { const: { "Patient's Name": NAME } },
    }),
  );
const NIFTI = [
  ['magnitude1.nii.gz', niftiOf((mm) => 100 * Number(Math.hypot(...mm) < 40))],
  ['magnitude1.json', sidecarOf({ EchoTime: 0.003, ImageType: ['M'] })],
  ['phasediff.nii.gz', niftiOf(([x]) => x / 15)],
  ['phasediff.json', sidecarOf({ EchoTime1: 0.003, EchoTime2: 0.005, ImageType: ['P'] })],
];

/** No header states the name here, so only the names of files and folders do. */
const MASK = niftiOf((mm) => Number(Math.hypot(...mm) < 30));
const UNSTATED = inFolder(`Dulcinea Quixote ${ID}`, [
  ...NIFTI.map(([name, bytes]) => [
    `sub-Quixote_${name}`,
    name.endsWith('.json')
      ? JSON.stringify({
          ...withoutPatient(JSON.parse(bytes)),
          IntendedFor: ['func/sub-Quixote_bold.nii.gz'],
        })
      : bytes,
  ]),
  ['sub-Quixote_t1.nii.gz', niftiOf((mm) => Math.max(0, 100 - Math.hypot(...mm)))],
  ['Quixote_cut.nii', 'cut off'],
  ['Dulcinea.nii.gz', MASK],
  ['Dulcinea.json', '{"broken'],
  ['Quixote.resp', '1 2 20 2 100'],
  ['Dulcinea_flat.resp', `1 2 20 2 ${'2000 '.repeat(50)}5003\nLogStartMDHTime: 1000\nLogStopMDHTime: 2000\n`],
  [
    'sub-Quixote_series.nii',
    encodeNifti([1, 2].map((n) => sampleOn(axialGrid([4, 4, 4], [8, 8, 8]), ([x]) => 99 + n * x))),
  ],
  ['sub-Quixote_physio.tsv', '1\n2\n3\n2\n'.repeat(20)],
  ['sub-Quixote_physio.json', '{"SamplingFrequency": 50, "StartTime": 0, "Columns": ["respiratory"]}'],
  ['SarDataQuixote.mat', 'x'],
  ['Quixote.rda', 'x'],
  ['Quixote 8675309.dcm', 'x'],
  ['QUIXOTE.zip', 'PK'],
  ['Dulcinea.7z', 'x'],
  ['scans.zip', zipSync({ '../Dulcinea Quixote/1.dcm': new Uint8Array(1) })],
]);
const MASK_FILE = 'Quixote_roi.nii.gz';

/** All that a command printed and wrote. In its line, IN is the scans' folder and OUT a new one. */
async function outputsOf(scans, line, expectedCode = 0) {
  const folders = { IN: scratch(scans), OUT: scratch() };
  const args = line.split(' ').map((word) => word.replace(/^(IN|OUT)/, (key) => folders[key]));
  const { code, stdout, stderr } = await shimdesk(...args);
  expect(code, stderr).toBe(expectedCode);
  const written = filesIn(folders.OUT);
  expect(Object.keys(written)).not.toEqual([]);
  return { ...written, printed: stdout + stderr };
}

test('the search sees into gzip inside a zip, and reads UTF-16', () => {
  const zip = zipSync({ 'a.gz': gzipSync(Buffer.from(NAME.repeat(9), 'utf16le')) });
  expect(leaksIn({ zip })).toContain('zip > a.gz > gzip');
  expect(leaksIn(Object.fromEntries(NIFTI))).toEqual(expect.arrayContaining(['phasediff.nii.gz > gzip']));
});

test.for([
  [`run IN/${FOLDER} --dicom -o OUT`, DICOM],
  ['run IN --dicom -o OUT', NIFTI],
  ['prepare_fieldmap IN/phasediff.nii.gz --mag IN/magnitude1.nii.gz --savemask OUT -o OUT', NIFTI],
  ['mask modify-binary-mask -i IN/magnitude1.nii.gz --shape cube --size 3 --operation dilate -o OUT', NIFTI],
  ['maths -i IN/phasediff.nii.gz -add 1 -o OUT/sum.nii.gz', NIFTI],
])('%s names no patient', async ([line, scans]) => {
  expect(leaksIn(await outputsOf(scans, line))).toEqual([]);
});

test('in a BIDS folder, only the copies in sourcedata name the patient, and a warning says so', async () => {
  const config = ['rules.json', '{"descriptions": []}'];
  const outputs = await outputsOf(
    [...DICOM, config],
    `dicom_to_nifti -i IN/${FOLDER} --subject 01 --config IN/rules.json -o OUT`,
    1,
  );
  expect(leaksIn(outputs).filter((name) => !name.startsWith('sourcedata'))).toEqual([]);
  expect(outputs.printed).toMatch(/sourcedata holds .* the patient's details[^]*4_e1_002.dcm.IMA is cut off/);
});

test.for([
  ['DICOM', DICOM],
  ['NIfTI', NIFTI],
])("the app's export, session file and data folder of %s name no patient", async ([, scans]) => {
  const api = openApi();
  const { id } = await shimmed(api, 'Session', scans);
  const [archive, session] = [
    await bytesAt(api, `sessions/${id}/export`),
    await bytesAt(api, `sessions/${id}/file`),
  ];
  await api.close();
  expect(leaksIn({ archive, session, ...filesIn(api.dataFolder) })).toEqual([]);
});

test('names of files and folders stay on the terminal, and still choose series', async () => {
  const { printed, ...files } = await outputsOf(
    [...UNSTATED, [MASK_FILE, MASK]],
    `run IN --mask IN/${MASK_FILE} --target SUB-QUIXOTE_T1 --role sub-Quixote_t1=anatomy -o OUT`,
  );
  expect(leaksIn(files)).toEqual([]);
  expect(printed).toContain('QUIXOTE.zip is cut off');
  const { provenance, warnings } = JSON.parse(files['summary.json']);
  expect(provenance.inputs.at(-1).series).toBe('sub-…_t1');
  expect(warnings.join()).toContain('The zip ….zip is cut off');
});

test('the app stores no name of a file or folder, and shows them until it is closed', async () => {
  const scans = scratch(UNSTATED);
  const api = openApi(scratch(), { chooseFolder: async () => scans });
  const { id } = await api.call('POST', 'sessions', { name: 'Session' });
  const path = `sessions/${id}`;
  const { settings, results } = (await api.call('POST', `${path}/import`, { kind: 'dialog' })).session;
  expect(results.import.logs).toHaveLength(2);
  const { realNames } = await api.call('GET', `${path}/scans`);
  expect(Object.entries(realNames)).toContainEqual([
    expect.stringMatching(/^anon[A-Z]+\.zip$/),
    'QUIXOTE.zip',
  ]);

  const file = { name: MASK_FILE, ...(await api.call('POST', 'contents', MASK)) };
  const folder = join(scratch({ 'quixote/notes.txt': '' }), 'quixote');
  const shapes = [{ kind: 'threshold' }, { kind: 'file', file }];
  const mask = { operations: shapes.map((shape) => ({ mode: 'add', shape })) };
  await api.call('PATCH', path, { settings: { ...settings, mask, export: { folder } } });
  expect((await api.call('POST', `${path}/compute`, { step: 'export' })).failure).toBeUndefined();
  const saved = await api.call('POST', `${path}/export`);
  expect([saved.folder.startsWith(folder), existsSync(saved.folder)]).toEqual([true, true]);
  await api.call('POST', 'presets', { name: 'Mine', sessionId: id });
  const [values, session] = [await exportedValues(api, id), await bytesAt(api, `${path}/file`)];
  expect(leaksIn({ session, ...filesIn(saved.folder), ...filesIn(api.dataFolder) })).toEqual([]);
  await api.close();

  const again = openApi(api.dataFolder);
  expect((await again.call('GET', `${path}/scans`)).realNames).toBeUndefined();
  expect(await exportedValues(again, id)).toEqual(values);
});

test('the app shows the name until it is closed, and stores it only on request', async () => {
  const shown = async (api, id) => {
    const { studies, map } = await api.call('GET', `sessions/${id}/scans`);
    return studies[map.study].patient;
  };
  const patient = { name: NAME, id: ID };
  const first = openApi();
  const forgotten = await shimmed(first, 'Forgotten', DICOM);
  expect(await shown(first, forgotten.id)).toEqual(patient);
  await first.call('PUT', 'preferences', { keepsPatients: true });
  const kept = await shimmed(first, 'Kept', DICOM);
  const file = await bytesAt(first, `sessions/${kept.id}/file`);
  expect(leaksIn({ archive: await bytesAt(first, `sessions/${kept.id}/export`) })).toEqual([]);
  await first.close();

  const second = openApi(first.dataFolder);
  expect([await shown(second, forgotten.id), await shown(second, kept.id)]).toEqual([undefined, patient]);
  expect(leaksIn(filesIn(first.dataFolder))).not.toEqual([]);
  await second.call('PUT', 'preferences', { keepsPatients: false });
  const { id } = await second.call('POST', 'sessions/file', file);
  expect(await shown(second, id)).toEqual(patient);
  expect(leaksIn(filesIn(first.dataFolder))).toEqual([]);
});

const [pdftotext] = programsNamed('pdftotext');

// A PDF holds its text as the numbers of glyphs, which a search of its bytes cannot read.
needing("Poppler's pdftotext", pdftotext !== undefined)('the text of the report', () => {
  test.for([
    ['DICOM', DICOM],
    ['NIfTI', UNSTATED],
  ])('of %s names no patient', async ([, scans]) => {
    const { 'report.pdf': input } = await outputsOf(scans, 'run IN -o OUT');
    const text = execFileSync(pdftotext, ['-', '-'], { input, encoding: 'utf8' });
    expect(text).toContain('B0 shim');
    expect(text).not.toMatch(PLANTED);
  });
});
