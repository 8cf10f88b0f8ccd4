import { chmodSync, mkdirSync, readFileSync, rmdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { isDicom } from '../../../core/formats/dicom-header.ts';
import { memoryStore } from '../../../core/io/content-store.ts';
import { findDicom, gatherFiles } from '../../../core/io/find-inputs.ts';
import { unpackTar } from '../../../core/io/tar.ts';
import { unpackZip } from '../../../core/io/zip.ts';
import { dicomToBids } from '../../../core/pipeline/import/dicom-to-bids.ts';
import { sortDicom } from '../../../core/pipeline/import/sort-dicom.ts';
import { importStudy } from '../../../core/pipeline/import/step.ts';
import { runShim } from '../../../core/pipeline/run.ts';
import { FolderIndex } from '../../../electron/inbox/folder-index.ts';
import { tarOf, zipOf } from '../../support/archives.ts';
import { inFolder, rescanned, retagged, underNewUids } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom } from '../../support/phantoms.ts';

const dicomOf = (options) => [...ballDicom(options)].filter(([, bytes]) => isDicom(bytes));
const DICOM = dicomOf();
const LATER = [...rescanned(DICOM, 10, '130000')];
const [ZIP, TAR] = [await zipOf(LATER), await tarOf(LATER)];
const [MAGNITUDES, PHASES] = ['2', '3'].map((number) => DICOM.filter(([name]) => name.startsWith(number)));
const WHOLE = [`2: ${MAGNITUDES.length}`, `3: ${PHASES.length}`];

/** Each series as "number: files", and the notes. */
async function found(folder) {
  const strays = [];
  const files = await gatherFiles(folder, scratch(), { passOver: (stray) => strays.push(stray) });
  const { series, notices } = findDicom(files, {}, strays);
  return {
    series: series
      .map(({ header, files, fault }) => `${header.seriesNumber}: ${fault ?? files.length}`)
      .sort(),
    notes: notices.map(({ level, message }) => `${level}: ${message}`),
  };
}
const withNotes = (...notes) => ({ series: WHOLE, notes: notes.map((note) => expect.stringMatching(note)) });

const nested = async (bytes, levels) =>
  levels === 0 ? bytes : nested(await zipOf([['in.zip', bytes]]), levels - 1);

describe.for([
  ['half a zip', 'a.zip', ZIP.subarray(0, ZIP.length / 2), /a.zip is cut off/],
  ['an empty zip', 'a.zip', '', /a.zip is empty/],
  ['a zip with a password', 'a.ZIP', await zipOf(LATER.slice(0, 2), () => true), /a.ZIP has a password/],
  ['half a tar', 'a.tar', TAR.subarray(0, TAR.length / 2 + 100), /a.tar is cut off/],
  [
    'a tar that ends between two files',
    'a.tar',
    (await tarOf(LATER.slice(0, 3))).subarray(0, -1024),
    /a.tar is cut off/,
  ],
  ['half a gzipped tar', 'a.tar.gz', gzipSync(TAR).subarray(0, 30000), /a.tar.gz is cut off/],
  ['text named as an archive', 'a.tgz', 'Sorry', /a.tgz is cut off or damaged/],
  ['a zip that climbs', 'a.zip', await zipOf([['../b', 'b']]), /leads out of its folder/],
  ['zips without end', 'a.zip', await nested(ZIP, 4), /more than 4 levels of archives/],
  ['an unfinished download', 'a.zip.crdownload', ZIP.subarray(0, 900), /a.zip.crdownload: not yet copied/],
  ['another kind of archive', 'a.7z', '7z', /a.7z: only .zip/],
  ['a deleted scan', '$Recycle.Bin/S-1-5/scans.zip', ZIP, /Recycle.Bin: system folders/],
])('%s', ([, name, bytes, cause]) => {
  test('is passed over with a note', async () => {
    expect(await found(scratch([...DICOM, [name, bytes]]))).toEqual(
      withNotes(new RegExp(`^note: .*${cause.source}`)),
    );
  });

  test('is the cause of the refusal when it is alone', async () => {
    await expect(importStudy(scratch([[name, bytes]]), memoryStore())).rejects.toThrow(cause);
  });
});

