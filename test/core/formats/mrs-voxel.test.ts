import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseMrsVoxel } from '../../../core/formats/mrs-voxel.ts';
import { withoutHeaderText } from '../../../core/formats/nifti-text.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { resampleMask } from '../../../core/image/resample.ts';
import { sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { readMask } from '../../../core/io/scans.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { meanOf, pointsIn } from '../../support/masks.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, obliqueGrid, RDA } from '../../support/phantoms.ts';
import { niftiMrsFile, siemensSpectroscopy } from '../../support/spectroscopy.ts';

describe("Siemens' stated position is checked against the rest of the file", () => {
  const [TRUE, DOUBLED, CORNER, GRID_CORNER] = [
    [12, 0, -16],
    [24, 0, -32],
    [-3, -5, -16],
    [-68, -80, -16],
  ];
  const doubled = siemensSpectroscopy({ stated: DOUBLED, corner: CORNER, protocol: TRUE });
  const moved = { protocol: [12, 0, 0], table: [0, 0, -16] };

  test.for([
    ['all agree', { stated: TRUE, corner: CORNER, protocol: TRUE }, undefined],
    ['it is doubled', { stated: DOUBLED, corner: CORNER, protocol: TRUE }, 20],
    ['the corner follows it', { stated: DOUBLED, corner: [9, -5, -32], protocol: TRUE }, 20],
    ['it is doubled, and the protocol is removed', { stated: DOUBLED, corner: CORNER }, 20],
    ['it is doubled in spectroscopic imaging', { stated: DOUBLED, corner: GRID_CORNER, protocol: TRUE }, 20],
    ['it is off in another way', { stated: [12, 7, -16], corner: CORNER, protocol: TRUE }, 7],
    ['the protocol alone differs', { stated: TRUE, corner: CORNER, protocol: [1, 2, 3] }, undefined],
    ['the table has moved', { stated: TRUE, corner: GRID_CORNER, ...moved }, undefined],
    ['it is doubled, and the table has moved', { stated: DOUBLED, corner: CORNER, ...moved }, 20],
  ])('%s', ([, file, correctedByMm]) => {
    const voxel = parseMrsVoxel(siemensSpectroscopy(file), 'svs.IMA');
    expectClose(voxel.centreMm, [-12, 0, -16], 1e-9);
    expect(voxel.correctedByMm).toBe(correctedByMm);
  });

  test('the corrected centre tells which side runs along the rows', () => {
    expect(parseMrsVoxel(doubled, 'svs.IMA').sizeMm).toEqual([30, 10, 20]);
  });

  test('a .rda has only its corner to go by', () => {
    const text = RDA.replace(/(?<=VOIPosition\w+: )\S+/g, (mm) => String(2 * Number(mm)));
    expect(parseMrsVoxel(Buffer.from(text), 'a.rda')).toMatchObject({ centreMm: [-10, 5, 3] });
  });

  test('st_mask and a run say so', async () => {
    const image = encodeNifti(sampleOn(obliqueGrid([40, 40, 40], [2, 2, 2]), () => 1));
    const folder = scratch({ 'svs.IMA': doubled, 'a.nii': image });
    const [svs, grid, mask, out] = ['svs.IMA', 'a.nii', 'mask.nii', 'out'].map((name) => join(folder, name));
    const { stderr } = await shimdesk('st_mask', 'mrs', '-i', grid, svs, '-o', mask);
    expect(stderr).toMatch(/^Warning: .* 20 mm from/);
    expectClose(meanOf(pointsIn(readMask(mask))), [-12, 0, -16], 0.1);
    await shimdesk('run', scratch(ballDicom()), '--mask', svs, '-o', out);
    expect(jsonIn(out, 'summary.json').notices.map(({ code }) => code)).toContain('voxel-position-corrected');
  });
});

describe('NIfTI-MRS', () => {
  const { affine } = obliqueGrid([1, 1, 1], [40, -25, 30], [0.3, 0, 0.5], [12, -6, 9]);
  const imaging = (metadata) =>
    niftiMrsFile(obliqueGrid([4, 4, 1], [40, 40, 30]).affine, { dims: [4, 4, 1, 16], metadata });
  const VOI = [...affine, [0, 0, 0, 1]];
  const PatientName = 'Doe^Jane';
  const edited = (change) => {
    const file = niftiMrsFile(affine);
    change(file);
    return file;
  };

  test.for([
    ['one voxel', gzipSync(niftiMrsFile(affine, { metadata: { PatientName } }))],
    ['coils and averages', niftiMrsFile(affine, { dims: [1, 1, 1, 16, 4, 2] })],
    ['the excited volume of spectroscopic imaging', imaging({ VOI, PatientName })],
    ['an sform that leads to a template', edited((file) => file.fill(7, 280, 328).writeInt16LE(4, 254))],
  ])('%s, also as the app keeps the file', ([, file]) => {
    const kept = withoutHeaderText(file);
    expect(Buffer.from(kept).includes(PatientName)).toBe(false);
    for (const bytes of [file, kept]) {
      const { centreMm, sizeMm } = parseMrsVoxel(bytes, 'svs.nii');
      expectClose([...centreMm, ...sizeMm], [12, -6, 9, 40, 25, 30], 1e-4);
    }
  });

  test.for([
    [imaging({}), /4×4×1 voxels, and does not say which volume was excited/],
    [withoutHeaderText(imaging({})), /does not say which volume was excited/],
    [edited((file) => file.fill(0, 252, 256)), /no position in the scanner/],
    [niftiMrsFile(obliqueGrid([1, 1, 1], [1e4, 1e4, 20]).affine), /not localised/],
  ])('is refused where it gives no box (%#)', ([file, message]) => {
    expect(() => readMask(join(scratch({ 'svs.nii': file }), 'svs.nii'))).toThrow(message);
  });

  test('is its voxel as the mask of a run, of st_mask mrs and of the other commands', async () => {
    const folder = scratch({ 'svs.nii': niftiMrsFile(affine) });
    const [svs, mask, again] = ['svs.nii', 'mask.nii.gz', 'again.nii'].map((name) => join(folder, name));
    expect((await shimdesk('run', scratch(ballDicom()), '--mask', svs, '-o', folder)).code).toBe(0);
    const drawn = readMask(mask);
    const points = pointsIn(drawn);
    expectClose(meanOf(points), [12, -6, 9], 1);
    expect((points.length * 5 * 5 * 9) / (40 * 25 * 30)).toBeCloseTo(1, 1);
    await shimdesk('st_mask', 'mrs', '-i', mask, svs, '-o', again);
    expect(voxelsOf(readMask(again))).toEqual(voxelsOf(drawn));
    expect(voxelsOf(resampleMask(readMask(svs), drawn))).toEqual(voxelsOf(drawn));
  });
});
