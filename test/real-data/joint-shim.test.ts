import { expect, test } from 'vitest';
import { coefficientFiles } from '../../core/pipeline/export/coefficient-files.ts';
import { runShim } from '../../core/pipeline/run.ts';
import { shimScans } from '../../core/pipeline/shim/static.ts';
import { shimdesk, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';

withSharedData('a head with a multiband EPI', () => {
  test('shimdesk run lists the brighter of its two volumes for each slice', async () => {
    const out = scratch();
    await shimdesk('run', shared('data/siemens_xa30_enhanced'), '-o', out, '--max-intensity', '7');
    expect(textIn(out, 'shim_index.txt')).toMatch(/^33\n[12]( [12]){32}$/);
  });

  test('the joint shim leaves no more than a static and then a dynamic one', async () => {
    const settings = { shim: { target: '7', slices: 'auto', staticOrders: [2] } };
    const {
      fieldMap,
      mask,
      shim: joint,
      warnings,
    } = await runShim(shared('data/siemens_xa30_enhanced'), settings);
    const request = { fieldMap, mask: mask.weights, target: joint.target, orders: [0, 1, 2] };
    const volume = shimScans(request);
    const inTurn = shimScans({
      ...request,
      fieldMap: { ...fieldMap, fieldHz: volume.predictedHz },
      orders: [0, 1],
      slices: 'auto',
    });
    expect(joint.groups.map((slices) => slices.length)).toEqual(Array(11).fill(3));
    expect(new Set(joint.changes.map((row) => row.slice(4).join())).size).toBe(1);
    expect(joint.pooledRmsHz.after).toBeLessThan(inTurn.pooledRmsHz.after);
    expect(joint.after.rmseHz).toBeLessThan(inTurn.after.rmseHz);
    expect(inTurn.after.rmseHz).toBeLessThan(volume.after.rmseHz);
    expect(warnings.join()).toContain('series 7, was acquired with another shim than the field map');

    // New values start from the field map's counts, at the scale in its header.
    const known = shimScans({ ...request, orders: [1] });
    const scales = [0.159394986, 0.16031113, 0.164147481];
    const [[newValues]] = [...coefficientFiles(known, { values: 'absolute' }).files.values()].map(rowsIn);
    expect(joint.target.sidecar.ShimSetting.slice(0, 3)).not.toEqual(
      fieldMap.sidecar.ShimSetting.slice(0, 3),
    );
    expectClose(
      newValues,
      known.changes[0].map((change, j) => scales[j] * fieldMap.sidecar.ShimSetting[j] + change),
      1e-6,
    );
  });
});
