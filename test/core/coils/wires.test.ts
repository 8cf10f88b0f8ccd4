import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { customCoil } from '../../../core/coils/custom.ts';
import { loopWire, midpointField, wireField } from '../../../core/coils/wires.ts';
import { parseCadWires } from '../../../core/formats/cad-wires.ts';
import { parseConstraints } from '../../../core/formats/constraints.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { hardwareOf } from '../../../core/pipeline/shim/static.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid, SIDECAR } from '../../support/phantoms.ts';

/** µ₀ in µT·mm/A, times the hertz per microtesla. */
const MU = 400 * Math.PI * 42.577;
const at = (...point) => Float64Array.from(point);
const SQUARE = [
  [20, 20, 0],
  [-20, 20, 0],
  [-20, -20, 0],
  [20, -20, 0],
];
const cadOf = (points) => points.map(([x, y, z]) => `X = ${x}    , Y = ${y}     , Z = ${z}\n`).join('');
const CLOSED = cadOf([...SQUARE, SQUARE[0]]);

describe('closed forms', () => {
  test('on the axis of a circle, at any tilt', () => {
    const number = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        number(10, 90),
        number(-150, 150),
        number(0, 180),
        number(0, 360),
        (radiusMm, alongMm, tilt, turn) => {
          const [polar, around] = [tilt, turn].map((degrees) => (degrees * Math.PI) / 180);
          const normal = [
            Math.sin(polar) * Math.cos(around),
            Math.sin(polar) * Math.sin(around),
            Math.cos(polar),
          ];
          const centreMm = [5, -9, 12];
          const wire = loopWire({ centreMm, normal, radiusMm, segments: 720 });
          const point = at(...centreMm.map((mm, axis) => mm + alongMm * normal[axis]));
          const size = (MU * radiusMm ** 2) / (2 * Math.hypot(radiusMm, alongMm) ** 3);
          const expected = size * normal[2];
          const found = [
            wireField(wire, point, 'head'),
            midpointField(wire, point),
            wireField(wire, point, 'feet'),
          ];
          expectClose(found, [expected, expected, -expected], 1e-4 * size);
        },
      ),
    );
  });

  test('in the middle of a square; and on a wire or its extension the field is finite', () => {
    const [middle, ...others] = wireField(
      SQUARE,
      at(0, 0, 0, 0, 20, 0, 20, 20, 0, 50, 20, 0, 50, 20.001, 0),
      'head',
    );
    expectClose(middle / ((2 * Math.SQRT2 * MU) / (Math.PI * 40)), 1, 1e-4);
    expect(others.every(Number.isFinite)).toBe(true);
    expectClose(others[2], others[3], 0.01);
  });
});

describe('a CAD file', () => {
  const read = (text, encoding) => parseCadWires(Buffer.from(text, encoding), 'a.txt');

  test.for([
    ['as it is', CLOSED],
    [
      'with a title, exponents and CRLF',
      `Loop 1 of 2, rev 3\n${CLOSED.replaceAll('20', '2e+1')}`.replaceAll('\n', '\r\n'),
    ],
    ['with decimal commas', CLOSED.replaceAll('20', '20,0')],
    ['as bare lists', CLOSED.replace(/[XYZ =]/g, '')],
    [
      'with semicolons and decimal commas',
      CLOSED.replace(/[XYZ =]/g, '')
        .replaceAll(',', ';')
        .replaceAll('20', '20,0'),
    ],
  ])('reads %s', ([, text]) => {
    expect(read(text)).toEqual([SQUARE]);
  });

  test('a second turn through the first point stays in its channel, and doubles the field', () => {
    const wires = read(CLOSED + cadOf([...SQUARE.slice(1), SQUARE[0]]) + CLOSED.replaceAll('Z = 0', 'Z = 9'));
    expect(wires).toHaveLength(2);
    expectClose(
      wireField(wires[0], at(0, 0, 0), 'head'),
      2 * wireField(SQUARE, at(0, 0, 0), 'head')[0],
      1e-9,
    );
  });
});

describe('a mounted coil', () => {
  function fieldAt(fixedTo, sidecar, point) {
    const volumes = [sampleOn(obliqueGrid([40, 40, 60], [5, 5, 5]), ([x, , z]) => 1000 + 10 * x + z)];
    const file = {
      name: 'a',
      coef_channel_minmax: { coil: [[-1, 1]] },
      ShimDesk: { mounting: fixedTo && { fixedTo } },
    };
    const coil = customCoil({ volumes }, parseConstraints(Buffer.from(JSON.stringify(file)), 'a.json'));
    const fieldMap = { name: 'map', sidecar: { ...SIDECAR, ...sidecar } };
    return hardwareOf({ fieldMap, orders: [1], customCoils: [coil] }).coils.map(
      (one) => one.fieldsAt(at(...point)).at(-1)[0],
    );
  }

  test("a 60 mm table move shifts it against the patient as it does the scanner's own, if it is fixed to the bore", () => {
    const moved = { TablePosition: [0, 0, -60] };
    expectClose(fieldAt('bore', moved, [3, 0, 70]), fieldAt('bore', {}, [3, 0, 10]), 0.01);
    expectClose(fieldAt('bore', moved, [3, 0, 70])[0], 1040, 0.01);
    for (const fixedTo of ['table', undefined])
      expectClose(fieldAt(fixedTo, moved, [3, 0, 70])[0], 1100, 0.01);
  });

  test('on the table, it stays there when the patient lies feet first', () => {
    expectClose(fieldAt('table', { PatientPosition: 'FFS' }, [3, 0, 70])[0], 900, 0.01);
  });
});

describe('st_create_coil_profiles', () => {
  const FILES = {
    'closed.txt': CLOSED,
    'open.txt': CLOSED + cadOf(SQUARE.map(([x, y]) => [x, y, 7])),
    'grid.nii': encodeNifti(sampleOn(obliqueGrid([3, 3, 3], [5, 5, 5]), () => 1)),
  };
  async function run(line) {
    const folder = scratch(FILES);
    const words = line.split(' ').map((word) => (word in FILES ? join(folder, word) : word));
    return {
      ...(await shimdesk('st_create_coil_profiles', ...words, '-o', join(folder, 'out'))),
      out: join(folder, 'out'),
    };
  }

  test('constraint-file', async () => {
    const { out } = await run(
      'constraint-file --channels 2 --min -2,5 --max 1 --max-sum 3 --name neck --units mA',
    );
    expect(jsonIn(out)).toEqual({
      name: 'neck',
      coef_channel_minmax: {
        coil: [
          [-2.5, 1],
          [-2.5, 1],
        ],
      },
      coef_sum_max: 3,
      Units: 'mA',
    });
  });

  test.for([
    ['from-cad -i open.txt --fmap grid.nii', /Channel 1 of .*open.txt, from line 6 on, is an open loop/],
    ['from-cad -i closed.txt --fmap grid.nii --coil_name ../up', /"..\/up" cannot name a coil/],
    ['from-cad -i closed.txt --fmap grid.nii --offset 1 2', /--offset takes 3 numbers/],
    ['from-cad -i grid.nii --fmap grid.nii', /grid.nii holds no points/],
    [
      'constraint-file --channels 2 --min 2 --max 1 --max-sum 3',
      /The minimum, 2, is not below the maximum, 1/,
    ],
  ])('%s is refused, and writes nothing', async ([line, message]) => {
    const { code, stderr, out } = await run(line);
    expect([code > 0, existsSync(out), stderr]).toEqual([true, false, expect.stringMatching(message)]);
  });
});
