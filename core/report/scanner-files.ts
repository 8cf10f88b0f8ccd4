/** Coefficient files for particular sequences, which take the scanner's low orders in a layout of their own. */
import { basisOf } from '../coils/bases.ts';
import type { GradientAxes } from '../coils/gradient-system.ts';
import { InputError } from '../errors.ts';
import { dot, invert, transform, type Vec3 } from '../image/affine.ts';
import { PER_UNIT_DECIMALS } from '../shim/realtime/headroom.ts';
import { fixed } from './coefficient-files.ts';

type Rows = readonly (readonly number[])[];

export const FIRST_ORDER_COLUMNS = ['f0', 'X', 'Y', 'Z'];
export const CUSTOM_CL_COLUMNS = [...FIRST_ORDER_COLUMNS, 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'];

/** `scanner_shim.txt` from rows of f0 in Hz and X, Y, Z in µT/m. It holds mT/m, on the shim axes. */
export function humanReadableTable(rows: Rows, decimals?: number): string {
  const titles = ['f0', 'Gx', 'Gy', 'Gz'];
  const cells = rows.map((row) =>
    row.map((value, column) => fixed(column === 0 ? value : value / 1000, decimals)),
  );
  const widths = titles.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const centred = titles.map((title, column) =>
    title.padStart(Math.ceil((widths[column] + title.length) / 2)).padEnd(widths[column]),
  );
  return [centred, ...cells]
    .map((row) => `${row.map((cell, column) => cell.padStart(widths[column])).join(' | ')}\n`)
    .join('');
}

/** A static shim has no respiratory term; the sequence still wants a mean pressure, and this is mid-range. */
const NOMINAL_PRESSURE = 2000;

/** For each slice, three lines: the static value, that per unit of pressure, and the mean pressure. */
function gradientFile(values: readonly number[], perUnit: readonly number[], meanPressure: number): string {
  return values
    .flatMap((value, slice) =>
      [fixed(value), fixed(perUnit[slice], PER_UNIT_DECIMALS), fixed(meanPressure, 3)].map(
        (text, line) => `corr_vec[${line}][${slice}]= ${text}\n`,
      ),
    )
    .join('');
}

/** The files for the sequence's frequency, phase and slice axes, from each slice's gradients in RAS and mT/m. */
export function axisFiles(
  shim: {
    readonly staticGradients: readonly Vec3[];
    readonly gradientsPerUnit: readonly Vec3[];
    readonly meanPressure: number;
  },
  { frequency, phase, slice }: GradientAxes,
): [string, string][] {
  return Object.entries({ x: frequency, y: phase, z: slice }).map(([letter, axis]) => {
    const along = (gradients: readonly Vec3[]): number[] => gradients.map((gradient) => dot(gradient, axis));
    return [
      `${letter}shim_gradients.txt`,
      gradientFile(along(shim.staticGradients), along(shim.gradientsPerUnit), shim.meanPressure),
    ];
  });
}

/** The four `*shim_gradients.txt` files from rows of f0 and Siemens' X, Y, Z: Hz, then mT/m along the sequence's axes. */
export function gradientFiles(
  rows: Rows,
  axes: GradientAxes,
  perUnit: Rows = rows.map((row) => row.map(() => 0)),
  meanPressure = NOMINAL_PRESSURE,
): Map<string, string> {
  const patientFromShim = invert(basisOf('Siemens').shimFromMagnet);
  const [staticGradients, gradientsPerUnit] = [rows, perUnit].map((term) =>
    term.map(([, x, y, z]) => transform(patientFromShim, [x / 1000, y / 1000, z / 1000])),
  );
  const [frequencies, frequenciesPerUnit] = [rows, perUnit].map((term) => term.map(([f0]) => f0));
  return new Map([
    ['f0shim_gradients.txt', gradientFile(frequencies, frequenciesPerUnit, meanPressure)],
    ...axisFiles({ staticGradients, gradientsPerUnit, meanPressure }, axes),
  ]);
}

/** GE's counts at full scale for X, Y and Z. */
const GE_FULL_SCALE = [30082, 30430, 30454];

/** GE's `custom-cl` file from a row of the nine channels f0 to XY for each slice. */
export function customClTable(rows: Rows, source: string): string {
  if (rows[0].length !== CUSTOM_CL_COLUMNS.length) {
    throw new InputError(
      `custom-cl needs the nine channels of orders 0 to 2, and ${source} has ${rows[0].length}. Add those that it lacks (--add-channels).`,
    );
  }
  if (rows.some((row) => row.some((value, column) => column >= 4 && value !== rows[0][column]))) {
    throw new InputError(
      `custom-cl takes one second order for all slices, and that of ${source} varies. Shim with the second order static.`,
    );
  }
  const line = (cells: readonly string[], width: number): string =>
    `${cells.map((cell, column) => (column === 0 ? cell.padStart(width) : ` ${cell.padStart(width)}`)).join('')}\n`;
  const [z2, zx, zy, x2y2, xy] = rows[0].slice(4);
  const slices = rows.map(([f0, ...first]) => [
    ...GE_FULL_SCALE.map((counts, axis) => (first[axis] * 5) / (16 * counts)),
    -f0,
  ]);
  return [
    '(mA)    xy         zy         zx      x2-y2         z2\n',
    line(
      [xy, zy, zx, x2y2, z2].map((milliamperes) => fixed(Math.trunc(milliamperes), 0)),
      10,
    ),
    '\n(G/cm)     x            y            z      bo (Hz)\n',
    ...slices.map((values) =>
      line(
        values.map((value) => fixed(value)),
        12,
      ),
    ),
  ].join('');
}
