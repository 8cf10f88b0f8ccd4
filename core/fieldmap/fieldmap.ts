import { extent } from '../image/statistics.ts';
import { type BinaryMask, mapVolume, maskWhere, type Volume } from '../image/volume.ts';
import { type Echo, fitEchoes } from './echo-fit.ts';
import { removeWholeTurns } from './offsets.ts';
import { TURN, wrap } from './phase.ts';
import { coherenceCosts } from './step-costs.ts';
import { unwrapAlongBestPaths } from './unwrap.ts';

/** One time point of a field-mapping scan. Phase grows with off-resonance. */
export type FieldSource =
  | {
      readonly kind: 'phaseDifference';
      readonly phaseRad: Volume;
      readonly magnitude: Volume;
      readonly deltaTeS: number;
    }
  | { readonly kind: 'multiEcho'; readonly echoes: readonly Echo[] };

export interface FieldMapOptions {
  /** Voxels at or below this fraction of the magnitude's range are not measured. */
  readonly threshold?: number;
}

export const DEFAULT_SIGNAL_THRESHOLD = 0.05;

/** The phase gained over the first echo spacing, which alone is unwrapped in space. */
function firstStepOf(source: FieldSource): { phaseRad: Volume; magnitude: Volume; deltaTeS: number } {
  if (source.kind === 'phaseDifference') return source;
  const [first, second] = source.echoes;
  return {
    phaseRad: mapVolume(second.phaseRad, (phase, voxel) => wrap(phase - first.phaseRad.data[voxel])),
    magnitude: first.magnitude,
    deltaTeS: second.timeS - first.timeS,
  };
}

export function unwrapPhase(
  wrappedRad: Volume,
  magnitude: Volume,
  mask: BinaryMask,
  previousRad?: Volume,
): Volume {
  const measured = maskWhere(mask, (inside, voxel) => inside > 0 && Number.isFinite(wrappedRad.data[voxel]));
  const unwrapped = unwrapAlongBestPaths(
    wrappedRad,
    measured,
    coherenceCosts(wrappedRad, magnitude, measured),
  );
  return removeWholeTurns(unwrapped, magnitude, previousRad);
}

/** The off-resonance in Hz at each time point. A voxel that was not measured holds NaN, never 0. */
export function computeFieldMaps(
  timePoints: readonly FieldSource[],
  options: FieldMapOptions = {},
): Volume[] {
  const steps = timePoints.map(firstStepOf);
  const { min, max } = extent(steps.flatMap(({ magnitude }) => Object.values(extent(magnitude.data))));
  const floor = min + (options.threshold ?? DEFAULT_SIGNAL_THRESHOLD) * (max - min);
  let previousRad: Volume | undefined;
  return timePoints.map((source, index) => {
    const { phaseRad, magnitude, deltaTeS } = steps[index];
    const mask = maskWhere(magnitude, (value) => value > floor);
    const stepRad = unwrapPhase(phaseRad, magnitude, mask, previousRad);
    previousRad = stepRad;
    if (source.kind === 'multiEcho') return fitEchoes(source.echoes, stepRad);
    return mapVolume(stepRad, (phase) => phase / (TURN * deltaTeS));
  });
}
