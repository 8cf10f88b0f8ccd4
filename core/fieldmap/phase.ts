import { InputError } from '../errors.ts';
import type { Scan } from '../formats/scan.ts';
import { vendorOf } from '../formats/sidecar.ts';
import { seriesExtent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { notice, type Notify } from '../notice.ts';

export const TURN = 2 * Math.PI;

/** The same angle within ±π. */
export function wrap(angleRad: number): number {
  return Math.abs(angleRad) < Math.PI ? angleRad : angleRad - TURN * Math.floor(angleRad / TURN + 0.5);
}

/** The values that stand for −π and +π. */
export type PhaseRange = readonly [number, number];

const RADIANS: PhaseRange = [-Math.PI, Math.PI];
const MILLIRADIANS: PhaseRange = [-1000 * Math.PI, 1000 * Math.PI];
const SIEMENS_RESCALED: PhaseRange = [-4096, 4096];
const VENDOR_RANGES = {
  Siemens: [[0, 4096], SIEMENS_RESCALED],
  GE: [MILLIRADIANS],
  Philips: [MILLIRADIANS],
} as const;

/** Noise fills the whole circle, so a phase image narrower than this is probably not in radians. */
const SUSPICIOUSLY_NARROW_RAD = 0.1;

/**
 * The scale of a phase image, seen from its header and its values.
 *
 * @param trustRadians take nothing but radians
 */
export function detectPhaseRange(scan: Scan, notify: Notify, trustRadians = false): PhaseRange {
  const { min, max } = seriesExtent(scan.image.volumes);
  const { slope, intercept } = scan.image.scale;
  const span = `runs from ${+min.toPrecision(4)} to ${+max.toPrecision(4)}`;
  const holds = ([low, high]: PhaseRange): boolean =>
    Math.max(low - min, max - high) <= 1.6e-4 * (high - low);
  const fills = (range: PhaseRange): boolean => holds(range) && max - min >= 0.95 * (range[1] - range[0]);
  const vendor = trustRadians ? undefined : vendorOf(scan);
  if (vendor === 'Siemens' && slope === 2 && intercept === -4096 && holds(SIEMENS_RESCALED))
    return SIEMENS_RESCALED;
  const known = vendor && VENDOR_RANGES[vendor].find(fills);
  if (known) return known;

  const asStored: PhaseRange = [intercept - slope * Math.PI, intercept + slope * Math.PI];
  if (!trustRadians && scan.image.quantum === 0 && !fills(RADIANS) && fills(asStored)) {
    notify(
      notice(
        'phase-scaling-ignored',
        `${scan.name} stores radians, but its header scales them by ${+slope.toPrecision(3)}, so that it ${span}. That scaling is ignored.`,
      ),
    );
    return asStored;
  }
  if (!holds(RADIANS)) {
    throw new InputError(
      `The phase of ${scan.name} ${span}, which is ${trustRadians ? 'not radians' : 'neither radians nor a known scanner scale'}. ` +
        'Give the values that stand for −π and π (--phase-range).',
    );
  }
  if (max - min < SUSPICIOUSLY_NARROW_RAD)
    notify(
      notice(
        'phase-range-narrow',
        `The phase of ${scan.name} only ${span}. It is taken to be in radians; if it is not, give its range.`,
      ),
    );
  return RADIANS;
}

export function phaseInRadians(volume: Volume, [low, high]: PhaseRange): Volume {
  return mapVolume(volume, (value) => ((value - low) / (high - low)) * TURN - Math.PI);
}