test('a stray changes neither the shim nor the success of a conversion, and is named where the map is missing', async () => {
  const stray = ['a.zip', ZIP.subarray(0, 900)];
  const folder = scratch([...DICOM, stray]);
  const { shim, study } = await runShim(folder);
  expect(shim.changes).toEqual((await runShim(scratch(DICOM))).shim.changes);
  expect(study.notices).toMatchObject([{ code: 'passed-over' }]);
  const report = await dicomToBids(folder, scratch(), { subject: '01' });
  expect([report.faults, report.notices[0].code]).toEqual([[], 'passed-over']);
  await expect(runShim(scratch([...MAGNITUDES, stray]))).rejects.toThrow(/a.zip is cut off/);
});

test("a note holds neither the patient's name nor the ID", async () => {
  const named = retagged(DICOM, () => ({ '00100010': ['PN', 'Müller^Jo'], '00100020': ['LO', 'A-1234'] }));
  const folder = scratch([...named, ['Müller/MÜLLER_jo_a_1234_major.zip', 'PK']]);
  expect(await found(folder)).toEqual(withNotes(/: The zip …_…_…_major.zip is cut off/));
});

describe('links', () => {
  test('that dangle, or lead to a folder above, are passed over; others are followed', async () => {
    const outer = scratch([...inFolder('neighbour', LATER), ...inFolder('scans', MAGNITUDES)]);
    const folder = join(outer, 'scans');
    mkdirSync(join(outer, 'gone'));
    const targets = { dangling: join(outer, 'gone'), here: folder, phases: scratch(PHASES), up: outer };
    for (const [name, target] of Object.entries(targets)) symlinkSync(target, join(folder, name), 'junction');
    rmdirSync(targets.dangling);
    expect(await found(folder)).toEqual(
      withNotes(/dangling: a link to something/, /here and up: a link that leads back/),
    );
  });

  test.skipIf(process.platform === 'win32')('to themselves are passed over (not on Windows)', async () => {
    const folder = scratch(DICOM);
    symlinkSync('self', join(folder, 'self'));
    expect(await found(folder)).toEqual(withNotes(/self: a link that leads back/));
    const notes = [];
    expect(sortDicom(folder, scratch(), 0, { notify: (note) => notes.push(note) })).toHaveLength(
      DICOM.length,
    );
    expect(notes).toMatchObject([{ code: 'passed-over' }]);
  });
});

test('what may not be read is passed over, by an import and by the watched folder', async (context) => {
  const folder = scratch([
    ...DICOM,
    ...inFolder('private', LATER),
    ['locked.dcm', LATER[0][1]],
    ['locked.zip', ZIP],
  ]);
  const locked = ['private', 'locked.dcm', 'locked.zip'].map((name) => join(folder, name));
  chmodSync(folder, 0o755);
  for (const path of locked) chmodSync(path, 0);
  // Root may read everything, so it looks as somebody else.
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid(65534);
  try {
    if (canRead(locked[1])) context.skip('permissions do not stop a reader on this system');
    expect(await found(folder)).toEqual(
      withNotes(
        /private and locked.dcm: permission is denied/,
        /Cannot read locked.zip: permission is denied/,
      ),
    );
    const { dicom, notes } = await new FolderIndex(folder).look();
    expect(dicom).toHaveLength(DICOM.length);
    expect(notes).toEqual([
      expect.stringMatching(/locked.dcm, locked.zip and private: permission is denied/),
    ]);
    await expect(found(locked[0])).rejects.toThrow(/private: permission is denied/);
  } finally {
    if (isRoot) process.seteuid(0);
    for (const path of locked) chmodSync(path, 0o700);
  }
});

function canRead(path) {
  try {
    return Boolean(readFileSync(path));
  } catch {
    return false;
  }
}

