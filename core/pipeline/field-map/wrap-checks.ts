/** Whether a finished map can be whole wraps off, in the part of it that a mask covers. */
import { findJumps } from '../../fieldmap/jumps.ts';
import { fitRegions, type RegionStep, voxelsByRegion } from '../../fieldmap/region-fit.ts';
import type { SeparateRegions } from '../../fieldmap/separate-regions.ts';
import { meanOf, samplesOf, thinned } from '../../fieldmap/trend.ts';
import { TUNING_VOXELS, wrapsFromTuning } from '../../fieldmap/tuning.ts';
import type { Described } from '../../formats/sidecar.ts';
import { distance, type Vec3, vec3 } from '../../image/affine.ts';
import { quantile } from '../../image/statistics.ts';
import { finiteMask, mapVolume, type Volume, type VoxelData, voxelsOf } from '../../image/volume.ts';
import { unique } from '../../lists.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import { fieldStatistics } from '../../shim/metrics.ts';
import {
  type AddedWraps,
  hasAliases,
  isocentreOf,
  regionAt,
  regionsOfMap,
  signed,
  wrapHzOf,
} from './wraps.ts';

export interface CheckedMap extends Described {
  readonly fieldHz: Volume;
  /** With the voxels that `fieldHz` leaves out as unreliable, as it does one side of every jump. */
  readonly measuredHz?: Volume;
  readonly magnitude?: Volume;
  readonly addedWraps?: readonly AddedWraps[];
}

type Weights = Volume<VoxelData>;

/** Fewer jumps than this, or than this share of the mask's cross-section, are the odd voxels beside air that no unwrapper follows. */
const FEW_JUMPS = { count: 4, share: 0.04 };
/** In wraps: a field or a step beyond this could as well be the next. */
const CLOSE = 0.25;
/** A region with less of the mask cannot move the shim much. */
const LEAST_SHARE = 0.05;

/** @param mask on the map's grid */
export function checkJumps(map: CheckedMap, mask: Weights): Notice[] {
  const wrapHz = wrapHzOf(map);
  const isLeftOut = (voxel: number): boolean => Number.isNaN(map.fieldHz.data[voxel]);
  const { sizesHz, share, spanRange } = findJumps(map.measuredHz ?? map.fieldHz, mask, isLeftOut, wrapHz);
  return noticeIf(
    sizesHz.length >= FEW_JUMPS.count && (spanRange || share >= FEW_JUMPS.share),
    'map-has-jumps',
    `The map of ${map.name} jumps by about ${Math.round(quantile(sizesHz, 0.5))} Hz between ${sizesHz.length} pairs of neighbouring voxels in the mask, as a map with phase wraps does. ` +
      (map.measuredHz
        ? wrapHz
          ? 'Check its echo times, try another unwrapper (--unwrapper), or keep the mask away from the jumps.'
          : 'Give its echo times, so that it can be unwrapped (--echo-times).'
        : 'Unwrap it first (st_unwrap), or keep the mask away from the jumps.'),
  );
}

interface Part extends RegionStep {
  readonly region: number;
  readonly voxels: Int32Array;
  /** Of the mask. */
  readonly share: number;
}

/** The regions that matter to the mask, each against the one that holds most of it. */
function partsOf(fieldHz: Volume, regions: SeparateRegions, mask: Weights): { main: number; others: Part[] } {
  const inMask = voxelsOf(finiteMask(fieldHz, mask));
  const shares = regions.sizes.map(() => 0);
  for (const voxel of inMask) shares[regions.labels[voxel]] += 1 / inMask.length;
  const [main, ...others] = [...shares.keys()]
    .filter((region) => shares[region] >= LEAST_SHARE)
    .sort((a, b) => shares[b] - shares[a]);
  if (others.length === 0) return { main, others: [] };
  const voxels = voxelsByRegion(regions, regions.sound);
  const fit = fitRegions(fieldHz, regions, voxels, main);
  return {
    main,
    others: others.map((region) => ({
      ...fit.stepOf(region),
      region,
      voxels: voxels[region],
      share: shares[region],
    })),
  };
}

/** A point of a region, near its middle, in whole mm. */
function middleOf(fieldHz: Volume, voxels: Int32Array): Vec3 {
  const pointsMm = samplesOf(fieldHz, thinned(voxels, 500)).map(({ atMm }) => atMm);
  const centreMm = vec3((axis) => meanOf(pointsMm, (atMm) => atMm[axis]));
  const nearest = pointsMm.reduce((a, b) => (distance(b, centreMm) < distance(a, centreMm) ? b : a));
  return vec3((axis) => Math.round(nearest[axis]) + 0);
}

