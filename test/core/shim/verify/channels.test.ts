import { describe, expect, test } from 'vitest';
import { invert, minus, transform } from '../../../../core/image/affine.ts';
import { mapVolume, sampleOn } from '../../../../core/image/volume.ts';
import { SIMULATED_HEAD } from '../../../../core/simulate/head.ts';
import { axialGrid } from '../../../../core/simulate/scan.ts';
import { SHIM_ERROR, siemensFieldHz } from '../../../support/phantoms.ts';
import { checker, LEAST_CHANGES, motionOf, MOVES } from '../../../support/rescans.ts';

const GRID = axialGrid([42, 50, 40], [4, 4, 4], [0, 0, -8]);
const CAVITIES = [
  [[0, 54, -42], 13],
  [[0, 24, -54], 10],
  [[50, -2, -44], 9],
  [[-50, -2, -44], 9],
];

/** The head and its air move. The dipoles of that air stay along the magnet, and so does the magnet's own error. */
function headAfter(move, error) {
  const motion = motionOf(move);
  const back = invert(motion);
  return sampleOn(GRID, (mm) => {
    if (SIMULATED_HEAD.signalAt(transform(back, mm)) < 0.3) return NaN;
    return CAVITIES.reduce(
      (hz, [centreMm, radiusMm]) => {
        const [x, y, z] = minus(mm, transform(motion, centreMm));
        const r = Math.hypot(x, y, z);
        return hz + 386 * (radiusMm / r) ** 3 * (3 * (z / r) ** 2 - 1);
      },
      siemensFieldHz(error, mm),
    );
  });
}

const BRAIN = sampleOn(GRID, ([x, y, z]) => Number(Math.hypot(x / 64, y / 82, (z - 4) / 50) < 1));

function shimmedHead(move, asked, error) {
  const beforeHz = headAfter(MOVES.still, error);
  return checker(
    beforeHz,
    mapVolume(BRAIN, (inside, voxel) => inside * Number.isFinite(beforeHz.data[voxel])),
    headAfter(move, error),
    asked,
  );
}
const opposite = (values) => values.map((value) => -value);

describe.for(Object.entries(MOVES))('a simulated head, %s', ([, move]) => {
  test('each inverted, doubled or forgotten channel is named, at the smallest changes', () => {
    shimmedHead(move, LEAST_CHANGES, opposite(LEAST_CHANGES)).expectEachFaultNamed(
      Object.values(MOVES).indexOf(move),
    );
  });

  test('a right shim of a large error is confirmed, and a wrong f0 is not', () => {
    shimmedHead(move, opposite(SHIM_ERROR), SHIM_ERROR).expectRightConfirmed();
  });
});

test.for([
  { nodDeg: 0, shiftMm: [0, 0, 8] },
  { nodDeg: 0, shiftMm: [20, 0, 0] },
  { nodDeg: 5, shiftMm: [0, 0, 0] },
])('a move of %j is reported as one', (move) => {
  const { verdict, notices, learned } = shimmedHead(move, opposite(SHIM_ERROR), SHIM_ERROR).check(
    opposite(SHIM_ERROR),
  );
  expect([verdict, notices.map(({ code }) => code), learned]).toEqual([
    'inconclusive',
    expect.arrayContaining(['rescan-moved']),
    undefined,
  ]);
});
