import { expect } from 'vitest';

const flat = (values) => (typeof values === 'number' ? [values] : Array.from(values).flatMap(flat));

/** The largest difference between two numbers or nested lists. NaN on one side only counts as infinite. */
export function largestDifference(actual, expected) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, index) => {
    const difference = Object.is(value, b[index]) ? 0 : Math.abs(value - b[index]);
    return Math.max(most, Number.isNaN(difference) ? Infinity : difference);
  }, 0);
}

export function expectClose(actual, expected, tolerance) {
  const shown = (values) => flat(values).slice(0, 12).join(', ');
  expect(
    largestDifference(actual, expected),
    `${shown(actual)} against ${shown(expected)}`,
  ).toBeLessThanOrEqual(tolerance);
}

export function median(values) {
  return Float64Array.from(values).sort()[Math.floor(values.length / 2)];
}

/** The numbers of a coefficient file, read without the product's own reader. */
export function rowsIn(text) {
  return text
    .trim()
    .split('\n')
    .map((line) =>
      line
        .split(',')
        .filter((field) => field.trim())
        .map(Number),
    );
}
