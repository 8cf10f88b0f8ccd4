import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import {
  choose,
  importFolder,
  next,
  press,
  select,
  enter,
  openPage,
  pointIn,
  screenshot,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ballDicom, obliqueGrid, SIDECAR } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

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
      const page = await openPage(await warmApp());
      await importFolder(page, folder);
      await page.evaluate(watchContexts);
      await next(page, 'Field map');
      if (isReset) {
        await screenshot(page, 'viewer-before-reset');
        expect(await page.evaluate(() => window.resetGraphics())).toBeGreaterThan(0);
      }
      await page.getByRole('slider', { name: 'Opacity' }).fill('1');
      const { data, width, channels } = decode(await screenshot(page, `viewer-${name}`));

      for (const [view, across, down, valueHz, colour] of [
        ['Axial', -0.2, -0.2, /\+60.0/, [230, 127, 38]],
        ['Axial', 0.2, 0.2, '−40.0', [32, 105, 194]],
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

  test('opens on the mask, dims the rest, and each tool changes the pixels as it says', async () => {
    const page = await openPage(await warmApp());
    /** Colours in a view, by shares of its shorter side from its middle. */
    async function look(view = 'Before Axial') {
      const { data, width, channels } = decode(await screenshot(page, 'viewer-tools'));
      const { x, y, ...size } = await page.getByRole('slider', { name: `${view} view` }).boundingBox();
      const side = Math.min(size.width, size.height);
      return (across, down) => {
        const at =
          channels *
          (Math.round(x + size.width / 2 + across * side) +
            width * Math.round(y + size.height / 2 + down * side));
        return [...data.subarray(at, at + 3)];
      };
    }
    const orange = ([red, , blue]) => red - blue;
    const outline = (n = 0) => page.locator('.outline').nth(n).boundingBox();
    const shades = (at) =>
      new Set(Array.from({ length: 60 }, (_, n) => at(-0.03 - n / 600, 0.05).join())).size;

    await importFolder(page, scratch(ballDicom({ error: [0, 60, 0, 0, 0, 0, 0, 0, 0] })));
    await next(page, 'Field map');
    await choose(page, 'Phase');
    // 60 µT/m wraps the phase well within the ball, so its sign changes more often than the field's does.
    const phase = await look('Axial');
    const signs = Array.from({ length: 17 }, (_, n) => Math.sign(orange(phase(n / 40 - 0.21, 0.05))));
    expect(new Set(signs)).toEqual(new Set([-1, 1]));
    await next(page, 'Mask');
    await select(page, 'Shape', 'Sphere');
    await enter(page, 'Radius (mm)', 20);
    await next(page, 'Shim');
    expect(await page.locator('.headline').innerText()).toMatch(/^The line is \d+ % narrower/);

    // A mask of 40 mm takes about half of a view, at the scale that the bar gives, and at the same in every view.
    const first = await look();
    const bar = page.locator('.scale-bar');
    const pixelsPerMm = (await bar.locator('i').boundingBox()).width / parseFloat(await bar.innerText());
    // Unlike the bounding box, this leaves the stroke out.
    const widthOf = (n) =>
      page
        .locator('.outline')
        .nth(n)
        .evaluate((one) => one.getBoundingClientRect().width);
    const widths = await Promise.all([0, 1, 2, 3].map(widthOf));
    for (const width of widths) expect(width / pixelsPerMm).toSatisfy((mm) => mm > 34 && mm < 47);
    expect(widths[0]).toBeGreaterThan(100);
    const [inside, outside] = [-0.15, -0.36].map((across) => Math.abs(orange(first(across, 0.03))));
    expect(inside).toBeGreaterThan(2.5 * outside);
    expect(Math.max(...(await look('After Axial'))(-0.15, 0.03))).toBeLessThan(110);

    for (let step = 0; step < 4; step++) await press(page, 'Widen the colour range');
    expect(Math.abs(orange((await look())(-0.15, 0.03)))).toBeLessThan(0.6 * inside);
    await press(page, 'Reset');
    await press(page, 'Display');
    await page.getByLabel('Show true voxels').check();
    expect(shades(await look())).toBeLessThan(Math.min(5, shades(first) / 3));
    await page.getByLabel('Dim the field outside the mask').uncheck();
    expect(Math.abs(orange((await look())(-0.36, 0.03)))).toBeGreaterThan(2.5 * outside);
    await page.getByRole('slider', { name: 'Level' }).fill('1.5');
    await page.keyboard.press('Escape');
    await page.getByRole('slider', { name: 'Opacity' }).fill('0');
    expect(Math.max(...(await look())(-0.15, 0.03))).toBeLessThan(20);
    await press(page, 'Reset');

    await look();
    const before = await outline();
    await page.mouse.move(...(await pointIn(page, 'Before Axial', 0, 0)));
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -100);
    await page.keyboard.up('Control');
    await expect.poll(async () => (await outline()).width / before.width).toBeCloseTo(1.2, 1);
    const nearer = await outline();
    await page.mouse.down({ button: 'middle' });
    await page.mouse.move(...(await pointIn(page, 'Before Axial', 0, 0)).map((pixel) => pixel + 30));
    await page.mouse.up({ button: 'middle' });
    await expect.poll(async () => (await outline()).x - nearer.x).toBeCloseTo(30, -0.5);

    const axial = page.getByRole('slider', { name: 'Before Axial view' });
    await axial.press('PageUp');
    const slice = await axial.getAttribute('aria-valuetext');
    await axial.press('Enter');
    await look();
    expect(await page.locator('.pane').count()).toBe(2);
    await press(page, 'Back');
    expect(await page.getByRole('slider', { name: 'Axial view' }).getAttribute('aria-valuetext')).toBe(slice);

    await press(page, 'Mosaic');
    const { data, width, channels } = decode(await screenshot(page, 'viewer-mosaic'));
    const numbers = page.locator('.pane text');
    expect(await numbers.allTextContents()).toEqual(
      Array.from({ length: Number(slice.split('/')[1]) }, (_, n) => String(n + 1)),
    );
    const [tile, beside] = [await numbers.nth(10).boundingBox(), await numbers.nth(11).boundingBox()];
    const [x, y] = [tile.x, tile.y].map((pixel) => Math.round(pixel + 0.4 * Math.abs(beside.x - tile.x)));
    expect(data[channels * (x + width * y) + 1]).toBeGreaterThan(60);
    await page.mouse.click(x, y);
    expect(await page.getByRole('slider', { name: 'Axial view' }).getAttribute('aria-valuetext')).toMatch(
      /^Slice 11\//,
    );
  });
});
