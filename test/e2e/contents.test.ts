import { expect, test } from 'vitest';
import { mapVolume } from '../../core/image/volume.ts';
import {
  importFolder,
  inspect,
  next,
  openPage,
  press,
  select,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { echoAt, gradientEcho, niftiFiles, PLANTED, REGION, stripped } from '../support/nifti-scans.ts';

withBrowser('what a file holds, in the wizard', () => {
  test('the wrong files are passed over, a unit is asked for, and unlabelled parts are read', async () => {
    const { url } = await startApp();
    const page = await openPage(url);
    const inside = PLANTED.data.filter(Boolean);
    const meanHz = inside.reduce((total, hz) => total + hz) / inside.length;
    const open = async (files) => {
      await page.goto(url);
      await importFolder(page, scratch(files));
    };
    const expectPlanted = async () => {
      const text = await page.locator('aside').innerText();
      expect(text).toContain(inside.length.toLocaleString('en'));
      expect(Number(/Mean\s+([\d.]+)/.exec(text)[1])).toBeCloseTo(meanHz, 0);
    };
    const { magnitude } = echoAt(0.004, { seed: 5 });

    const good = gradientEcho();
    await open([
      ...good,
      ...niftiFiles('5_gre_e1_roi', REGION),
      ...niftiFiles('5_gre_e1_brain', stripped(magnitude), JSON.parse(good[1][1])),
      ...gradientEcho({
        number: 11,
        timesS: [0.01, 0.02],
        fieldHzAt: () => 0,
        receiverRad: 0,
        sidecar: { AcquisitionTime: '10:10:00' },
      }),
    ]);
    expect(await page.locator('table').innerText()).toMatch(
      /Copy of 5_gre_e1.nii.*Looks like a mask.*Filtered phase/s,
    );
    expect(await page.getByRole('radio', { name: /^6 .*preferred/ }).isChecked()).toBe(true);
    await inspect(page, 'import-contents');
    await next(page, 'Field map');
    await expectPlanted();

    const inRadS = mapVolume(PLANTED, (hz) => 2 * Math.PI * hz);
    await open([...niftiFiles('x_magnitude', magnitude, {}), ...niftiFiles('x_fieldmap', inRadS, {})]);
    await next(page, 'Field map');
    await page.getByText('Hz is assumed').waitFor();
    await press(page, 'Give the unit');
    await inspect(page, 'field-map-unit');
    await select(page, 'Unit of the map', 'rad/s');
    expect(await page.getByText('Hz is assumed').count()).toBe(0);
    await expectPlanted();

    await open(
      [0.004, 0.0065].flatMap((EchoTime, n) => {
        const echo = echoAt(EchoTime);
        const volumes = [echo.magnitude, echo.real, mapVolume(echo.imaginary, (value) => -value)];
        return niftiFiles(`7_e${n + 1}`, volumes, { Manufacturer: 'GE', SeriesNumber: 7, EchoTime });
      }),
    );
    await next(page, 'Field map');
    await expectPlanted();
  });
});
