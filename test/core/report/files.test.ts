import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { sampleOn } from '../../../core/image/volume.ts';
import { figureTypeface } from '../../../core/io/typeface.ts';
import { coefficientFiles } from '../../../core/pipeline/export/coefficient-files.ts';
import { shimScans } from '../../../core/pipeline/shim/static.ts';
import { addCoefficients, convertCoefficients } from '../../../core/report/coefficient-tables.ts';
import { BLUE_WHITE_RED, drawMaps, OUTSIDE } from '../../../core/report/figures/maps.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

describe("the scanner's special formats", () => {
  const grid = obliqueGrid([6, 6, 3], [-10, 10, 10]);
  const fieldHz = sampleOn(grid, (mm) => siemensFieldHz([-7, -10, -20, -30, 0, 0, 0, 0, 0], mm));
  const filesFor = (scannerFormat, sidecar, orders = [0, 1]) => {
    const target = {
      name: 'epi',
      sidecar: { ...SIDECAR, ImageOrientationText: 'Tra', ...sidecar },
      grid,
      axes: { slice: 2, phase: 1 },
    };
    return coefficientFiles(shimScans({ fieldMap: { ...target, fieldHz }, target, orders }), {
      scannerFormat,
    }).files;
  };

  test.for([
    ['j-', [-0.01, -0.02, -0.03]],
    ['j', [0.01, 0.02, -0.03]],
  ])(
    'gradient files follow read, phase and slice, in mT/m, for the polarity %s',
    ([PhaseEncodingDirection, expected]) => {
      const files = filesFor('gradient', { PhaseEncodingDirection });
      const first = (axis) => Number(/= (\S+)/.exec(files.get(`${axis}shim_gradients.txt`))[1]);
      expectClose(['f0', 'x', 'y', 'z'].map(first), [7, ...expected], 1e-6);
      expect(files.get('zshim_gradients.txt')).toMatch(
        /corr_vec\[0\]\[2\]= -0.030000\ncorr_vec\[1\]\[2\]= 0.0{12}\ncorr_vec\[2\]\[2\]= 2000.000\n$/,
      );
    },
  );

  test('a format that would drop a fitted channel, or belongs to another vendor, is refused', () => {
    expect(() => filesFor('slicewise-hrd', {}, [0, 1, 2])).toThrow(/no place for Z2/);
    expect(() => filesFor('custom-cl', {})).toThrow(/for GE scanners only/);
  });

  test('a GE shim is written as custom-cl', () => {
    const lines = filesFor('custom-cl', {
      Manufacturer: 'GE',
      ManufacturersModelName: 'SIGNA',
      ShimSetting: [0, 0, 0],
    })
      .get('custom_cl.txt')
      .split('\n');
    // In GE's tenths of a µT/m, and with its Y the other way, the changes are 100, −200 and 300.
    expect(lines.slice(4)).toEqual([
      ...Array(3).fill('    0.001039    -0.002054     0.003078    -7.000000'),
      '',
    ]);
  });
});

