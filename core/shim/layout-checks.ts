/** Whether the mask, the field map, the slices and the coils cover each other well enough for a fit. */
import { channelsOf } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { invert, transformPoints } from '../image/affine.ts';
import { type Grid, positionsOf, sameGrid, voxelsOf } from '../image/volume.ts';
import { counted, range } from '../lists.ts';
import type { NoticeCode } from '../notice-codes.ts';
import { type Notice, notice, noticeIf } from '../notice.ts';
import type { ShimLayout, ShimProblem } from './problem.ts';
import { slicesInWords } from './slices.ts';

/** With fewer voxels than this for each channel, a fit follows the noise. */
const VOXELS_PER_CHANNEL = 3;

export function checkLayout(problem: ShimProblem, layout: ShimLayout): Notice[] {
  return [
    ...checkMaskIsMeasured(problem, layout),
    ...checkMapThickness(problem, layout),
    ...checkCoilsCoverMask(problem, layout),
    ...checkSlicesAreFitted(layout),
  ];
}

function percent(share: number): string {
  return share < 0.001 ? 'under 0.1 %' : `${(100 * share).toFixed(1)} %`;
}

/** Those that are not copies, made to thicken a thin map. */
function realVoxels(voxels: Int32Array, { padded }: ShimLayout): Int32Array {
  return padded.hasMargin ? voxels.filter((voxel) => padded.originalOf(voxel) >= 0) : voxels;
}

/** The share of the mask's voxels that lie beyond the field map. A thin map stands for its surroundings, and says so. */
function shareBeyondMap(fieldHz: Grid, { targetMask, padded }: ShimLayout): number {
  if (padded.hasMargin || sameGrid(targetMask, fieldHz)) return 0;
  const indices = transformPoints(invert(fieldHz.affine), positionsOf(targetMask, voxelsOf(targetMask)));
  const [nx, ny, nz] = fieldHz.shape;
  const isWithin = (index: number, size: number): boolean => index >= -0.5 && index <= size - 0.5;
  let within = 0;
  for (let at = 0; at < indices.length; at += 3)
    if (isWithin(indices[at], nx) && isWithin(indices[at + 1], ny) && isWithin(indices[at + 2], nz)) within++;
  return 1 - (3 * within) / indices.length;
}

function checkMaskIsMeasured({ fieldHz, mask }: ShimProblem, layout: ShimLayout): Notice[] {
  const { unmeasured, voxels } = layout.regions;
  // Without a mask, the region is wherever the field is known.
  const beyond = mask ? shareBeyondMap(fieldHz, layout) : 0;
  const dark = ((1 - beyond) * unmeasured) / (voxels.length + unmeasured);
  const lost = mask ? beyond + dark : 0;
  const causes = [
    ...(unmeasured > 0
      ? [
          `The field was not measured, or not reliably, in ${counted(unmeasured, 'voxel')} of the mask (${percent(dark)}); the fit leaves ${unmeasured === 1 ? 'it' : 'them'} out.`,
        ]
      : []),
    ...(beyond > 0 ? [`Of the mask, ${percent(beyond)} lies beyond the field map, and is not fitted.`] : []),
  ];
  const code =
    lost > 0.5 ? 'mask-mostly-unmeasured' : lost > 0.1 ? 'mask-partly-unmeasured' : 'voxels-unmeasured';
  return noticeIf(causes.length > 0, code, causes.join(' '));
}

function checkMapThickness({ fieldHz }: ShimProblem, { padded }: ShimLayout): Notice[] {
  return noticeIf(
    padded.hasMargin,
    'thin-field-map',
    `The field map is only ${counted(Math.min(...fieldHz.shape), 'voxel')} thick. The field is taken to stay the same ` +
      'beyond it: that is assumed, not measured.',
  );
}

/** Refuses a mask that a coil's profiles do not reach at all. */
export function checkCoilsCoverMask({ coils }: Pick<ShimProblem, 'coils'>, layout: ShimLayout): Notice[] {
  const mapped = coils.filter((coil) => coil.countUnmapped);
  if (mapped.length === 0) return [];
  const voxels = realVoxels(layout.regions.voxels, layout);
  const positionsMm = positionsOf(layout.padded.volume, voxels);
  return mapped.flatMap((coil) => {
    const unmapped = (coil.countUnmapped?.(positionsMm) ?? 0) / voxels.length;
    if (unmapped === 1)
      throw new InputError(
        `The mask lies wholly outside the volume in which ${coil.name} was mapped. Use profiles that cover it.`,
      );
    return noticeIf(
      unmapped > 0,
      'coil-unmapped',
      `${percent(unmapped)} of the mask lies outside the volume in which ${coil.name} was mapped. Its field there is a guess.`,
    );
  });
}

/** @param share of the target's slices, those in which nothing is fitted */
export function unfittedCode(share: number): NoticeCode {
  return share > 0.5 ? 'slices-mostly-unfitted' : share > 0.25 ? 'slices-partly-unfitted' : 'slices-unfitted';
}

function checkSlicesAreFitted({ groups, regions }: ShimLayout): Notice[] {
  const empty = groups.filter((_, group) => regions.groups[group].fitted.voxels.length === 0).flat();
  const share = empty.length / groups.flat().length;
  return noticeIf(
    share > 0,
    unfittedCode(share),
    `No measured voxel of the mask lies in target ${slicesInWords(empty)}, so nothing is fitted there.`,
  );
}

export function checkEnoughVoxels(
  { coils, offChannels, idleChannels = [], staticChannels = [] }: ShimProblem,
  layout: ShimLayout,
): Notice[] {
  const held = [...(offChannels?.indices ?? []), ...idleChannels];
  const free = range(channelsOf(coils).length).filter((index) => !held.includes(index));
  const voxels = realVoxels(layout.regions.voxels, layout).length;
  if (voxels < VOXELS_PER_CHANNEL * free.length)
    return [
      notice(
        'too-few-voxels',
        `The mask has ${counted(voxels, 'measured voxel')}, too few to settle ${counted(free.length, 'channel')}. Enlarge it, or fit fewer.`,
      ),
    ];

  const switching = free.filter((index) => !staticChannels.includes(index)).length;
  const counts = layout.regions.groups.map(({ fitted }) => realVoxels(fitted.voxels, layout).length);
  const sparse = layout.groups.filter(
    (_, group) => counts[group] > 0 && counts[group] < VOXELS_PER_CHANNEL * switching,
  );
  return noticeIf(
    sparse.length > 0,
    sparse.length > counts.filter(Boolean).length / 2 ? 'too-few-voxels' : 'slices-few-voxels',
    `The mask has too few voxels in ${slicesInWords(sparse.flat())} to settle ${counted(switching, 'channel')} there. Enlarge it, or fit fewer.`,
  );
}
