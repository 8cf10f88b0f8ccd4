import { join } from 'node:path';
import dcmjs from 'dcmjs';
import { expect, onTestFinished, test } from 'vitest';
import { decodeNifti } from '../../../core/formats/nifti-read.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { openConverter } from '../../../core/io/dcm2niix.ts';
import { listFiles, readBytes } from '../../../core/io/files.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { derivedDicom } from '../../../core/report/derived-dicom.ts';
import { shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, obliqueGrid, SIDECAR } from '../../support/phantoms.ts';

async function converted(folder) {
  const converter = openConverter();
  onTestFinished(() => converter.close());
  const { files } = await converter.convert(listFiles(folder));
  const images = [...files].filter(([name]) => name.endsWith('.nii'));
  expect(images).toHaveLength(1);
  return decodeNifti(images[0][1], images[0][0]).volumes[0];
}

const tagsOf = (bytes) =>
  dcmjs.data.DicomMetaDictionary.naturalizeDataset(
    dcmjs.data.DicomMessage.readFile(new Uint8Array(bytes).buffer).dict,
  );

test.for([
  ['oblique', [3, 4, 5], [0.3, -0.2, 0.5], 1, 0.06],
  ['left-handed and sagittal', [-3, 4, 5], [0, Math.PI / 2, 0], 1, 0.06],
  ['up to 21 kHz, in steps of 0.7 Hz', [3, -4, -5], [0, 0, 0], 100, 0.36],
])('dcm2niix finds each value in Hz at its place: %s', async ([, voxelMm, anglesRad, scale, toleranceHz]) => {
  const hzAt = ([x, y, z]) => scale * (2 * x - 3 * y + 0.05 * z * z - 11);
  const grid = obliqueGrid([12, 9, 6], voxelMm, anglesRad, [10, -20, 30]);
  const back = await converted(
    scratch(derivedDicom(sampleOn(grid, hzAt), { name: 'map', sidecar: SIDECAR })),
  );
  expect(back.shape).toEqual(grid.shape);
  expectClose(back.data, sampleOn(back, hzAt).data, toleranceHz);
});

test("--dicom writes the predicted map, in the scans' frame of reference and without a patient", async () => {
  const [scans, out] = [ballDicom(), scratch()];
  expect((await shimdesk('run', scratch(scans), '-o', out, '--orders', '0,1', '--dicom')).code).toBe(0);
  const [predicted] = readNifti(join(out, 'fieldmap_calculated_shim.nii.gz')).volumes;
  const back = await converted(join(out, 'predicted_dicom'));
  expect(Math.max(...predicted.data)).toBeGreaterThan(20);
  expectClose(back.affine, predicted.affine, 1e-4);
  expectClose(back.data, predicted.data, 0.051);

  const [source, derived] = [[...scans.values()][0], readBytes(join(out, 'predicted_dicom/0001.dcm'))].map(
    tagsOf,
  );
  expect(derived).toMatchObject({
    FrameOfReferenceUID: source.FrameOfReferenceUID,
    RescaleType: 'Hz',
    PatientID: '',
  });
  expect(derived.ImageType[0]).toBe('DERIVED');
  expect(derived.SeriesInstanceUID).not.toBe(source.SeriesInstanceUID);
});
