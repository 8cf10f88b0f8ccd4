import { InputError } from '../errors.ts';
import type { Scan } from '../formats/scan.ts';
import { vendorOf } from '../formats/sidecar.ts';
import { quantile, seriesExtent } from '../image/statistics.ts';
import { onGrid, type Volume } from '../image/volume.ts';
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

/** Radians as some programs give them, with no turn at either end. */
const ONE_TURN: PhaseRange = [0, TURN];

/** The known scale of phase that some values reach both ends of, whoever made them. */
export function filledPhaseRange(min: number, max: number): PhaseRange | undefined {
  return [RADIANS, ONE_TURN, MILLIRADIANS, ...VENDOR_RANGES.Siemens].find(([low, high]) =>
    [min - low, high - max].every((gap) => gap >= -4e-4 * (high - low) && gap <= 0.02 * (high - low)),
  );
}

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
  if (fills(ONE_TURN)) return RADIANS;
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
  const [values, data] = [volume.data, new Float32Array(volume.data.length)];
  for (let voxel = 0; voxel < data.length; voxel++)
    data[voxel] = ((values[voxel] - low) / (high - low)) * TURN - Math.PI;
  return onGrid(volume, data);
}

/** Whether a range is 0 to 2π, in radians, degrees or milliradians. Its lower end then usually stands for 0, not for −π. */
export function isOneTurn([low, high]: PhaseRange): boolean {
  return [TURN, 360, 1000 * TURN].some(
    (turn) => Math.max(Math.abs(low), Math.abs(high - turn)) < 0.005 * turn,
  );
}

/** Each slice is cut into this many blocks along either axis. */
const BLOCKS = 10;
/** The length of a block's mean phasor, above which it is signal and not noise. */
const COHERENT = 0.6;

/** The median size of the phase, averaged over blocks that hold signal. Undefined if too few do. */
export function slowPhaseRad({ shape: [nx, ny], data }: Volume, [low, high]: PhaseRange): number | undefined {
  const side = Math.max(4, Math.round(Math.min(nx, ny) / BLOCKS));
  const perValue = TURN / (high - low);
  const anglesRad: number[] = [];
  for (let slice = 0; slice < data.length; slice += nx * ny)
    for (let j = 0; j + side <= ny; j += side)
      for (let i = 0; i + side <= nx; i += side) {
        const corner = slice + nx * j + i;
        let [x, y, repeats] = [0, 0, 0];
        for (let n = 0; n < side * side; n++) {
          const voxel = corner + nx * Math.floor(n / side) + (n % side);
          const rad = (data[voxel] - low) * perValue - Math.PI;
          x += Math.cos(rad);
          y += Math.sin(rad);
          if (n % side > 0 && data[voxel] === data[voxel - 1]) repeats++;
        }
        // Air that the scanner has blanked is as coherent as signal.
        if (repeats < side * side * 0.25 && Math.hypot(x, y) > COHERENT * side * side)
          anglesRad.push(Math.abs(Math.atan2(y, x)));
      }
  return anglesRad.length < 20 ? undefined : quantile(Float64Array.from(anglesRad), 0.5);
}
