import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import {
  choose,
  enter,
  importFolder,
  next,
  openPage,
  pick,
  press,
  screenshot,
  settled,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ballDicom, obliqueGrid, SIDECAR } from '../support/phantoms.ts';

async function pointIn(page, view, across, down) {
  const { x, y, width, height } = await page.getByRole('slider', { name: `${view} view` }).boundingBox();
  const side = Math.min(width, height);
  return [Math.round(x + width / 2 + across * side), Math.round(y + height / 2 + down * side)];
}

withBrowser('the viewer', () => {
  test.for([
    ['axial', [0, 0, 0], [4, 4, 4]],
    ['oblique, mirrored sagittal', [1.4, 0.1, 1.7], [4, -4, 4]],
  ])(
    'colours, letters and the value under the cursor agree on an %s grid',
    async ([name, angles, voxelMm]) => {
      const grid = obliqueGrid([36, 36, 36], voxelMm, angles);
      // Each of the patient's eight corners has a field of its own: positive on the right, and stronger in front and on top.
      const field = sampleOn(grid, ([x, y, z]) => Math.sign(x) * (40 + (y > 0 ? 20 : 0) + (z > 12 ? 40 : 0)));
      const folder = scratch({
        'a_fieldmap.nii': encodeNifti(field),
        'a_fieldmap.json': JSON.stringify(SIDECAR),
        'a_magnitude.nii': encodeNifti(
          sampleOn(grid, (positionMm) => Number(Math.hypot(...positionMm) < 70)),
        ),
      });
      const page = await openPage((await startApp()).url);
      await importFolder(page, folder);
      await next(page, 'Field map');
      await page.getByRole('slider', { name: 'Colour' }).fill('1');
      const { data, width, channels } = decode(await screenshot(page, `viewer-${name}`));

      for (const [view, across, down, valueHz, colour] of [
        ['Axial', -0.2, -0.2, /\+60.0/, [227, 109, 87]],
        ['Axial', 0.2, 0.2, '−40.0', [125, 173, 234]],
        ['Coronal', 0.2, 0.2, /−[46]0.0/],
        ['Coronal', -0.2, -0.2, /\+(80|100).0/],
      ]) {
        const [x, y] = await pointIn(page, view, across, down);
        await page.mouse.move(x, y);
        expect(await page.getByLabel('Value under the cursor').innerText()).toMatch(valueHz);
        const [red, green, blue] = data.subarray(channels * (x + width * y));
        expect(Math.sign(red - blue)).toBe(-Math.sign(across));
        if (colour) expect(Math.hypot(red - colour[0], green - colour[1], blue - colour[2])).toBeLessThan(5);
      }
      const letters = (view) => page.locator('.pane', { hasText: view }).locator('.letter').allInnerTexts();
      expect([await letters('Axial'), await letters('Coronal'), await letters('Sagittal')].join(' ')).toBe(
        'R,L,A,P R,L,S,I A,P,S,I',
      );
    },
  );

  test('shapes, a file, the brush and the eraser change the mask, and undo takes it back', async () => {
    const page = await openPage((await startApp()).url);
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map', 'Mask');
    const volumeMl = async () => parseFloat(await page.locator('dd').first().innerText());
    const drag = async (from, to) => {
      await page.mouse.move(...(await pointIn(page, 'Axial', ...from)));
      await page.mouse.down();
      await page.mouse.move(...(await pointIn(page, 'Axial', ...to)), { steps: 4 });
      await page.mouse.up();
      await settled(page);
      return volumeMl();
    };
    const ballMl = (radiusMm) => ((4 / 3) * Math.PI * radiusMm ** 3) / 1000;
    expect((await volumeMl()) / ballMl(62)).toBeCloseTo(1, 1);

    await choose(page, 'File');
    const mask = sampleOn(obliqueGrid([40, 40, 40], [3, 3, 3]), (positionMm) =>
      Number(Math.hypot(...positionMm) < 45),
    );
    await pick(page, 'Choose a NIfTI mask', join(scratch({ 'mask.nii': encodeNifti(mask) }), 'mask.nii'));
    expect((await volumeMl()) / ballMl(45)).toBeCloseTo(1, 1);

    await choose(page, 'Sphere');
    await enter(page, 'Radius (mm)', 30);
    const sphere = await volumeMl();
    expect(sphere / ballMl(30)).toBeCloseTo(1, 1);
    await choose(page, 'Brush');
    const painted = await drag([-0.3, -0.3], [0.3, -0.3]);
    await choose(page, 'Eraser');
    const erased = await drag([0, -0.1], [0, 0.1]);
    await screenshot(page, 'mask-brush');
    expect(painted).toBeGreaterThan(sphere + 10);
    expect(erased).toBeLessThan(painted - 3);
    await press(page, 'Undo');
    expect(await volumeMl()).toBe(painted);
    await page.keyboard.press('Control+z');
    await expect.poll(volumeMl).toBe(sphere);
    await press(page, 'Redo');
    expect(await volumeMl()).toBe(painted);
  });
});
