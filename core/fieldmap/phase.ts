import { InputError } from '../errors.ts';
import type { Scan } from '../formats/scan.ts';
import { vendorOf } from '../formats/sidecar.ts';
import { extent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';

export const TURN = 2 * Math.PI;

/** The same angle within ±π. */
export function wrap(angleRad: number): number {
  return angleRad - TURN * Math.round(angleRad / TURN);
}

/** The stored values that stand for −π and +π. */
export type PhaseRange = readonly [number, number];

const RADIANS: PhaseRange = [-Math.PI, Math.PI];
const SIEMENS_RANGES: readonly PhaseRange[] = [
  [0, 4096],
  [-4096, 4096],
];

/** The scale of a phase image, seen from the values that it holds. */
export function detectPhaseRange(scan: Scan): PhaseRange {
  const { min, max } = extent(scan.image.volumes.flatMap(({ data }) => Object.values(extent(data))));
  const fills = ([low, high]: PhaseRange): boolean =>
    min >= low && max <= high && max - min >= 0.95 * (high - low);
  const siemens = vendorOf(scan) === 'Siemens' ? SIEMENS_RANGES.find(fills) : undefined;
  if (siemens) return siemens;
  if (Math.max(-min, max) <= Math.PI + 0.001) return RADIANS;
  throw new InputError(
    `The phase of ${scan.name} runs from ${+min.toPrecision(5)} to ${+max.toPrecision(5)}, which is neither radians ` +
      'nor a known scanner scale. Export the phase images unfiltered and uncropped.',
  );
}

export function phaseInRadians(scan: Scan, [low, high]: PhaseRange = detectPhaseRange(scan)): Volume[] {
  return scan.image.volumes.map((volume) =>
    mapVolume(volume, (value) => ((value - low) / (high - low)) * TURN - Math.PI),
  );
}
