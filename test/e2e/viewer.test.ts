import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import {
  importFolder,
  next,
  openPage,
  pointIn,
  screenshot,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { obliqueGrid, SIDECAR } from '../support/phantoms.ts';

/** Lets the test take every WebGL context away, as a reset of the graphics card does. */
function watchContexts() {
  const contexts = new Set();
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    const context = getContext.call(this, kind, ...rest);
    if (kind === 'webgl2' && context) contexts.add(context);
    return context;
  };
  window.resetGraphics = () => {
    const living = [...contexts].filter((context) => !context.isContextLost());
    const lost = living.map(
      ({ canvas }) => new Promise((done) => canvas.addEventListener('webglcontextlost', done)),
    );
    for (const context of living) context.getExtension('WEBGL_lose_context').loseContext();
    return Promise.all(lost).then(({ length }) => length);
  };
}

withBrowser('the viewer', () => {
  test.for([
    ['axial', [0, 0, 0], [4, 4, 4], 'after a graphics reset'],
    ['oblique, mirrored sagittal', [1.4, 0.1, 1.7], [4, -4, 4]],
  ])(
    'colours, letters and the value under the cursor agree on an %s grid',
    async ([name, angles, voxelMm, isReset]) => {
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
      await page.evaluate(watchContexts);
      await next(page, 'Field map');
      if (isReset) {
        await screenshot(page, 'viewer-before-reset');
        expect(await page.evaluate(() => window.resetGraphics())).toBeGreaterThan(0);
      }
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
});
