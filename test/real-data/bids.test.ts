import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../core/io/files.ts';
import { readScan } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { caseOf } from '../support/reference.ts';

withSharedData("st_dicom_to_nifti against Shimming Toolbox's", () => {
  test.for(['dicom-realtime', 'dicom-unsorted'])('%s', async (name) => {
    const { command, figures } = caseOf(name);
    const out = scratch();
    await shimdesk(
      'st_dicom_to_nifti',
      '-i',
      shared(command.split(' ').at(-1)),
      '--subject',
      '01',
      '-o',
      out,
    );
    const written = listFiles(join(out, 'sub-01')).map((path) =>
      relative(join(out, 'sub-01'), path).replaceAll('\\', '/'),
    );
    expect(written).toEqual(
      figures.series.flatMap(({ bids_name }) => [`${bids_name}.json`, `${bids_name}.nii.gz`]).sort(),
    );

    for (const theirs of figures.series) {
      const { image, sidecar } = readScan(join(out, 'sub-01', `${theirs.bids_name}.nii.gz`));
      expect([...image.shape, image.volumes.length].slice(0, theirs.shape.length)).toEqual(theirs.shape);
      expectClose(image.affine, theirs.affine.slice(0, 3), 1e-4);
      expect(sum(image.volumes.map(({ data }) => sum(data)))).toBe(theirs.sum);
      // Our newer converter adds a mark to ImageType and keeps spaces in the model's name; our frequency is not rounded to 1 kHz.
      const { ImageType, ManufacturersModelName, ImagingFrequency, ...same } = theirs.sidecar;
      expect(sidecar).toMatchObject(same);
      expect(sidecar.ImageType.slice(0, ImageType.length)).toEqual(ImageType);
      expect(sidecar.ManufacturersModelName.replace(' ', '_')).toBe(ManufacturersModelName);
      expectClose(sidecar.ImagingFrequency, ImagingFrequency, 5e-4);
    }
  });
});
