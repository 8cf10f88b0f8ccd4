import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { readDicomHeader } from '../../../core/formats/dicom-header.ts';
import { sortIntoSeries } from '../../../core/formats/dicom-series.ts';
import { encodeMatFile } from '../../../core/formats/mat-write.ts';
import { parseMrsVoxel } from '../../../core/formats/mrs-voxel.ts';
import { decodeNdImage, decodeNifti } from '../../../core/formats/nifti-read.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { parseSarFile } from '../../../core/formats/sar-file.ts';
import { uncombinedMaps } from '../../../core/formats/turboflash.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { unpackZip } from '../../../core/io/zip.ts';
import { axialGrid, epiDicom } from '../../../core/simulate/scan.ts';
import { retagged } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { damaged, outcomeOf, retyped, RUNS } from '../../support/mutations.ts';
import { niftiMrsFile, siemensSpectroscopy } from '../../support/spectroscopy.ts';
import { TEXT_SAMPLES } from '../../support/text-samples.ts';

function expectValueOrRefusal(files, read) {
  fc.assert(
    fc.property(
      files,
      (bytes) => void expect(outcomeOf(() => read(bytes, 'a'))).toMatch(/^(value|refusal)$/),
    ),
    { numRuns: RUNS },
  );
}

const grid = axialGrid([2, 2, 2], [1, 2, 3]);
const nifti = encodeNifti(Array(4).fill(sampleOn(grid, () => 7)));

const nifti2 = Buffer.alloc(544 + 8);
nifti2.writeInt32LE(540);
nifti2.write('n+2\0\r\n\x1a\n', 4, 'latin1');
nifti2.writeInt16LE(2, 12);
[3n, 2n, 2n, 2n].forEach((length, n) => nifti2.writeBigInt64LE(length, 16 + 8 * n));
nifti2.writeBigInt64LE(544n, 168);

const mat = encodeMatFile({
  ZZ: { dims: [2, 2], real: Float64Array.of(1, 0, 0, 1), imaginary: new Float64Array(4) },
});
const plainMat = Buffer.concat([mat.subarray(0, 128), inflateSync(mat.subarray(136))]);

const subject = { signalAt: () => 1, fieldHzAt: () => 0 };
const slices = epiDicom(
  subject,
  { grid, echoTimesS: [0.03], snr: 100, seed: 1 },
  { frequencyHz: 123e6, shimCounts: [0, 0, 0] },
);
const [classic, neighbour] = slices.values();
const withTags = (tags) => retagged([['a', classic]], () => tags).get('a');
const element = (vr, ...Value) => ({ vr, Value });
const frame = (depthMm) => ({
  '00209113': element('SQ', { '00200032': element('DS', 0, 0, depthMm) }),
  '00189226': element('SQ', { '00089208': element('CS', 'PHASE') }),
  '00189114': element('SQ', { '00189082': element('FD', 4.92) }),
});
const enhanced = withTags({
  52009229: ['SQ', { '00209116': element('SQ', { '00200037': element('DS', 1, 0, 0, 0, 1, 0) }) }],
  52009230: ['SQ', ...[0, 3, 6].map(frame)],
});
const slab = (axis) => ({
  '00189104': element('FD', 20),
  '00189105': element('FD', ...[0, 0, 0].with(axis, 1)),
  '00189106': element('FD', 1, 2, 3),
});
const spectroscopy = withTags({ '00189126': ['SQ', ...[0, 1, 2].map(slab)] });

const csaSpectroscopy = siemensSpectroscopy({ stated: [2, 4, 6], corner: [0, 0, 3], protocol: [1, 2, 3] });
const { affine } = grid;
const mrsi = niftiMrsFile(affine, { dims: [2, 1, 1, 2], metadata: { VOI: [...affine, [0, 0, 0, 1]] } });

const asSeries = (bytes) =>
  sortIntoSeries(
    [bytes, neighbour].map((file, n) => ({ path: `${n}`, name: `${n}`, header: readDicomHeader(file) })),
  );
const asB1Map = (bytes, name) =>
  uncombinedMaps(bytes, {
    name,
    sidecar: { SequenceName: 'tfl2d1_16', TxRefAmp: 200, ImageOrientationPatientDICOM: [1, 0, 0, 0, 1, 0] },
  });

describe('a damaged file gives a value or a refusal', () => {
  test.for([
    ['NIfTI-1', nifti, decodeNifti],
    ['NIfTI-2', nifti2, decodeNdImage],
    ['gzipped NIfTI', gzipSync(nifti), decodeNifti],
    ['NIfTI, gzipped after the damage', nifti, (bytes, name) => decodeNifti(gzipSync(bytes), name)],
    ['a TurboFLASH map', nifti, asB1Map],
    ['MAT', plainMat, parseSarFile],
    ['compressed MAT', mat, parseSarFile],
    ['classic DICOM', classic, asSeries],
    ['enhanced DICOM', enhanced, asSeries],
    ['spectroscopy DICOM', spectroscopy, parseMrsVoxel],
    ["Siemens' spectroscopy DICOM", csaSpectroscopy, parseMrsVoxel],
    ['NIfTI-MRS', mrsi, parseMrsVoxel],
    ...Object.entries(TEXT_SAMPLES).map(([name, { text, read }]) => [name, Buffer.from(text), read]),
  ])('%s', ([, file, read]) => {
    expect(read(file, 'a')).toBeDefined();
    expectValueOrRefusal(damaged(file), read);
  });

  test('zip', async () => {
    const folder = scratch();
    const unpack = (bytes) => {
      writeFileSync(join(folder, 'a.zip'), bytes);
      return unpackZip(join(folder, 'a.zip'), 'a.zip', join(folder, 'out'));
    };
    const zip = zipSync(
      { 'scans/a.nii': nifti, 'b.txt': [Buffer.from('text'), { level: 0 }] },
      { mtime: '2020-01-01' },
    );
    await unpack(zip);
    await fc.assert(
      fc.asyncProperty(damaged(zip), (bytes) =>
        unpack(bytes).catch((error) => void expect(error).toBeInstanceOf(InputError)),
      ),
      { numRuns: RUNS },
    );
  });
});

const jsonSamples = Object.entries(TEXT_SAMPLES).filter(([name]) => name.endsWith('.json'));

test.for(jsonSamples)(
  '%s with a value of the wrong kind gives a value or a refusal',
  ([, { text, read }]) => {
    expectValueOrRefusal(retyped(text), read);
  },
);

// A pattern that starts over at each character would take minutes for these.
test.for(Object.entries(TEXT_SAMPLES))(
  '%s with a long run of one thing is read in time',
  ([, { text, read }]) => {
    const runs = [' ', '\n', '1', '#', ',', '[', '"', '\\"', ' 5002', ': ', '/*', 'a'].map((piece) =>
      piece.repeat(150_000),
    );
    const middle = text.indexOf('\n', text.length / 2);
    for (const run of runs) {
      for (const file of [
        `${run}x${text}`,
        `${text.slice(0, middle)}"${run}x${text.slice(middle)}`,
        `1,2${run}x`,
      ])
        expect(
          outcomeOf(() => read(Buffer.from(file), 'a')),
          run.slice(0, 5),
        ).toMatch(/^(value|refusal)$/);
    }
  },
);
