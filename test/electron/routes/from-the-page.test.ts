import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { api } from '../../../renderer/state/api.ts';
import { download } from '../../../renderer/state/downloads.ts';
import { openApi } from '../../support/api.ts';
import { textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { shimmed } from '../../support/sessions.ts';

/** Joins the page's own client to the app as Electron does: with no abort signal. Gives the requests as they are sent. */
function connect({ application }) {
  const [sent, page] = [[], new EventTarget()];
  vi.stubGlobal('addEventListener', page.addEventListener.bind(page));
  vi.stubGlobal('fetch', (url, { method, headers, body }) => {
    sent.push({ method, body });
    return application.fetch(new Request(`http://app/${url}`, { method, headers, body }));
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  return { sent, page };
}

test('a comparison and an estimate stop when they are cancelled, or their page closes', async () => {
  const app = openApi();
  const { id, settings } = await shimmed(app);
  const { page } = connect(app);
  const both = (signal) => Promise.all([api.compare(id, signal), api.estimate(id, settings, signal)]);

  const leave = new AbortController();
  for (const stop of [() => page.dispatchEvent(new Event('pagehide')), () => leave.abort()]) {
    const answers = both(leave.signal);
    stop();
    expect(await answers).toEqual([[], null]);
  }
  const [strategies, estimate] = await both(new AbortController().signal);
  expect([strategies.length > 0, estimate.after < estimate.before]).toEqual([true, true]);

  // The cancellation may overtake its request.
  await app.call('DELETE', 'requests/late');
  const late = { method: 'POST', headers: { 'X-Request-Id': 'late' } };
  const reply = await app.application.fetch(new Request(`http://app/api/sessions/${id}/compare`, late));
  expect(await reply.json()).toEqual([]);
});

test('an empty file is sent without a body, and arrives empty', async () => {
  const { sent } = connect(openApi());
  const kept = await api.attach(new File([], 'empty.txt'));
  expect(sent).toEqual([{ method: 'POST', body: undefined }]);
  expect((await api.content(kept)).size).toBe(0);
});

test('on the desktop a download is offered under its name, and tells of a cancellation or a failure', async () => {
  const folder = scratch({ 'report.pdf': 'earlier' });
  const chooseFile = vi.fn(async (name) => join(folder, name));
  connect(openApi(scratch(), { chooseFile }));
  expect(await download('Tête 1/2 100%.txt', new Blob(['1 2']))).toBe(join(folder, 'Tête 1_2 100%.txt'));
  expect(textIn(folder, 'Tête 1_2 100%.txt')).toBe('1 2');

  chooseFile.mockResolvedValueOnce(undefined);
  expect(await download('report.pdf', new Blob(['new']))).toBeUndefined();
  chooseFile.mockResolvedValueOnce(join(folder, 'report.pdf', 'below.pdf'));
  await expect(download('report.pdf', new Blob(['new']))).rejects.toThrow(/^Cannot write .*report\.pdf/);
  expect([readdirSync(folder).length, textIn(folder, 'report.pdf')]).toEqual([2, 'earlier']);
});
