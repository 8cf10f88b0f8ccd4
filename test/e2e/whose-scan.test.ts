import { expect, test } from 'vitest';
import { importFolder, inspect, next, openPage, settled, withBrowser } from '../support/browser.ts';
import { retagged } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { ballDicom, rdaWith } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

/** The ball as a person who was scanned some minutes ago, with the lines that a spectroscopy file of that study has. */
function scanned(name, id, minutesAgo) {
  const local = new Date(Date.now() - 60_000 * minutesAgo).toLocaleString('sv');
  const [date, time] = local.replace(/[-:]/g, '').split(' ');
  const files = retagged(ballDicom(), () => ({
    '00100010': ['PN', { Alphabetic: name }],
    '00100020': ['LO', id],
    ...Object.fromEntries(['00080020', '00080021', '00080022'].map((tag) => [tag, ['DA', date]])),
    ...Object.fromEntries(['00080030', '00080031', '00080032'].map((tag) => [tag, ['TM', time]])),
  }));
  return { files, local: local.slice(0, 16), lines: { PatientID: id, StudyDate: date, StudyTime: time } };
}

withBrowser('whose scan it is', () => {
  test('shows in the inbox and on every step, with the age of the map and the voxels to choose from', async () => {
    const [now, earlier] = [scanned('Quixote^<b>Dulcinea', 'MRN1', 5), scanned('Panza^Sancho', 'MRN2', 200)];
    const watched = scratch([
      ...now.files,
      ['a.rda', rdaWith({ ...now.lines, SeriesNumber: 7, SeriesDescription: 'svs_left' })],
      ['b.rda', rdaWith({ ...now.lines, SeriesNumber: 8, SeriesDescription: 'svs_right' }, 20)],
      ['c.rda', rdaWith({ ...earlier.lines, SeriesNumber: 4, SeriesDescription: 'svs_se' })],
    ]);
    const page = await openPage(await warmApp());
    await page.evaluate(
      (folder) =>
        fetch('api/preferences', { method: 'PUT', body: JSON.stringify({ inbox: { folder, settleS: 1 } }) }),
      watched,
    );
    await page.reload();
    const arrival = page.getByRole('region', { name: 'Inbox' }).getByRole('group');
    const whose = new RegExp(
      `Quixote, <b>Dulcinea · ID MRN1\\s+Study ${now.local} · ShimDesk Simulator 1\\s+Map acquired \\d+ minutes ago`,
    );
    expect(await arrival.innerText()).toMatch(whose);
    await inspect(page, 'whose-inbox');

    await page.getByRole('link', { name: 'Step by step' }).click();
    await page.getByText('svs_left').waitFor();
    await settled(page);
    const header = page.getByRole('group', { name: 'Whose scan' });
    expect(await header.innerText()).toMatch(whose);
    expect(await page.getByText('in the magnet now').count()).toBe(0);
    expect(await page.getByRole('radio', { name: /svs_se.*another patient/ }).isDisabled()).toBe(true);
    await page.getByRole('radio', { name: /svs_right/ }).click();
    await settled(page);
    await inspect(page, 'whose-import');
    const { settings } = await page.evaluate(async () => {
      const body = JSON.stringify({ name: 'Spectroscopy voxel' });
      const id = location.hash.split('/').at(-1);
      return (await (await fetch(`api/sessions/${id}/preset`, { method: 'POST', body })).json()).session;
    });
    expect(settings.mask.operations[0].shape.centreMm).toEqual([-10, 5, 23]);

    await page.getByRole('link', { name: 'Sessions' }).click();
    await importFolder(page, scratch(earlier.files));
    await page.getByText(/Series 3 was acquired 3 hours ago/).waitFor();
    await next(page, 'Field map');
    expect(await header.innerText()).toMatch(/Panza, Sancho · ID MRN2[^]*3 hours ago/);
    await inspect(page, 'whose-old');
  });
});
