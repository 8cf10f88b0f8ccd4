import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect, openPage, withBrowser } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ballDicom } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('DICOM to BIDS', () => {
  test('converts a folder from the home screen, and refuses a subject that BIDS cannot name', async () => {
    const [scans, output] = [scratch(ballDicom()), scratch()];
    const page = await openPage(await warmApp());
    await page.getByText('Convert DICOM to BIDS').click();
    await page.getByLabel('BIDS folder').fill(output);
    async function convert(subject) {
      await page.getByLabel('Subject').fill(subject);
      const asked = page.waitForEvent('filechooser');
      await page.getByRole('button', { name: 'Choose the DICOM folder' }).click();
      await (await asked).setFiles(scans);
    }
    await convert('../up');
    await page.getByText('cannot name a subject').waitFor();
    await convert('07');
    await page.getByText('Images with a BIDS name: 3').waitFor();
    await inspect(page, 'home-bids');
    expect(existsSync(join(output, 'sub-07/fmap/sub-07_phasediff.nii.gz'))).toBe(true);
  });
});