/** For a ready map that is shimmed as it is: separate regions, such as two legs, that lie a whole wrap apart. */
export function checkRegionsInStep(map: CheckedMap, mask: Weights): Notice[] {
  const { fieldHz } = map;
  const wrapHz = wrapHzOf(map);
  if (wrapHz === undefined) return [];
  const regions = regionsOfMap(
    fieldHz,
    mapVolume(fieldHz, () => 1),
    wrapHz,
  );
  return partsOf(fieldHz, regions, mask).others.flatMap(({ step, error, voxels }) =>
    noticeIf(
      Math.abs(step) > Math.max((1 - CLOSE) * wrapHz, 3 * error),
      'map-has-jumps',
      `In ${map.name}, the separate region at (${middleOf(fieldHz, voxels).join(', ')}) mm lies ${signed(step)} Hz from the field that continues the rest, and a wrap is ${Math.round(wrapHz)} Hz. Make the map again (st_prepare_fieldmap), or shim one region alone.`,
    ),
  );
}

/**
 * Names the other field that the echoes allow, wherever the choice between them was close and the user has made none.
 *
 * @param f0ChangeHz of a shim that has one for all slices
 */
export function checkWrapChoices(
  map: CheckedMap & { readonly magnitude: Volume },
  mask: Weights,
  f0ChangeHz?: number,
): Notice[] {
  const { fieldHz, addedWraps = [] } = map;
  const wrapHz = wrapHzOf(map);
  if (wrapHz === undefined || !hasAliases(map, wrapHz)) return [];
  const { meanHz } = fieldStatistics(fieldHz.data, mask.data);
  if (Number.isNaN(meanHz)) return [];
  const regions = regionsOfMap(fieldHz, map.magnitude, wrapHz);

  const chosen = addedWraps.map(({ atMm }) => atMm && regionAt(atMm, regions));
  const { main, others } = partsOf(fieldHz, regions, mask);
  const ofRegions = others
    .filter(({ step, error }) => Math.max(Math.abs(step), error) > CLOSE * wrapHz)
    .filter(({ region }) => !chosen.includes(region) && !chosen.includes(main))
    .map(({ step, voxels, share }) => {
      const count = -(Math.round(step / wrapHz) || Math.sign(step) || 1);
      const atMm = middleOf(fieldHz, voxels);
      return notice(
        'region-wrap-doubtful',
        `The separate region at (${atMm.join(', ')}) mm lies ${signed(step)} Hz from the field that continues the rest, so it may be a whole wrap of ${Math.round(wrapHz)} Hz off, which would spoil the gradients. ` +
          `The mask's mean, which f0 follows, is ${signed(meanHz)} Hz as mapped, or ${signed(meanHz + count * share * wrapHz)} Hz with that region ${count > 0 ? 'raised' : 'lowered'}. ` +
          `Map again with a shorter echo spacing, or take the other (--add-wraps ${[count, ...atMm].join()}).`,
      );
    });
  if (chosen.includes(undefined)) return ofRegions;

  const isocentreMm = isocentreOf(map);
  const samples = samplesOf(fieldHz, thinned(voxelsOf(regions.sound), TUNING_VOXELS), regions.labels);
  const counts = unique([
    ...(isocentreMm && samples.length > 0 ? wrapsFromTuning(samples, wrapHz, isocentreMm) : []),
    Math.abs(meanHz) > CLOSE * wrapHz ? Math.round(meanHz / wrapHz) || Math.sign(meanHz) : 0,
  ])
    .filter(Boolean)
    .map((wraps) => -wraps);
  const [what, mappedHz] =
    f0ChangeHz === undefined
      ? ["The mask's mean, which f0 follows, is", meanHz]
      : ['f0 changes by', f0ChangeHz];
  return [
    ...ofRegions,
    ...noticeIf(
      counts.length > 0,
      'wrap-doubtful',
      `The echoes cannot tell this map from one a whole wrap of ${Math.round(wrapHz)} Hz away. ` +
        `${what} ${signed(mappedHz)} Hz as mapped, or else ${counts.map((count) => `${signed(mappedHz + count * wrapHz)} Hz`).join(' or ')}; the other channels are the same. ` +
        `Check the frequency on the console, and if need be take ${signed(mappedHz + counts[0] * wrapHz)} Hz (--add-wraps ${counts[0]}).`,
    ),
  ];
}
