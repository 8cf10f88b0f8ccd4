import { expect, test } from 'vitest';
import { CONSOLE_CHANNELS } from '../../../core/formats/console-text.ts';
import { openApi } from '../../support/api.ts';
import { inFolder, rescanned } from '../../support/dicom.ts';
import { prismaDicom } from '../../support/magnets.ts';
import { IN_USE, SHIM_ERROR } from '../../support/phantoms.ts';
import { shimmed, uploaded } from '../../support/sessions.ts';

const IDEAL = IN_USE.map((value, n) => value - SHIM_ERROR[n]);
const scansAt = (settings) => prismaDicom(settings, IDEAL, { scanner: { gradientCoil: 'AS999' } });
const LATER = rescanned(scansAt(IDEAL), 10, '121000');
const secondOrderOf = ({ results }) => results.shim.coils[0].channels.slice(4).map(({ inUse }) => inUse);

test.for(['typed', 'file'])(
  'no preset, iteration or import carries %s values in use to another scan',
  async (way) => {
    const api = openApi();
    const first = await shimmed(api, 'First', scansAt(IN_USE));
    const file = {
      coef_channel_minmax: { 2: Array(5).fill([-3000, 3000]) },
      coefs_used: { 2: IN_USE.slice(4) },
    };
    const stated =
      way === 'typed'
        ? {
            inUse: {
              values: Object.fromEntries(CONSOLE_CHANNELS.map((name, n) => [name, IN_USE[n + 1]]).slice(3)),
            },
          }
        : {
            scannerConstraints: {
              name: 'limits.json',
              ...(await api.call('POST', 'contents', Buffer.from(JSON.stringify(file)))),
            },
          };
    const path = `sessions/${first.id}`;
    const computed = async (id) =>
      (await api.call('POST', `sessions/${id}/compute`, { step: 'export' })).session;
    await api.call('PATCH', path, {
      settings: { ...first.settings, shim: { ...first.settings.shim, ...stated } },
    });
    expect(secondOrderOf(await computed(first.id))).toEqual(IN_USE.slice(4));

    await api.call('POST', 'presets', { name: 'Mine', sessionId: first.id });
    const other = await shimmed(api, 'Other', LATER);
    await api.call('POST', `sessions/${other.id}/preset`, { name: 'Mine' });
    await api.call('POST', `${path}/verify`, await uploaded(api, LATER));
    const iteration = await api.call('POST', `${path}/iteration`);
    await api.call('POST', `${path}/import`, await uploaded(api, LATER));
    for (const id of [other.id, iteration.id, first.id]) {
      const session = await computed(id);
      expect(secondOrderOf(session)).toEqual(Array(5).fill(undefined));
      expect(session.results.shim.coils[0].channels[4].max).toBe(way === 'file' ? 3000 : undefined);
      expect(session.notices.some(({ code }) => code === 'in-use-left-out')).toBe(way === 'file');
    }
  },
);

test('nor does choosing another field map of the same session', async () => {
  const api = openApi();
  const { id, settings, results } = await shimmed(
    api,
    'Two',
    new Map([...scansAt(IN_USE), ...inFolder('later', LATER)]),
  );
  const inUse = { values: { Z2: 7 }, scanKey: results.fieldMap.scanKey };
  const z2With = async (series) => {
    await api.call('PATCH', `sessions/${id}`, {
      settings: {
        ...settings,
        fieldMap: { ...settings.fieldMap, series },
        shim: { ...settings.shim, inUse },
      },
    });
    return secondOrderOf((await api.call('POST', `sessions/${id}/compute`, { step: 'shim' })).session)[0];
  };
  expect([await z2With('13'), await z2With('3')]).toEqual([7, undefined]);
});
