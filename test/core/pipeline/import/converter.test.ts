import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isDicom } from '../../../../core/formats/dicom-header.ts';
import { parseJsonObject } from '../../../../core/formats/text.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { openConverter, versionIn } from '../../../../core/io/dcm2niix.ts';
import { checkDependencies } from '../../../../core/io/dependencies.ts';
import { listFiles } from '../../../../core/io/files.ts';
import { dicomToBids } from '../../../../core/pipeline/import/dicom-to-bids.ts';
import { importStudy } from '../../../../core/pipeline/import/step.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { seededRandom } from '../../../../core/random.ts';
import { ENCODED_NAMES } from '../../../support/character-sets.ts';
import { inSyntax, withRawText } from '../../../support/dicom.ts';
import { scratch } from '../../../support/folders.ts';
import { needing, programsNamed } from '../../../support/needs.ts';
import { expectClose } from '../../../support/numbers.ts';
import { ballDicom } from '../../../support/phantoms.ts';

const DICOM = new Map([...ballDicom()].filter(([, bytes]) => isDicom(bytes)));
const imagesIn = async (files) =>
  (await importStudy(scratch(files), memoryStore())).series.flatMap(({ images }) => images);

describe('text', () => {
  const samples = ENCODED_NAMES.filter(({ title }) => /^(latin1|utf8|Korean)$|second byte/.test(title));

  test.for(samples)('in $title reaches the sidecars whole', async ({ sets, bytes, text }) => {
    // dcm2niix keeps the first 65 bytes of an institution's name.
    const files = withRawText(DICOM, sets, {
      '00080080': ['LO', 'x'.repeat(60) + bytes],
      '0008103E': ['LO', bytes],
      '00204000': ['LT', `a\t"b"\r\n${bytes}`],
    });
    const output = scratch();
    const { named, faults } = await dicomToBids(scratch(files), output, { subject: '01' });
    expect([faults, named.length]).toEqual([[], 3]);
    for (const path of named)
      expect(JSON.parse(readFileSync(join(output, `${path}.json`), 'utf8'))).toMatchObject({
        InstitutionName: 'x'.repeat(60) + text,
        SeriesDescription: text,
        ImageComments: `a\t"b"\r\n${text}`,
      });
  });

  test("in a sidecar from somebody else's dcm2niix is read, though it is no valid JSON", () => {
    const json = String.raw`{"A": "a\9b\\9", "B": "${'\x1b'}$B", "C": -nan, "D": "nan"}`;
    expect(parseJsonObject(Buffer.from(json), 'a.json')).toEqual({
      A: 'a\tb\\9',
      B: '\x1b$B',
      C: 'NaN',
      D: 'nan',
    });
  });
});

describe('DICOM without a preamble', () => {
  const dataSet = (file) => file.subarray(144 + Buffer.from(file).readUInt32LE(140));
  let whole;

  test.for([
    ['from its signature on', DICOM, (file) => file.subarray(128)],
    ['from its meta group on', DICOM, (file) => file.subarray(132)],
    ['as a bare explicit data set', inSyntax(DICOM, '1.2.840.10008.1.2.1'), dataSet],
    ['as a bare implicit data set', inSyntax(DICOM, '1.2.840.10008.1.2'), dataSet],
  ])('%s gives the same images', async ([, files, cut]) => {
    const facts = (images) =>
      images.map(({ hash, sidecar }) => [hash, sidecar.EchoTime, sidecar.ShimSetting]);
    whole ??= facts(await imagesIn(DICOM));
    expect(whole).toHaveLength(3);
    expect(facts(await imagesIn([...files].map(([, file], n) => [`${n}`, cut(file)])))).toEqual(whole);
  });

  test('is not seen in other bytes that start like it', () => {
    const random = seededRandom(1);
    for (let run = 0; run < 2000; run++) {
      const bytes = Uint8Array.from({ length: 132 }, () =>
        random.uniform() < 0.6 ? 0 : 256 * random.uniform(),
      );
      bytes.set([run % 2 ? 2 : 8, 0]);
      expect(isDicom(bytes)).toBe(false);
    }
  });
});

