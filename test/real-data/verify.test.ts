import { beforeAll, describe, expect, test } from 'vitest';
import { distance } from '../../core/image/affine.ts';
import { mapVolume, positionMm } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { runShim } from '../../core/pipeline/run.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { checkApplied } from '../../core/pipeline/verify/applied.ts';
import { onGridOf } from '../../core/shim/verify/regression.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { checker, LEAST_CHANGES, movedMap, MOVES } from '../support/rescans.ts';

withSharedData('verifying real maps', () => {
  let head;
  beforeAll(async () => void (head = await runShim(shared('data/siemens_xa30_enhanced'))));

  describe.for(Object.entries(MOVES))('a real head, %s', ([, move]) => {
    const checkerOf = (asked) =>
      checker(head.fieldMap.fieldHz, head.shim.mask, movedMap(head.fieldMap.fieldHz, move), asked);
    test('each inverted, doubled or forgotten channel is named', () =>
      checkerOf(LEAST_CHANGES).expectEachFaultNamed(Object.values(MOVES).indexOf(move)));
    test('its own shim is confirmed, and a wrong f0 is not', () =>
      checkerOf(head.shim.changes[0]).expectRightConfirmed());
  });

  test('two scans with different shims give the stated changes, within the errors that are reported', async () => {
    const store = memoryStore();
    const study = await importStudy(shared('data/siemens_table_moved'), store);
    const [baseline, moved] = await Promise.all(
      ['8', '10'].map((series) =>
        makeFieldMap(study, parseSettings({ fieldMap: { series, threshold: 0.1 } }).fieldMap, store),
      ),
    );
    const stated = { X: 4.5, Y: -10.2, Z: -0.2, 'X2-Y2': 72 };
    const within = (map) =>
      mapVolume(map, (hz, voxel) => (distance(positionMm(map, voxel), [0, 0, 10]) < 70 ? hz : NaN));
    // The changes are stated from the moved scan to the baseline, about the baseline's isocentre.
    const beforeHz = within(onGridOf(moved.fieldHz, baseline.fieldHz));
    const channels = Object.keys(stated).map((name) => ({ name, unit: '', changes: [0] }));
    const applied = {
      map: baseline,
      beforeHz,
      predictedHz: beforeHz,
      mask: mapVolume(beforeHz, (hz) => Number(Number.isFinite(hz))),
      coils: [{ kind: 'scanner', channels }],
      scanner: {},
    };
    const found = checkApplied(applied, baseline);

    for (const [name, change] of Object.entries(stated)) {
      const { measured, measuredError } = found.channels.find((channel) => channel.name === name);
      expect(Math.abs(measured - change), name).toBeLessThan(measuredError);
    }
  });
});
