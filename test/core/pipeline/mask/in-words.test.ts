import { expect, test } from 'vitest';
import { regionInWords } from '../../../../core/pipeline/mask/in-words.ts';

const BRAIN = { mode: 'add', shape: { kind: 'brain' } };
const BOX = { kind: 'box', centreMm: [-10, 4, 0], sizeMm: [20, 30, 40] };

test('a region reads as its operations, and a brain that was not found is not called one', () => {
  const stroke = { mode: 'subtract', shape: { kind: 'stroke' } };
  expect(
    regionInWords([BRAIN, { mode: 'grow', byMm: -3 }, stroke, { mode: 'subtract', shape: BOX }, stroke]),
  ).toBe(
    'The brain, shrunk by 3 mm, without a box of 20 × 30 × 40 mm at L10 A4 S0, edited with 2 brush strokes',
  );
  expect(regionInWords([BRAIN], { notices: [{ code: 'no-brain-found' }] })).toBe(
    'All tissue (no brain was found)',
  );
  expect(regionInWords([BRAIN], { startingRegion: [{ mode: 'add', shape: BOX }] })).toMatch(/^A box/);
});
