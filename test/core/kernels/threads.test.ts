import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { customCoil } from '../../../core/coils/custom.ts';
import { loopWire, wireProfiles } from '../../../core/coils/wires.ts';
import { InputError } from '../../../core/errors.ts';
import { wrap } from '../../../core/fieldmap/phase.ts';
import { unwrapPhase } from '../../../core/fieldmap/unwrappers.ts';
import { parseConstraints } from '../../../core/formats/constraints.ts';
import { mapVolume, maskWhere, sampleOn } from '../../../core/image/volume.ts';
import { sha256 } from '../../../core/io/content-store.ts';
import { sharedArray } from '../../../core/kernels/shared.ts';
import { inParallel } from '../../../core/kernels/threads.ts';
import { range } from '../../../core/lists.ts';
import { denoise } from '../../../core/maths/denoise.ts';
import { morphology } from '../../../core/maths/filters.ts';
import { medianFilter } from '../../../core/maths/median.ts';
import { solveStaticShim } from '../../../core/shim/static.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { partOf } from '../../support/parts.ts';

const PARTS = new URL('../../support/parts.ts', import.meta.url).href;
const VALUES = Float64Array.from(range(5000));
const run = (helper, values = VALUES) =>
  inParallel(PARTS, partOf, { values, begun: sharedArray(Int32Array, 1), helper }, 8);

beforeEach(() => void vi.stubEnv('SHIMDESK_THREADS', '2'));
afterEach(() => void vi.unstubAllEnvs());

test('a helper takes parts, reads shared memory, and the results keep their order', () => {
  const results = run();
  expect(results.map(({ square }) => square)).toEqual([0, 1, 4, 9, 16, 25, 36, 49]);
  expect(results.find(({ threadId }) => threadId > 0)).toMatchObject({ isShared: true });
});

test("a part's error reaches the caller with its class, whichever thread met it", () => {
  expect(() => run(undefined, VALUES.with(2, -1))).toThrow(InputError);
});

test.for(['throws', 'ends'])('the part of a helper that %s is done by the caller', (helper) => {
  expect(run(helper).map(({ square }) => square)).toEqual([0, 1, 4, 9, 16, 25, 36, 49]);
});

test('results are the same to the last bit with one, two and three threads', async () => {
  const grid = axialGrid([96, 90, 36], [2, 2, 3]);
  const fieldHz = sampleOn(
    grid,
    ([x, y, z]) => 90 * Math.sin(x / 30) * Math.cos(y / 41) + z + ((x * y * z) % 3),
  );
  const wires = range(8).map((n) => {
    const [x, y] = [Math.cos(0.8 * n), Math.sin(0.8 * n)];
    return loopWire({
      centreMm: [150 * x, 150 * y, 8 * n - 30],
      normal: [x, y, 0],
      radiusMm: 40,
      segments: 8,
    });
  });
  const limits = { name: 'array', coef_channel_minmax: { coil: wires.map(() => [-1, 1]) }, coef_sum_max: 3 };
  const constraints = parseConstraints(Buffer.from(JSON.stringify(limits)), 'array.json');
  const image = { dims: grid.shape, affine: grid.affine, data: Float64Array.from(fieldHz.data) };

  const everything = async (threads) => {
    vi.stubEnv('SHIMDESK_THREADS', threads);
    const volumes = wireProfiles(wires, grid, 'head');
    const problem = { fieldHz, coils: [customCoil({ volumes }, constraints)] };
    const slices = { groups: range(36).map((slice) => [slice]), objective: { criterion: 'ps_huber' } };
    const wrapped = {
      phaseRad: mapVolume(fieldHz, (hz) => wrap(hz / 8)),
      magnitude: mapVolume(fieldHz, () => 1),
    };
    return [
      volumes[7].data,
      ...[problem, { ...problem, ...slices }].map((one) =>
        Float64Array.from(solveStaticShim(one).changes.flat()),
      ),
      morphology(image, 'max', { sizes: [2, 2, 2], isBall: true }).data,
      medianFilter(image.data, grid.shape, 1),
      denoise(image, 1, 2).data,
      (await unwrapPhase({ ...wrapped, mask: maskWhere(fieldHz, () => true) })).data,
    ].map((values) => sha256(new Uint8Array(values.buffer)));
  };
  const alone = await everything('1');
  expect(await everything('2')).toEqual(alone);
  expect(await everything('3')).toEqual(alone);
});
