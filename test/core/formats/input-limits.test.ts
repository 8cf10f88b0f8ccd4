import { mkdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readDicomHeader } from '../../../core/formats/dicom-header.ts';
import { dicomFile } from '../../../core/formats/dicom-write.ts';
import { checkImageSize, INPUT_LIMITS } from '../../../core/formats/input-limits.ts';
import { encodeMatFile } from '../../../core/formats/mat-write.ts';
import { parseMatFile } from '../../../core/formats/mat.ts';
import { decodeNifti } from '../../../core/formats/nifti-read.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { listFiles } from '../../../core/io/files.ts';
import { readConstraints, readNifti } from '../../../core/io/scans.ts';
import { unpackZip } from '../../../core/io/zip.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { TEXT_SAMPLES } from '../../support/text-samples.ts';

const small = sampleOn(axialGrid([2, 2, 2], [1, 1, 1]), () => 7);

function claiming(dims) {
  const file = Buffer.from(encodeNifti(small));
  [dims.length, ...dims].forEach((length, n) => file.writeInt16LE(length, 40 + 2 * n));
  return file;
}

test('the manual gives each limit', () => {
  const page = readFileSync(join(ROOT, 'docs/limits.md'), 'utf8');
  const stated = [...page.matchAll(/\| +([\d,]+) /g)].map(([, digits]) => Number(digits.replaceAll(',', '')));
  expect(stated).toEqual(Object.values(INPUT_LIMITS).map(({ most }) => most));
});

test.for([
  [[208, 208, 96, 8]],
  [[208, 208, 96, 128]],
  [[96, 96, 600, 36]],
  [[640, 640, 600]],
  [[64, 64, 40, 5000]],
])('an image of %j is allowed', ([dims]) => expect(() => checkImageSize(dims, 'a')).not.toThrow());

describe('NIfTI', () => {
  test.for([
    [[1000, 1000, 1000], /a.nii, of 1000×1000×1000, has more than 300,000,000 voxels/],
    [[1, 1, 1, 1000, 1000], /100,000 volumes/],
    [[500, 500, 500, 9], /1,000,000,000 values/],
    [[500, 500, 500], /a.nii is cut off.* 500000352 bytes/],
  ])('that claims %j is refused', ([dims, message]) => {
    for (const file of [claiming(dims), gzipSync(claiming(dims))])
      expect(() => decodeNifti(file, 'a.nii')).toThrow(message);
  });

  test('that unpacks to far more than its header says is refused', () => {
    const file = gzipSync(Buffer.concat([encodeNifti(small), Buffer.alloc(20e6)]), { level: 1 });
    expect(() => decodeNifti(file, 'a.nii')).toThrow(/a.nii .*does not unpack to the 384 bytes/);
  });

  test('in several gzip members, or with padding after it, is read', () => {
    const file = encodeNifti(small);
    const members = [file.subarray(0, 100), file.subarray(100), Buffer.alloc(512)].map((part) =>
      gzipSync(part),
    );
    expect(decodeNifti(Buffer.concat(members), 'a.nii').volumes[0].data).toEqual(small.data);
  });
});

test.for([
  [readConstraints, '', 60e6, /big has more than 50,000,000 bytes of text/],
  [readNifti, claiming([2, 2, 2]), 3e9, /big has more than 2,147,483,647 bytes/],
  // Were the file read first, its size would be the complaint.
  [readNifti, claiming([1000, 1000, 1000]), 3e9, /300,000,000 voxels/],
])('a file that is too large is refused unread, %#', ([read, start, size, message]) => {
  const path = join(scratch({ big: start }), 'big');
  truncateSync(path, size);
  expect(() => read(path)).toThrow(message);
});

test.for([
  ['coil.json', (count) => JSON.stringify({ name: 'a', coef_channel_minmax: Array(count).fill([0, 1]) })],
  ['coefs.txt', (count) => '1.5, '.repeat(count)],
  [
    'wires.txt',
    (count) => Array.from({ length: count }, (_, z) => `0 0 ${z}\n1 0 0\n0 1 0\n0 0 ${z}\n`).join(''),
  ],
])('%s may have 1,024 channels, and no more', ([name, textOf]) => {
  const read = (count) => TEXT_SAMPLES[name].read(Buffer.from(textOf(count)), name);
  expect(read(1024)).toBeDefined();
  expect(() => read(1025)).toThrow(/more than 1,024 channels/);
});

test('JSON and folders may not nest without end', () => {
  const deep = Buffer.from(`{"ImageType": ${'['.repeat(1e4)}${']'.repeat(1e4)}}`);
  expect(() => TEXT_SAMPLES['sidecar.json'].read(deep, 'a.json')).toThrow(/a.json has more than 64 levels/);
  const folder = scratch();
  mkdirSync(join(folder, 'a/'.repeat(65)), { recursive: true });
  expect(() => listFiles(folder)).toThrow(/more than 64 levels/);
});

test('a MAT variable that would unpack to gigabytes is refused by its tag', () => {
  const packed = deflateSync(Uint32Array.of(14, 3e9));
  const file = Buffer.concat([
    encodeMatFile({}),
    Buffer.from(Uint32Array.of(15, packed.length).buffer),
    packed,
  ]);
  expect(() => parseMatFile(file, 'a.mat')).toThrow(/a.mat has more than 500,000,000 bytes/);
});

test('of deflated DICOM, the header is read however much follows it', () => {
  const [plain] = ballDicom().values();
  const transferSyntax = '1.2.840.10008.1.2.1.99';
  const body = plain.subarray(144 + Buffer.from(plain).readUInt32LE(140));
  const packed = deflateRawSync(Buffer.concat([body, Buffer.alloc(40e6)]), { level: 1 });
  const file = Buffer.concat([dicomFile('1.2.840.10008.5.1.4.1.1.4', '1.2', transferSyntax), packed]);
  expect(readDicomHeader(file)).toEqual({ ...readDicomHeader(plain), transferSyntax });
});

describe('a zip', () => {
  function withSize(size) {
    const zip = Buffer.from(zipSync({ a: new Uint8Array(1000) }));
    zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
    return zip;
  }

  test.for([
    ['a huge file', withSize(3e9), /a in the zip a.zip has more than 2,147,483,647 bytes/],
    ['a claim beyond its contents', withSize(1e9), /a claims more than it holds/],
    ['contents beyond its claim', withSize(10), /a.zip is cut off or damaged/],
    ['endless folders', zipSync({ [`${'a/'.repeat(65)}b`]: new Uint8Array(1) }), /more than 64 levels/],
  ])('with %s is refused, and nothing is unpacked', async ([, zip, message]) => {
    const folder = scratch({ 'a.zip': zip });
    await expect(unpackZip(join(folder, 'a.zip'), 'a.zip', folder)).rejects.toThrow(message);
    expect(listFiles(folder)).toEqual([join(folder, 'a.zip')]);
  });
});

test.for([
  [['-dilate', '100000'], /shape of size 100000×100000×100000 has more than 2,000,000 voxels/],
  [['-otsu', '2000000000'], /more than 16,777,216 bins/],
  [['-otsu-median', '50,1'], /radius of 10 or less/],
  [['-smooth', '1000000'], /voxels of σ/],
])('sct_maths %j is refused before it starts', async ([flags, message]) => {
  const folder = scratch([['in.nii', encodeNifti(sampleOn(axialGrid([4, 4, 4], [1, 1, 1]), ([x]) => x))]]);
  const { code, stderr } = await shimdesk(
    'sct_maths',
    '-i',
    join(folder, 'in.nii'),
    ...flags,
    '-o',
    join(folder, 'out.nii'),
  );
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});