const [native] = programsNamed('dcm2niix');
needing('a native dcm2niix', native !== undefined)('a native dcm2niix', () => {
  test('gives the shim of the bundled one, unless it is too old to write the table position', async () => {
    const folder = scratch(DICOM);
    const named = runShim(folder, {}, { dcm2niixPath: native });
    if (versionIn([String(execFileSync(native, ['-h']))]) < 'v1.0.20241208')
      return expect(named).rejects.toThrow(/is too old/);
    expectClose((await named).shim.changes, (await runShim(folder)).shim.changes, 1e-3);
  });
});

test('a dcm2niix that is not there is named', async () => {
  await expect(runShim(scratch(DICOM), {}, { dcm2niixPath: 'no-such-dcm2niix' })).rejects.toThrow(
    /Cannot run dcm2niix at no-such-dcm2niix.*built-in/,
  );
});

test('the bundled dcm2niix tells its exit code', async () => {
  const converter = openConverter();
  expect((await converter.convert(listFiles(scratch({ a: 'no image' })))).exitCode).toBe(2);
  converter.close();
});

function limitTimeTo(seconds) {
  vi.stubEnv('SHIMDESK_DCM2NIIX_TIMEOUT', String(seconds));
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('the bundled dcm2niix is ended at its time limit, and starts anew for the next series', async () => {
  const [converter, paths] = [openConverter(), listFiles(scratch(DICOM))];
  onTestFinished(() => converter.close());
  limitTimeTo(0.001);
  expect(await converter.convert(paths)).toMatchObject({ timedOutAfterS: 0.001 });
  vi.unstubAllEnvs();
  expect((await converter.convert(paths)).exitCode).toBe(0);
});

describe.skipIf(process.platform === 'win32')(
  'a shell script in the place of dcm2niix (not on Windows)',
  () => {
    /** It copies `files` to the folder after `-o`, and then runs `ending`. */
    function standIn(version, files, ending) {
      const script = `#!/bin/sh
echo "Chris Rorden's dcm2niiX version ${version}"
[ "$1" = -h ] && exit
while [ "$1" != -o ]; do shift; done
cp -R '${scratch(files)}/.' "$2"
${ending}`;
      const path = join(scratch({ dcm2niix: script }), 'dcm2niix');
      chmodSync(path, 0o755);
      return { dcm2niixPath: path };
    }

    test.for([
      ['exit 8', '{}', /converted only some of its images/],
      ['exit 10', '{}', /found incomplete volumes/],
      ['echo "Error: no memory"; exit 1', '{}', /exit code 1; Error: no memory/],
      ['kill -9 $$', '{}', /stopped unexpectedly/],
      ['exit 0', '{"A": ', /could not be converted.*not valid JSON/],
    ])('what it leaves after "%s" with the sidecar %s is not used', async ([ending, json, cause]) => {
      const options = standIn('v1.0.20241208', { 's2.nii': 'some', 's2.json': json }, ending);
      const { series } = await importStudy(scratch(DICOM), memoryStore(), options);
      expect(series).toMatchObject(Array(2).fill({ images: [], fault: expect.stringMatching(cause) }));
    });

    test('that hangs costs one series, and stops the import if it does so twice running', async () => {
      limitTimeTo(1);
      const options = standIn('v1.0.20241208', {}, 'exec sleep 20');
      const magnitudes = scratch([...DICOM].filter(([name]) => name.startsWith('2')));
      expect((await importStudy(magnitudes, memoryStore(), options)).series).toMatchObject([
        { fault: expect.stringContaining('dcm2niix did not finish within 1 s') },
      ]);
      await expect(importStudy(scratch(DICOM), memoryStore(), options)).rejects.toThrow(
        /two series in a row/,
      );
    });

    test('is refused, by the import and the check of dependencies, if it is too old', async () => {
      const options = standIn('v1.0.20240202', {}, '');
      const refusal = /too old: v1\.0\.20240202.*v1\.0\.20241208 or later/;
      await expect(runShim(scratch(DICOM), {}, options)).rejects.toThrow(refusal);
      expect((await checkDependencies(options))[1]).toMatchObject({
        state: 'broken',
        detail: expect.stringMatching(refusal),
      });
    });
  },
);
