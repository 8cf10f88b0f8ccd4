import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sampleOn } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { EditedMask } from '../../../../core/pipeline/mask/edits.ts';
import { axialGrid } from '../../../../core/simulate/scan.ts';

const image = sampleOn(axialGrid([9, 9, 5], [2, 2, 2]), () => 1);
const CANVAS = { name: 'image', key: 'image', image, original: image };
const store = memoryStore();

const point = fc.tuple(...Array(3).fill(fc.integer({ min: -8, max: 8 })));
const operation = fc.oneof(
  fc.record({
    mode: fc.constantFrom('add', 'subtract', 'intersect'),
    shape: fc.oneof(
      fc.record({ kind: fc.constant('stroke'), pointsMm: fc.tuple(point, point), radiusMm: fc.constant(3) }),
      fc.record({ kind: fc.constant('sphere'), centreMm: point, radiusMm: fc.constant(7) }),
    ),
  }),
  fc.constantFrom({ mode: 'grow', byMm: 2 }, { mode: 'soften', profile: 'linear', widthMm: 4 }),
);

test('after any edits and undos, a mask is the one that its operations give from the start', () => {
  const changes = fc.array(fc.tuple(fc.nat(7), fc.array(operation, { maxLength: 8 })), { maxLength: 8 });
  fc.assert(
    fc.property(changes, (all) => {
      const [mask, operations] = [new EditedMask(CANVAS), []];
      for (const [undone, added] of all) {
        operations.splice(Math.max(0, operations.length - undone), undone, ...added);
        const { weights } = mask.after(operations, store);
        expect([...weights.data]).toEqual([...new EditedMask(CANVAS).after(operations, store).weights.data]);
        weights.data.fill(7);
      }
      expect(mask.after([], store).weights.data.some(Boolean)).toBe(false);
    }),
    { numRuns: 40 },
  );
});
