import { expect, test } from 'vitest';
import { openApi } from '../../support/api.ts';
import { callReceiver, freePort, withDcmtk } from '../../support/scanner.ts';

async function notesOf({ call }) {
  await expect.poll(async () => (await call('GET', 'inbox')).sources).toHaveLength(1);
  return (await call('GET', 'inbox')).notes.join();
}

withDcmtk('the firewall', () => {
  test('is named with the port until a sender has called there, also after a restart', async () => {
    const listen = ({ call }, port) =>
      call('PUT', 'preferences', { inbox: { receiver: { isOn: true, port } } });
    const [first, port] = [openApi(), await freePort()];
    await listen(first, port);
    expect(await notesOf(first)).toContain(`firewall rule that lets in TCP port ${port}`);
    // A sender that is refused has come through the firewall all the same.
    expect(await callReceiver(port)).toBe(false);
    await expect.poll(() => notesOf(first)).toBe('');
    await first.close();

    const again = openApi(first.dataFolder);
    expect(await notesOf(again)).toBe('');
    const other = await freePort();
    await listen(again, other);
    expect(await notesOf(again)).toContain(`TCP port ${other}`);
  });
});
