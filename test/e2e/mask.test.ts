import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import {
  choose,
  enter,
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  pointIn,
  press,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { expectClose } from '../support/numbers.ts';
import { ballDicom, neckAt, obliqueGrid, RDA, SIDECAR } from '../support/phantoms.ts';
import { niftiMrsFile, siemensSpectroscopy } from '../support/spectroscopy.ts';
import { warmApp } from '../support/warm-app.ts';

const ballMl = (radiusMm) => ((4 / 3) * Math.PI * radiusMm ** 3) / 1000;

async function maskStep(files) {
  const page = await openPage(await warmApp());
  await importFolder(page, scratch(files));
  await next(page, 'Field map', 'Mask');
  return controlsOf(page);
}

function controlsOf(page) {
  const volumeMl = async () => parseFloat(await page.locator('dd').first().innerText());
  const drag = async (from, to, view = 'Axial') => {
    await page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
    await page.mouse.move(...(await pointIn(page, view, ...from)));
    await page.mouse.down();
    await page.mouse.move(...(await pointIn(page, view, ...to)), { steps: 4 });
    await page.mouse.up();
    await settled(page);
    return volumeMl();
  };
  const numbers = (...labels) =>
    Promise.all(
      labels.map(async (label) =>
        Number(await page.getByLabel(`${label} (mm)`, { exact: true }).inputValue()),
      ),
    );
  return { page, volumeMl, drag, numbers };
}

withBrowser('the mask step', () => {
  test('a file, the brush and the eraser change the mask, and undo takes it back', async () => {
    const { page, volumeMl, drag } = await maskStep(ballDicom());
    expect(await page.locator('main').innerText()).toContain('No brain was found');
    expect((await volumeMl()) / ballMl(62)).toBeCloseTo(1, 1);

    const spectra = scratch({
      'svs.IMA': siemensSpectroscopy({ stated: [24, 0, -32], corner: [-3, -5, -16], protocol: [12, 0, -16] }),
      'svs.nii': niftiMrsFile(obliqueGrid([1, 1, 1], [40, 50, 36], [0, 0, 0.4], [8, -5, 10]).affine),
    });
    await select(page, 'Shape', 'Spectroscopy voxel');
    await pick(page, 'Read from a spectroscopy file', join(spectra, 'svs.IMA'));
    expect(await page.locator('main').innerText()).toContain('(-12.0, 0.0, -16.0) mm');
    await inspect(page, 'mask-voxel-corrected');

    await select(page, 'Shape', 'Mask file');
    await pick(page, 'Choose a NIfTI mask', join(spectra, 'svs.nii'));
    expect((await volumeMl()) / 72).toBeCloseTo(1, 1);
    const mask = sampleOn(obliqueGrid([40, 40, 40], [3, 3, 3]), (point) => Number(Math.hypot(...point) < 45));
    await pick(page, 'Choose a NIfTI mask', join(scratch({ 'mask.nii': encodeNifti(mask) }), 'mask.nii'));
    const ball = await volumeMl();
    expect(ball / ballMl(45)).toBeCloseTo(1, 1);

    await choose(page, 'Brush');
    const painted = await drag([-0.3, -0.3], [0.3, -0.3]);
    await choose(page, 'Eraser');
    const erased = await drag([0, -0.1], [0, 0.1]);
    await inspect(page, 'mask-brush');
    expect(painted).toBeGreaterThan(ball + 10);
    expect(erased).toBeLessThan(painted - 3);
    await press(page, 'Undo');
    expect(await volumeMl()).toBe(painted);
    await page.keyboard.press('Control+z');
    await expect.poll(volumeMl).toBe(ball);
    await press(page, 'Redo');
    expect(await volumeMl()).toBe(painted);
    await press(page, 'Remove: Brush, 1 stroke');
    expect(await volumeMl()).toBe(ball);
  });

  test('strokes outlast other steps, a preset and a second window, and a first click saves', async () => {
    const { page, volumeMl, drag } = await maskStep(ballDicom());
    const goTo = async (step, tab = page) => {
      await tab.getByRole('navigation').getByRole('button', { name: step }).click();
      await settled(tab);
    };
    await choose(page, 'Eraser');
    const one = await drag([0, -0.1], [0, 0.1]);
    const two = await drag([-0.1, 0], [0.1, 0]);
    await press(page, 'Undo');
    await goTo('Import');
    await goTo('Mask');
    expect(await volumeMl()).toBe(one);
    await press(page, 'Redo');
    expect(await volumeMl()).toBe(two);

    await goTo('Import');
    await press(page, 'Shim with this preset');
    expect(await page.getByRole('dialog').innerText()).toContain('2 brush strokes');
    await inspect(page, 'preset-question');
    await press(page, 'Replace the mask');
    await page.getByRole('heading', { name: 'Export' }).waitFor();
    await inspect(page, 'preset-undo');
    await press(page, 'Undo the preset');

    const parent = scratch();
    await page.getByLabel('Save all files below this folder').fill(parent);
    await page.getByRole('button', { name: 'Save all files' }).click({ delay: 30 });
    await page.getByText('Saved in').waitFor();
    expect(readdirSync(join(parent, readdirSync(parent)[0]))).toContain('report.pdf');

    const values = () => page.locator('.large-value').allInnerTexts();
    const before = await values();
    const other = controlsOf(await page.context().newPage());
    await other.page.goto(page.url());
    await goTo('Mask', other.page);
    expect(await other.volumeMl()).toBe(two);
    await choose(other.page, 'Eraser');
    const three = await other.drag([-0.25, -0.15], [0.25, -0.15]);
    await page.getByText('changed in another window').waitFor();
    await settled(page);
    expect(await values()).toHaveLength(before.length);
    expect(await values()).not.toEqual(before);

    // The second window is kept from learning of the next stroke.
    await other.page.route('**/revision', (route) => route.fulfill({ json: '' }));
    await goTo('Mask');
    await choose(page, 'Eraser');
    const four = await drag([-0.1, 0.15], [0.1, 0.15]);
    expect(four).toBeLessThan(three);
    expect(await other.drag([0.15, -0.1], [0.15, 0.1])).toBe(four);
    expect(await other.page.getByRole('alert').innerText()).toContain('was not carried out');
    await inspect(other.page, 'second-window');
    expect(await other.drag([0.15, -0.1], [0.15, 0.1])).toBeLessThan(four);
  });

  test('operations apply in the order of the list, which is saved', async () => {
    const { page, volumeMl } = await maskStep(ballDicom());
    await select(page, 'Shape', 'Sphere');
    await press(page, '+ Shape');
    await enter(page, 'Radius (mm)', 25);
    await choose(page, 'Subtract');
    const shell = await volumeMl();
    expect(shell / (ballMl(40) - ballMl(25))).toBeCloseTo(1, 0.7);
    await choose(page, 'Intersect');
    const core = await volumeMl();
    expect(core / ballMl(25)).toBeCloseTo(1, 0.7);
    await press(page, '+ Grow');
    await enter(page, 'Distance; negative shrinks (mm)', 10);
    expect(await volumeMl()).toBeGreaterThan(2 * core);
    await press(page, 'Move up: Grow by 10 mm');
    expect(await volumeMl()).toBe(core);
    await press(page, '+ Soften');
    const soft = await volumeMl();
    expect(soft).toBeGreaterThan(1.1 * core);
    await inspect(page, 'mask-list');
    await page.reload();
    await settled(page);
    expect([await page.getByRole('listitem').count(), await volumeMl()]).toEqual([4, soft]);
  });

  test('boxes and spheres follow the pointer, and a spectroscopy voxel is drawn turned', async () => {
    const { page, drag, numbers, volumeMl } = await maskStep(ballDicom());
    await select(page, 'Shape', 'Box');
    const FIELDS = ['Right', 'Anterior', 'Superior', 'R–L', 'A–P', 'S–I'];
    const before = await numbers(...FIELDS);
    const outline = () => page.locator('polygon').first().boundingBox();
    const pane = await page.getByRole('slider', { name: 'Axial view' }).boundingBox();
    const side = Math.min(pane.width, pane.height);
    const mmPerShare = (80 * side) / ((await outline()).width - 2);
    const changes = async () => (await numbers(...FIELDS)).map((mm, n) => (mm - before[n]) / mmPerShare);
    // The patient's right is on the left of the screen, and the front at its top.
    await drag([0, 0], [-0.1, -0.05]);
    expectClose(await changes(), [0.1, 0.05, 0, 0, 0, 0], 0.01);
    const rightEdge = ({ x, width }) => (x + width - 1 - pane.x - pane.width / 2) / side;
    let edge = rightEdge(await outline());
    await drag([edge, 0], [edge + 0.1, 0]);
    expectClose(await changes(), [0.05, 0.05, 0, 0.1, 0, 0], 0.01);
    await inspect(page, 'mask-box');

    await select(page, 'Shape', 'Sphere');
    edge = rightEdge(await outline());
    await drag([edge, 0], [edge - 0.1, 0]);
    expectClose(await numbers('Radius'), [40 - 0.1 * mmPerShare], 1);

    await select(page, 'Shape', 'Spectroscopy voxel');
    await pick(page, 'Read from', join(scratch({ 'a.rda': RDA }), 'a.rda'));
    expect(await numbers('Right', 'Anterior', 'Superior')).toEqual([-10, 5, 3]);
    await inspect(page, 'mask-voxel');
    const { width, height } = await outline();
    expect(width / height).toBeCloseTo((10 * 0.866 + 15) / (5 + 30 * 0.866), 1);
    expect(await volumeMl()).toSatisfy((ml) => ml > 4 && ml < 7);
  });

  test('the cord is detected on another image, or drawn through clicked points', async () => {
    const [coarse, fine] = [obliqueGrid([20, 20, 18], [4, 4, 4]), obliqueGrid([70, 80, 24], [1, -1, 3])];
    const { page, volumeMl } = await maskStep({
      'a_fieldmap.nii': encodeNifti(sampleOn(coarse, ([, y, z]) => y + z)),
      'a_fieldmap.json': JSON.stringify({ ...SIDECAR, Units: 'Hz' }),
      'a_magnitude.nii': encodeNifti(sampleOn(coarse, ([x, y]) => Number(Math.hypot(x, y) < 34))),
      'a_T2w.nii': encodeNifti(sampleOn(fine, neckAt)),
      'a_T2w.json': JSON.stringify(SIDECAR),
    });
    await select(page, 'Draw on', 'a_T2w');
    await select(page, 'Shape', 'Spinal cord');
    await inspect(page, 'mask-cord');
    const tubeMl = (Math.PI * 12 ** 2 * 72) / 1000;
    expect((await volumeMl()) / tubeMl).toBeCloseTo(1, 1);

    await choose(page, 'Click points');
    expect(await page.getByRole('alert').first().innerText()).toContain('Click along the cord');
    for (const down of [-0.24, 0.1, 0.24, 0.1]) {
      await page.mouse.click(...(await pointIn(page, 'Sagittal', 0.06, down)));
      await settled(page);
    }
    await inspect(page, 'mask-points');
    expect(await page.locator('aside').innerText()).toContain('2 so far');
    expect((await volumeMl()) / tubeMl).toSatisfy((share) => share > 0.4 && share < 0.7);
    await next(page, 'Shim', 'Export');
    expect(await page.locator('tbody tr').count()).toBe(9);
  });
});