describe('archives', () => {
  test.for([
    ['a.tar', () => tarOf(DICOM)],
    ['a.tar.gz', async () => gzipSync(await tarOf(inFolder('./export', DICOM)))],
    ['unpacked by a browser.tgz', () => tarOf(DICOM)],
    ['from macOS.zip', () => zipOf([...DICOM, ['__MACOSX/._a.zip', 'attributes']])],
    ['four deep.zip', async () => nested(await zipOf(DICOM), 3)],
    [
      'mixed.zip',
      async () =>
        zipOf([
          ['2.zip', await zipOf(MAGNITUDES)],
          ['b/3.tgz', gzipSync(await tarOf(PHASES))],
        ]),
    ],
  ])('%s gives its scans', async ([name, pack]) => {
    expect(await found(join(scratch([[name, await pack()]]), name))).toEqual(withNotes());
  });

  test('a bad item inside one does not stop the rest of it', async () => {
    const link = { header: { name: 'link', type: 'symlink', linkname: '2', size: 0 } };
    const files = [
      ...MAGNITUDES,
      ['report.pdf', 'text'],
      ['bad.zip', 'PK'],
      ['c.tar', await tarOf(PHASES, [link])],
    ];
    const zip = await zipOf(files, (name) => name === 'report.pdf');
    expect(await found(scratch({ 'a.zip': zip }))).toEqual(
      withNotes(/report.pdf: locked/, /bad.zip is cut off/, /link: links in an archive/),
    );
  });

  test.for([
    ['zip', unpackZip, ZIP],
    ['tar', unpackTar, TAR],
  ])('a %s counts towards the limits of the archive that it lies in', async ([, unpack, bytes]) => {
    const unpacked = (tally) => unpack(join(scratch({ a: bytes }), 'a'), 'a', scratch(), { tally });
    const tally = { files: 1, bytes: 1 };
    await unpacked(tally);
    expect(tally).toEqual({
      files: 1 + LATER.length,
      bytes: LATER.reduce((sum, [, file]) => sum + file.length, 1),
    });
    await expect(unpacked({ files: 99_999, bytes: 0 })).rejects.toThrow(/100,000 files/);
    await expect(unpacked({ files: 0, bytes: 16e9 - 9 })).rejects.toThrow(/16,000,000,000 bytes/);
  });
});

describe('a series that lies there twice', () => {
  const [INSTANCE, SERIES] = ['00080018', '0020000E'];
  const beside = async (files) => (await found(scratch([...DICOM, ...inFolder('0', files)]))).series;

  test.for([[[INSTANCE]], [[INSTANCE, SERIES]]])(
    'counts once with new UIDs in %s, whole or not',
    async ([tags]) => {
      const copy = [...underNewUids(DICOM, ...tags)];
      expect(await beside(copy)).toEqual(WHOLE);
      expect(await beside([...copy.slice(0, 5), [copy[5][0], copy[5][1].subarray(0, -99)]])).toEqual(WHOLE);
    },
  );

  test('is not confused with another scan that differs only in its pixels', async () => {
    const other = dicomOf({ seed: 8 }).map(([name, bytes], n) => {
      const pixels = bytes.subarray(Buffer.from(bytes).lastIndexOf('e07f1000', undefined, 'hex'));
      return [name, Buffer.concat([DICOM[n][1].subarray(0, -pixels.length), pixels])];
    });
    expect(await beside(underNewUids(other, INSTANCE, SERIES))).toEqual([...WHOLE, ...WHOLE].sort());
    expect(await beside(underNewUids(other, INSTANCE))).toEqual([
      `2: ${2 * MAGNITUDES.length}`,
      `3: ${2 * PHASES.length}`,
    ]);
  });

  test('gives the images that it gives alone', async () => {
    const hashesIn = async (files) =>
      (await importStudy(scratch(files), memoryStore())).series.map(({ images }) =>
        images.map(({ hash }) => hash),
      );
    expect(await hashesIn([...DICOM, ...inFolder('0', underNewUids(DICOM, INSTANCE))])).toEqual(
      await hashesIn(DICOM),
    );
  });
});
