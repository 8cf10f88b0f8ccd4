import { expect, test } from 'vitest';
import { judge } from '../../../renderer/numbers/judge.ts';
import { readList } from '../../../renderer/numbers/read-list.ts';
import { readNumber } from '../../../renderer/numbers/read.ts';
import { stepped } from '../../../renderer/numbers/step.ts';

const one = (text, rules, inUse) => judge(readNumber(text), { count: 1, ...rules }, inUse);
const taken = (...values) => ({ kind: 'taken', values });

test('4,000 is never taken unasked, and only what the field allows is offered', () => {
  expect(one('4,000')).toMatchObject({ kind: 'ambiguous', choices: [[4], [4000]] });
  expect(one('4,000', { max: 50, unit: 'mm' })).toEqual({
    kind: 'ambiguous',
    message: 'This can mean 4\u00a0mm or 4000\u00a0mm. It must be at most 50\u00a0mm.',
    choices: [[4]],
  });
});

test('4.000 is queried only where 4000 would be a usual value', () => {
  expect(one('4.000')).toMatchObject({ kind: 'ambiguous', choices: [[4], [4000]] });
  expect(one('4.000', { max: 50 })).toEqual(taken(4));
  expect(one('4.000', { usual: [1, 5] })).toEqual(taken(4));
  expect(one('11.112', { only: 'whole' })).toMatchObject({ kind: 'ambiguous', choices: [[11112]] });
});

test('an unusual value is queried, unless it is in use already', () => {
  expect(one('12', { usual: [1, 5], unit: '×' })).toEqual({
    kind: 'unusual',
    message: '12× is outside the usual range, 1 to 5×. Use it anyway?',
    choices: [[12]],
  });
  expect(one('12', { usual: [1, 5] }, [12])).toEqual(taken(12));
  expect(one('5', { usual: [1, 5], max: 5 })).toEqual(taken(5));
});

test.each([
  ['abc', {}, 'This is not a number.'],
  ['-3', { min: -2 }, 'It must be at least −2.'],
  ['0', { positive: true }, 'It must be more than 0.'],
  ['1,2', { only: 'whole' }, 'It must be a whole number.'],
  ['4', { only: 'odd' }, 'It must be an odd whole number.'],
])('%s is refused by %o', (text, rules, message) => {
  expect(one(text, rules)).toEqual({ kind: 'refused', message, choices: [] });
});

test('the length of a list settles its commas and spaces where it can', () => {
  const pair = (text) => judge(readList(text), { count: 2 });
  expect(pair('-180,180')).toEqual(taken(-180, 180));
  expect(pair('-180 180')).toEqual(taken(-180, 180));
  expect(pair('-3,14,3,14')).toEqual(taken(-3.14, 3.14));
  expect(pair('-3,14,3').kind).toBe('ambiguous');
  expect(pair('1 2 3').message).toContain('Give 2 numbers');
});

test('a step is exact, and stays in the range', () => {
  expect(stepped(1.1, 0.1, {})).toBe(1.2);
  expect(stepped(1.05, -0.1, { min: 1 })).toBe(1);
  expect(stepped(99, 2, { max: 99 })).toBe(99);
  expect(stepped(0.5, -1, { positive: true })).toBe(0.5);
});
