import { InputError } from '../errors.ts';
import { describeShape, type Grid, sameGrid } from './volume.ts';

/** @param what the two, as a message starts with them: "The field and the mask" */
export function checkSameGrid(first: Grid, second: Grid, what: string): void {
  if (!sameGrid(first, second))
    throw new InputError(
      `${what} are on different grids (${describeShape(first)} and ${describeShape(second)}). Resample one onto the other.`,
    );
}
