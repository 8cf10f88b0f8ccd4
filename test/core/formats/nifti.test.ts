import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeNifti } from '../../../core/formats/nifti-read.ts';
import { encodeNifti, encodeNiftiGz } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { seededRandom } from '../../../core/random.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const volume = sampleOn(obliqueGrid([3, 4, 5], [1, 2, 3]), seededRandom(1).normal);

function edited(image, edit) {
  const bytes = encodeNifti(image);
  edit(new DataView(bytes.buffer));
  return bytes;
}

test('voxels and geometry survive writing, by the sform and by the qform alone', () => {
  const angle = fc.double({ min: -3, max: 3, noNaN: true });
  fc.assert(
    fc.property(fc.tuple(angle, angle, angle), fc.constantFrom(2, -2), (angles, sizeMm) => {
      const image = { ...volume, ...obliqueGrid(volume.shape, [sizeMm, 1, 3], angles, [5, -6, 7]) };
      const read = decodeNifti(encodeNiftiGz([image, image]), 'a');
      expect(read.volumes.map(({ data }) => data)).toEqual([image.data, image.data]);
      expectClose(read.affine, image.affine, 1e-5);
      // Near half a turn, a float32 quaternion holds the rotation to √ε only.
      expectClose(
        decodeNifti(
          edited(image, (view) => view.setInt16(254, 0)),
          'a',
        ).affine,
        image.affine,
        3e-3,
      );
    }),
  );
});

test('slope and intercept apply, unless the slope is 0', () => {
  const scaled = (slope) =>
    edited(volume, (view) => (view.setFloat32(112, slope, true), view.setFloat32(116, 7, true)));
  expectClose(
    decodeNifti(scaled(2), 'a').volumes[0].data,
    volume.data.map((value) => 2 * value + 7),
    1e-6,
  );
  expect(decodeNifti(scaled(0), 'a').volumes[0].data).toEqual(volume.data);
});

test('NaN never reaches a file', () => {
  expect(
    decodeNifti(encodeNifti({ ...volume, data: volume.data.with(3, NaN) }), 'a').volumes[0].data[3],
  ).toBe(0);
});

test('a file cut at any length is refused by name', () => {
  for (const bytes of [encodeNifti(volume), encodeNiftiGz(volume)]) {
    for (let length = 0; length < bytes.length; length += 7)
      expect(() => decodeNifti(bytes.subarray(0, length), 'map.nii')).toThrow(/^map.nii .*cut off/);
  }
});
