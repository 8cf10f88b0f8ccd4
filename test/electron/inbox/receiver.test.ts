import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isDicom } from '../../../core/formats/dicom-header.ts';
import { sum } from '../../../core/lists.ts';
import { refusalsOf } from '../../../electron/inbox/negotiation.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { callReceiver, freePort, withDcmtk } from '../../support/scanner.ts';

const DICOM = new Map([...ballDicom()].filter(([, bytes]) => isDicom(bytes)));
const MR_IMAGE = '1.2.840.10008.5.1.4.1.1.4';

async function receiving(settings = {}, dataFolder = scratch()) {
  const [api, port] = [openApi(dataFolder, { chooseFolder: async () => scratch(DICOM) }), await freePort()];
  const receiver = { isOn: true, port, senders: ['SCANNER'], ...settings };
  await api.call('PUT', 'preferences', { inbox: { receiver } });
  const state = () => api.call('GET', 'inbox');
  const isListening = () => expect.poll(async () => (await state()).sources).toHaveLength(1);
  await isListening();
  const folder = join(dataFolder, 'received');
  const files = () => readdirSync(folder).map((name) => join(folder, name));
  const problems = async () => (await state()).problems.join();
  return { ...api, port, state, isListening, folder, files, problems };
}

/** Sends a folder as a scanner does that has one transfer syntax, and no other to fall back on. */
function sendOnlyAs(syntax, port, folder) {
  const profile = `[[TransferSyntaxes]]\n[One]\nTransferSyntax1 = ${syntax}
[[PresentationContexts]]\n[One]\nPresentationContext1 = ${MR_IMAGE}\\One
[[Profiles]]\n[One]\nPresentationContexts = One\n`;
  const options = [
    '-xf',
    join(scratch({ profile }), 'profile'),
    'One',
    '+sd',
    '-aet',
    'SCANNER',
    '-aec',
    'SHIMDESK',
  ];
  return spawnSync('storescu', [...options, '127.0.0.1', String(port), folder]).status === 0;
}

withDcmtk('the receiver', () => {
  test.skipIf(process.platform === 'win32')(
    'keeps its files from other users, in an old folder too',
    async () => {
      const dataFolder = scratch([['received/old.dcm', 'x']]);
      chmodSync(join(dataFolder, 'received'), 0o755);
      const { port, folder, files } = await receiving({}, dataFolder);
      expect(await callReceiver(port, { folder: scratch([...DICOM].slice(0, 1)) })).toBe(true);
      const added = files().filter((path) => !path.endsWith('old.dcm'));
      expect([folder, ...added].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
    },
  );

  test('stops at its cap and says so, gives up stale files for new ones, and can be cleared', async () => {
    const all = [...DICOM];
    const capBytes = sum(all.slice(0, 4).map(([, bytes]) => bytes.length));
    const { call, port, files, problems, isListening } = await receiving({ capGb: capBytes / 1e9 });
    expect(await callReceiver(port, { folder: scratch(all.slice(0, 8)) })).toBe(false);
    await expect.poll(problems).toMatch(/refused an image: it may keep no more than .* delete the received/);
    const { bytes } = await call('GET', 'received');
    expect(bytes).toBe(sum(files().map((path) => statSync(path).size)));
    expect(bytes).toBeGreaterThan(capBytes / 2);
    expect(bytes).toBeLessThanOrEqual(capBytes);

    const earlier = new Date(Date.now() - 3 * 3600e3);
    for (const path of files()) utimesSync(path, earlier, earlier);
    expect(await callReceiver(port, { folder: scratch(all.slice(8, 10)) })).toBe(true);
    expect(files()).toHaveLength(2);

    expect([(await call('DELETE', 'received')).bytes, files()]).toEqual([0, []]);
    await isListening();
    expect(await callReceiver(port, { folder: scratch(all.slice(0, 2)) })).toBe(true);
  });

  test('takes the lossless transfer syntaxes, with the same voxels, and names any other', async () => {
    const { call, port, state, problems } = await receiving();
    const encoders = [
      ['1.2.840.10008.1.2.4.80', 'dcmcjpls', '+el'],
      ['1.2.840.10008.1.2.5', 'dcmcrle', '-q'],
      ['1.2.840.10008.1.2.4.57', 'dcmcjpeg', '+el'],
    ];
    const originals = scratch(DICOM);
    // Each of the three echoes and parts comes in a syntax of its own.
    const parts = Object.values(Object.groupBy(DICOM.keys(), (name) => name.replace(/_\d+\.dcm/, '')));
    for (const [n, [syntax, program, flag]] of encoders.entries()) {
      const folder = scratch();
      for (const name of parts[n]) execFileSync(program, [flag, join(originals, name), join(folder, name)]);
      expect(sendOnlyAs(syntax, port, folder), syntax).toBe(true);
    }
    await expect.poll(async () => (await state()).arrivals).toHaveLength(1);
    const imagesFrom = async (source) => {
      const { id } = await call('POST', 'sessions', { name: 'Inbox' });
      const { session } = await call('POST', `sessions/${id}/import`, source);
      return session.results.import.series.flatMap(({ images }) => images.map(({ hash }) => hash));
    };
    const received = await imagesFrom({ kind: 'inbox', key: (await state()).arrivals[0].key });
    expect(received).toHaveLength(3);
    expect(received).toEqual(await imagesFrom({ kind: 'dialog' }));

    expect(sendOnlyAs('1.2.840.10008.1.2.4.51', port, originals)).toBe(false);
    await expect
      .poll(problems)
      .toMatch(/SCANNER offered images as lossy JPEG \(1\.2\.840\.10008\.1\.2\.4\.51\)/);
  });
});

test('a refused transfer syntax is only a note if the sender has another, and nothing if it was one choice of several', () => {
  const [lossy, plain] = ['1.2.840.10008.1.2.4.50', '1.2.840.10008.1.2'];
  const told = (...lists) =>
    Object.keys(
      refusalsOf(
        'MR',
        lists.map((syntaxes) => ({ service: MR_IMAGE, syntaxes })),
      ),
    );
  expect([told([lossy]), told([lossy], [plain]), told([lossy, plain])]).toEqual([['problem'], ['note'], []]);
});
