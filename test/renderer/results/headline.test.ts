import { expect, test } from 'vitest';
import { headlineOf } from '../../../renderer/results/headline.ts';

test.for([
  ['SD', 16.7, 11.9, 'The field is 29 % more even', 'good'],
  ['SD', 10, 9.8, 'The field hardly changes', 'indifferent'],
  ['SD', 0.04, 0.01, 'The field hardly changes', 'indifferent'],
  ['SD', 400, 0.1, 'The field is 99 % more even', 'good'],
  ['Line width', 8, 12, 'The line is 50 % wider', 'worse'],
  ['Beyond ±50 Hz', 0, 2, 'The share beyond ±50 Hz is larger', 'worse'],
])('%s from %d to %d', ([name, before, after, sentence, tone]) => {
  expect(headlineOf({ name, unit: 'Hz', before, after, decimals: 1 })).toMatchObject({ sentence, tone });
});