describe('coefficient tables', () => {
  const target = { name: 'epi', sidecar: { SliceTiming: [1, 0, 1, 0] }, sliceCount: 4 };
  const convert = (rows, from, to, rest) =>
    convertCoefficients({ name: 'a.txt', rows }, { from, to, target, ...rest });
  const text = (...values) => values.map((value) => `${value}.000000,\n`).join('');

  test('multiband groups are expanded and gathered', () => {
    expect(convert([[5], [6]], 'chronological', 'slicewise')).toBe(text(6, 5, 6, 5));
    expect(convert([[6], [5], [6], [5]], 'slicewise', 'chronological')).toBe(text(5, 6));
    expect(convert([[5]], 'volume', 'chronological')).toBe(text(5, 5));
    expect(convert([[5], [5], [5], [5]], 'slicewise', 'volume')).toBe('5.000000,');
  });

  test('channels are added at their final positions, or removed', () => {
    expect(convert([[1, 2]], 'volume', 'volume', { addChannels: [3, 0] })).toBe(
      '0.000000, 1.000000, 2.000000, 0.000000,',
    );
    expect(convert([[1, 2, 3]], 'volume', 'volume', { removeChannels: [0, 2] })).toBe('2.000000,');
  });

  test('custom-cl has its columns, units and truncation, and can be reversed', () => {
    const rows = [10, 20].map((f0) => [f0, 100, -200, 300, 1.9, 2, 3, 4, -5.9]);
    expect(
      convert(rows, 'slicewise', 'custom-cl', { target: undefined, reverseSlices: true }).split('\n'),
    ).toEqual([
      '(mA)    xy         zy         zx      x2-y2         z2',
      '        -5          3          2          4          1',
      '',
      '(G/cm)     x            y            z      bo (Hz)',
      '    0.001039    -0.002054     0.003078   -20.000000',
      '    0.001039    -0.002054     0.003078   -10.000000',
      '',
    ]);
  });

  test.for([
    [[[1], [2], [3], [2]], 'slicewise', 'chronological', {}, /Slices 0 and 2 of a.txt differ/],
    [[[1], [2], [3], [2]], 'slicewise', 'volume', {}, /a volume shim has one row/],
    [[[1], [2], [3]], 'chronological', 'slicewise', {}, /3 rows, but the target has 2 slice groups/],
    [[[1]], 'volume', 'slicewise', { target: undefined }, /Name the target/],
    [[[1]], 'volume', 'volume', { removeChannels: [1] }, /channels 0 to 0, and no 1/],
    [[[1]], 'volume', 'custom-cl', {}, /nine channels/],
  ])('%j from %s to %s is refused', ([rows, from, to, rest, message]) => {
    expect(() => convert(rows, from, to, rest)).toThrow(message);
  });

  test('only tables of one shape are added', () => {
    const [a, b] = [
      { name: 'a.txt', rows: [[1.5, -1]] },
      { name: 'b.txt', rows: [[1], [2]] },
    ];
    expect(addCoefficients(a, a)).toBe('3.000000, -2.000000,\n');
    expect(() => addCoefficients(a, b)).toThrow(
      'a.txt has 1 row of 2 channels, but b.txt has 2 rows of 1 channel',
    );
  });
});

test('in a figure, 0 Hz, the ends of the scale and "outside the mask" each have a colour of their own', () => {
  const grid = obliqueGrid([4, 1, 1], [-1, 1, 1]);
  const [map, mask] = [
    [-500, 0, 100, 0],
    [1, 1, 1, 0],
  ].map((values) => ({ ...grid, data: Float32Array.from(values) }));
  const scale = { low: -100, high: 100, unit: 'Hz', stops: BLUE_WHITE_RED };
  const { data, width } = decode(
    drawMaps({ title: 'Title', panels: [{ title: '', caption: '', map }], mask, scale }, figureTypeface()),
  );
  const colourAt = (x, y) => [...data.subarray(3 * (x + width * y)).subarray(0, 3)];
  expect([100, 250, 400, 550].map((x) => colourAt(x, 200))).toEqual([
    BLUE_WHITE_RED[0],
    [255, 255, 255],
    BLUE_WHITE_RED[4],
    OUTSIDE,
  ]);
  expect(
    data.subarray(0, 3 * width * 40).filter((value) => value < 100).length,
    'ink in the title',
  ).toBeGreaterThan(200);
});

test.for([
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
])("with array axes of signs %i and %i, a figure has the patient's right front at the top left", ([x, y]) => {
  const affine = [
    [x, 0, 0, -x / 2],
    [0, y, 0, -y / 2],
    [0, 0, 1, 0],
  ];
  const [map, mask] = [([right, front]) => (right > 0 && front > 0 ? 100 : 0), () => 1].map((at) =>
    sampleOn({ shape: [2, 2, 1], affine }, at),
  );
  const scale = { low: -100, high: 100, unit: 'Hz', stops: BLUE_WHITE_RED };
  const { data, width } = decode(
    drawMaps({ title: '', panels: [{ title: '', caption: '', map }], mask, scale }, figureTypeface()),
  );
  expect([...data.subarray(3 * (150 + width * 250)).subarray(0, 3)]).toEqual(BLUE_WHITE_RED[4]);
});
