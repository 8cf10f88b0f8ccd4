import { counted } from '../../lists.ts';
import type { MaskOperation, MaskShape } from '../settings/mask.ts';
import type { Mask } from './step.ts';

const placeOf = (centreMm: readonly number[]): string =>
  centreMm.map((mm, axis) => `${(mm < 0 ? 'LPI' : 'RAS')[axis]}${Math.abs(mm).toFixed(0)}`).join(' ');

function shapeInWords(shape: Exclude<MaskShape, { kind: 'stroke' }>, hasBrain: boolean): string {
  switch (shape.kind) {
    case 'brain':
      return hasBrain ? 'the brain' : 'all tissue (no brain was found)';
    case 'threshold':
      return `the tissue above ${+(100 * shape.fraction).toFixed(1)} % brightness`;
    case 'cord':
      return `the spinal cord, ${shape.diameterMm} mm wide`;
    case 'sphere':
      return `a sphere of radius ${shape.radiusMm} mm at ${placeOf(shape.centreMm)}`;
    case 'file':
      return 'a mask from a file';
    default:
      return `a ${shape.kind === 'box' ? 'box' : 'spectroscopy voxel'} of ${shape.sizeMm.map((mm) => +mm.toFixed(1)).join(' × ')} mm at ${placeOf(shape.centreMm)}`;
  }
}

const JOINS = { add: 'and', subtract: 'without', intersect: 'within' };

/** Such as "The brain, grown by 3 mm, edited with 2 brush strokes". It names no file. */
export function regionInWords(
  operations: readonly MaskOperation[],
  { startingRegion, notices = [] }: Partial<Pick<Mask, 'startingRegion' | 'notices'>> = {},
): string {
  const hasBrain = !notices.some(({ code }) => code === 'no-brain-found' || code === 'whole-body-mask');
  const all = startingRegion ? [...startingRegion, ...operations.slice(1)] : operations;
  const parts = all.flatMap((operation, n) => {
    if (operation.mode === 'grow')
      return `${operation.byMm < 0 ? 'shrunk' : 'grown'} by ${Math.abs(operation.byMm)} mm`;
    if (operation.mode === 'soften') return `with a soft rim of ${operation.widthMm} mm`;
    if (operation.shape.kind === 'stroke') return [];
    return `${n === 0 ? '' : `${JOINS[operation.mode]} `}${shapeInWords(operation.shape, hasBrain)}`;
  });
  const strokes = all.length - parts.length;
  const text = [
    ...parts,
    ...(strokes > 0
      ? [`${parts.length > 0 ? 'edited' : 'painted'} with ${counted(strokes, 'brush stroke')}`]
      : []),
  ].join(', ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}
