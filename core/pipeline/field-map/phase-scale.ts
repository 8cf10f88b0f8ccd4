/** From a phase image's values to radians. */
import { detectPhaseRange, isOneTurn, type PhaseRange, TURN } from '../../fieldmap/phase.ts';
import type { Scan } from '../../formats/scan.ts';
import { seriesExtent } from '../../image/statistics.ts';
import type { Volume } from '../../image/volume.ts';
import { notice, type Notify } from '../../notice.ts';

/** Whether the signal's phase lies nearer the ends of a range than its middle. */
function liesAtEnds({ data }: Volume, [low, high]: PhaseRange, magnitude?: Volume): boolean {
  let total = 0;
  for (let voxel = 0; voxel < data.length; voxel++)
    total += (magnitude?.data[voxel] ?? 1) * Math.cos((TURN * (data[voxel] - low)) / (high - low)) || 0;
  return total > 0;
}

/**
 * The values that stand for −π and π. A scale of 0 to 2π may start at 0 or at −π, which in a phase difference is half
 * a wrap of the frequency. The scanner tunes to the water, so the right reading is the one that leaves the signal near 0.
 *
 * @param difference given if the image is a phase difference
 */
export function phaseRangeOf(
  scan: Scan,
  stated: PhaseRange | 'radians' | undefined,
  notify: Notify,
  difference?: { readonly magnitude?: Volume },
): PhaseRange {
  const range = typeof stated === 'object' ? stated : detectPhaseRange(scan, notify, stated === 'radians');
  if (!difference) return range;
  const { volumes } = scan.image;
  if (typeof stated === 'object') {
    if (!isOneTurn(range) || !liesAtEnds(volumes[0], range, difference.magnitude)) return range;
    const half = (range[1] - range[0]) / 2;
    notify(
      notice(
        'phase-starts-at-zero',
        `The phase of ${scan.name} gathers at the ends of the range that was given, so the lower end is taken for 0, not for −π.`,
      ),
    );
    return [range[0] - half, range[1] - half];
  }
  const { max } = seriesExtent(volumes);
  if (max > 1.5 * range[1] && !liesAtEnds(volumes[0], [0, TURN], difference.magnitude))
    notify(
      notice(
        'phase-half-turn',
        `The phase of ${scan.name} runs from 0 to 2π and is taken as radians, but gathers near π. If its 0 stands for −π, the frequency is off by half a wrap: then give its range as 0,6.283.`,
      ),
    );
  return range;
}
