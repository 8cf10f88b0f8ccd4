import { expect, test } from 'vitest';
import { parseCoilConfig, parseCoilLimits } from '../../../core/formats/coil-config.ts';

const MAPS = [['a.nii'], ['b.nii']];
const [FIRST, LAST, HELD] = [
  [-1, 1],
  [-2, 3],
  [0, 0],
];
const FILE = {
  n_channels: 3,
  phase: [MAPS, [], MAPS],
  mag: [MAPS, [[]], MAPS],
  setup_currents: [FIRST, [], FIRST],
  coef_channel_minmax: { coil: [FIRST, HELD, LAST] },
};

function read(changes) {
  const bytes = Buffer.from(JSON.stringify({ ...FILE, ...changes }));
  const config = parseCoilConfig(bytes, 'a.json');
  return { ...config, limits: parseCoilLimits(bytes, 'a.json', config).limits.coil };
}

test.for([
  { mag: [...FILE.mag, []] },
  { mag: [...FILE.mag, [[]], []], phase: [...FILE.phase, []] },
  { mag: [[...MAPS, []], [], MAPS] },
  { coef_channel_minmax: { coil: [FIRST, [], LAST] } },
  { coef_channel_minmax: { coil: [FIRST, [[]], LAST, []] } },
  { coef_channel_minmax: { coil: [FIRST, LAST] } },
])('surplus empty entries and a dead channel without limits change nothing: %j', (changes) => {
  expect(read(changes)).toEqual(read({}));
  expect(read(changes).limits).toEqual([FIRST, HELD, LAST]);
});

test.for([
  [{ mag: [...FILE.mag, MAPS] }, /mag of a.json has 4 entries, but there are 3 channels/],
  [{ coef_channel_minmax: { coil: [FIRST] } }, /has 1 entry, but there are 3 channels/],
  [{ coef_channel_minmax: { coil: [[], HELD, LAST] } }, /Entry 0 of coef_channel_minmax/],
  [{ coef_channel_minmax: { coil: [FIRST, []] } }, /Entry \d of coef_channel_minmax/],
] as const)('a live channel needs its limits, and surplus maps are refused: %j', ([changes, message]) => {
  expect(() => read(changes)).toThrow(message);
});
