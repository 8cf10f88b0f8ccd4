import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sampleOn } from '../../../core/image/volume.ts';
import { memoryStore } from '../../../core/io/content-store.ts';
import { range } from '../../../core/lists.ts';
import { importStudy } from '../../../core/pipeline/import/step.ts';
import { encodeSeries } from '../../../core/simulate/dicom-writer.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom, SCANNER } from '../../support/phantoms.ts';

function anatomy(number, slices) {
  const image = sampleOn(axialGrid([4, 4, slices], [20, 20, 1], [0, 0, -300]), ([x]) => 100 + x);
  const sequence = { name: 'fl2d1', kind: 'GR', repetitionTimeS: 1 };
  const [description, sliceTimesS] = [`scan_${number}`, range(slices).fill(0)];
  const series = {
    number,
    description,
    sequence,
    part: 'M',
    echoTimesS: [0.003],
    startS: 45_000 + 60 * number,
    sliceTimesS,
  };
  return [...encodeSeries({ ...series, images: new Map([[0, image]]) }, SCANNER)];
}

const SMALL = [...ballDicom({ withEpi: true }), ...anatomy(5, 3)];
const LARGE = [...SMALL, ...anatomy(6, 2001)];
const waiting = ({ results }) => results.import.series.filter(({ deferred }) => deferred).map(({ id }) => id);

test('a large study converts a series when it is first used, to what a full import gives', async () => {
  const folder = scratch(LARGE);
  const { call } = openApi(scratch(), { chooseFolder: async () => folder });
  const { id } = await call('POST', 'sessions', { name: 'Large' });
  const { session } = await call('POST', `sessions/${id}/import`, { kind: 'dialog' });
  expect(waiting(session)).toEqual(['4', '5', '6']);
  expect(session.notices).toContainEqual(expect.objectContaining({ code: 'series-deferred', level: 'note' }));
  expect(JSON.stringify(session)).not.toContain(folder);
  const shimmedFor = async (target) => {
    const { settings } = session;
    await call('PATCH', `sessions/${id}`, {
      settings: { ...settings, shim: { ...settings.shim, target, slices: 'auto' } },
    });
    return call('POST', `sessions/${id}/compute`, { step: 'shim' });
  };

  const shimmed = await shimmedFor('4');
  expect([shimmed.failure, waiting(shimmed.session)]).toEqual([undefined, ['5', '6']]);
  const read = (await call('POST', `sessions/${id}/series`, { id: '5' })).session;
  expect(read.current).toContain('shim');
  const { series } = await importStudy(scratch(SMALL), memoryStore());
  expect(read.results.import.series.slice(0, 4)).toEqual(JSON.parse(JSON.stringify(series)));
  expect(read.results.import.thumbnails[series[3].images[0].hash]).toMatch(/^data:image/);

  rmSync(join(folder, LARGE.at(-1)[0]));
  const { failure, session: kept } = await shimmedFor('6');
  expect(failure.message).toMatch(/Series 6 was only listed.*Import the scans again/);
  expect(kept.current).toContain('mask');
});
