import { beforeAll, describe, expect, test } from 'vitest';
import { idealScanner } from '../../../core/coils/ideal.ts';
import { transform } from '../../../core/image/affine.ts';
import { onGrid, sampleOn, sampleOnIndices } from '../../../core/image/volume.ts';
import { range } from '../../../core/lists.ts';
import { boxMask, sphereMask } from '../../../core/mask/shapes.ts';
import { seededRandom } from '../../../core/random.ts';
import { lineWidthHz } from '../../../core/shim/spectral-line.ts';
import { solveStaticShim } from '../../../core/shim/static.ts';
import { dipoleFieldPpm } from '../../../core/simulate/dipole-field.ts';
import { fineHead } from '../../../core/simulate/head.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';

const coil = idealScanner('generic', [0, 1, 2]);

/** By the definition: every voxel's own Lorentzian, summed on a fine axis. */
function trueWidthHz(fieldHz, naturalHz) {
  const sorted = fieldHz.toSorted();
  const [lowHz, highHz] = [sorted[40] - naturalHz, sorted.at(-40) + naturalHz];
  const stepHz = (highHz - lowHz) / 500;
  const heights = range(500).map((n) => {
    let height = 0;
    for (const hz of fieldHz) height += 1 / (1 + ((2 * (hz - lowHz - n * stepHz)) / naturalHz) ** 2);
    return height;
  });
  const isHigh = (height) => height >= Math.max(...heights) / 2;
  return stepHz * (heights.findLastIndex(isHigh) - heights.findIndex(isHigh) + 1);
}

test.for([0, 3, 40])('a ramp that spans %d Hz has the closed form of its width', (spanHz) => {
  const ramp = Float64Array.from(range(2000), (n) => (spanHz * (n + 0.5)) / 2000);
  expect(lineWidthHz(ramp, 4.5) / Math.hypot(spanHz, 4.5)).toBeCloseTo(1, 1.7);
});

test('outside a ball, the convolution gives the field of a dipole', () => {
  const grid = axialGrid([64, 64, 64], [1, 1, 1], [0.5, 0.5, 0.5]);
  const { data } = dipoleFieldPpm(sphereMask(grid, [0, 0, 0], 8));
  const at = (i, j, k) => data[i + 64 * (j + 64 * k)];
  expect((at(32, 32, 31 + 14) - at(32 + 14, 32, 31)) / (-9.4 * (8 / 14) ** 3)).toBeCloseTo(1, 1);
});

test('a small mask of any shape has a line without its soft rim, and a large one has none', () => {
  const grid = axialGrid([40, 40, 40], [3, 3, 3]);
  const problem = { fieldHz: sampleOn(grid, ([x]) => x), coils: [coil], line: { naturalWidthHz: 4.5 } };
  const [core, rim] = [18, 36].map((mm) => boxMask(grid, [0, 0, 0], [mm, mm, mm]).data);
  const { line } = solveStaticShim({
    ...problem,
    mask: onGrid(
      grid,
      Float32Array.from(rim, (inside, voxel) => core[voxel] || inside / 2),
    ),
  });
  expect(line.widthHz.before / Math.hypot(18, 4.5)).toBeCloseTo(1, 1.7);
  expect(line.widthHz.after).toBeCloseTo(4.5, 1);
  expect(solveStaticShim({ ...problem, mask: sphereMask(grid, [0, 0, 0], 30) }).line).toBeUndefined();
});

describe('in a head whose field is known at 1 mm', () => {
  let head;
  beforeAll(() => void (head = fineHead()));

  /** Voxels of 3 mm, in which the fine ones dephase, at an SNR of 60. The field is tuned to the middle of the brain. */
  function scanned(hzAt, deltaTeS) {
    const random = seededRandom(4);
    const affine = head.tissue.affine.map((row, r) =>
      row.map((entry, c) => (c < 3 ? 3 * entry : transform(head.tissue.affine, [61, 46, 97])[r])),
    );
    return sampleOnIndices({ shape: [46, 56, 38], affine }, (i, j, k) => {
      const parts = range(27).map(
        (n) =>
          60 +
          3 * i +
          (n % 3) +
          256 * (45 + 3 * j + (Math.floor(n / 3) % 3) + 256 * (96 + 3 * k + Math.floor(n / 9))),
      );
      if (!parts.every((voxel) => head.tissue.data[voxel])) return NaN;
      const middleHz = hzAt(parts[13]);
      const [first, second] = [2, 3].map((echo) => {
        const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
          parts.reduce(
            (all, voxel) => all + wave(2 * Math.PI * (hzAt(voxel) - middleHz) * echo * deltaTeS) / 27,
            random.normal() / 60,
          ),
        );
        return Math.atan2(imaginary, real);
      });
      return middleHz + (second - first) / (2 * Math.PI * deltaTeS);
    });
  }

  test.for([
    [123.2, 4.5],
    [297.2, 9],
  ])(
    'at %d MHz, the predicted width is within 10 % or 0.5 Hz at five sites',
    ([megahertz, naturalWidthHz]) => {
      const hzAt = (voxel) =>
        megahertz * (head.fieldPpm.data[voxel] - head.fieldPpm.data[128 + 256 * (128 + 256 * 150)]);
      const fieldHz = scanned(hzAt, 0.00246);
      for (const centreMm of [
        [0, 48, -8],
        [28, -4, -22],
        [0, -55, 10],
        [-35, 10, 22],
        [0, -22, -28],
      ]) {
        const box = { centreMm, sizeMm: [20, 20, 20] };
        const { line, changes } = solveStaticShim({
          fieldHz,
          coils: [coil],
          mask: boxMask(fieldHz, centreMm, box.sizeMm),
          line: { naturalWidthHz, box },
        });
        const fine = range(8000).map((n) =>
          [n % 20, Math.floor(n / 20) % 20, Math.floor(n / 400)].map(
            (step, axis) => centreMm[axis] + step - 9.5,
          ),
        );
        const beforeHz = Float64Array.from(fine, ([x, y, z]) =>
          hzAt(x + 127.5 + 256 * (y + 127.5 + 256 * (z + 147.5))),
        );
        const shims = coil.fieldsAt(Float64Array.from(fine.flat()));
        const afterHz = beforeHz.map((hz, n) =>
          shims.reduce((all, field, j) => all + changes[0][j] * field[n], hz),
        );
        for (const [side, truthHz] of Object.entries({ before: beforeHz, after: afterHz })) {
          const widthHz = trueWidthHz(truthHz, naturalWidthHz);
          expect
            .soft(Math.abs(line.widthHz[side] - widthHz), `${centreMm} ${side}`)
            .toBeLessThan(Math.max(0.5, 0.1 * widthHz));
        }
      }
    },
  );
});
