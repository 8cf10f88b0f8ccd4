/** What the criteria that are not convex count, exactly and over the whole mask. */
import { voxelSizeMm } from '../image/affine.ts';
import type { Changes } from './guard.ts';
import { type Objective, USUAL_BAND_HZ } from './objective.ts';
import { shareBeyondBand } from './prediction.ts';
import type { ShimLayout, ShimProblem } from './problem.ts';
import { signalLossOf, sliceGradients } from './signal-loss.ts';

/** In per cent. */
export interface OwnMeasure {
  readonly name: string;
  readonly before: number;
  readonly after: number;
  readonly unit: string;
  readonly bandHz?: number;
}

export function ownMeasure(
  { fieldHz }: ShimProblem,
  layout: ShimLayout,
  objective: Objective,
  changes: Changes,
): OwnMeasure {
  const { criterion, bandHz = USUAL_BAND_HZ, dephasingS = 0 } = objective;
  if (criterion === 'band') {
    const none = changes.map((row) => row.map(() => 0));
    const [before, after] = [none, changes].map((some) => 100 * shareBeyondBand(layout, some, bandHz));
    return { name: `share beyond ±${bandHz} Hz`, before, after, unit: '%', bandHz };
  }
  const loss = signalLossOf(
    sliceGradients(fieldHz, layout, changes, true),
    dephasingS,
    voxelSizeMm(fieldHz.affine)[2],
  );
  return {
    name: 'mean signal loss',
    before: 100 * (loss?.before.mean ?? 0),
    after: 100 * (loss?.after.mean ?? 0),
    unit: '%',
  };
}
