/** Takes fat's phase out of the echoes, so that what is left grows with the field alone. See docs/field-maps.md. */
import { InputError } from '../../errors.ts';
import { gaussianFilter } from '../../image/filter.ts';
import { quantile } from '../../image/statistics.ts';
import { type BinaryMask, indicesOf, mapVolume, onGrid, type Volume, voxelsOf } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import { BIPOLAR_CORRECTED } from '../bipolar.ts';
import type { Echo } from '../echo-fit.ts';
import { wrap } from '../phase.ts';
import { type BlockFields, blockFields, decaysPerS } from './block-fields.ts';
import { type Blocks, blocksOf } from './blocks.ts';

import { readoutPhaseOf } from './readout-phase.ts';
import { inPhaseSpacingS, isHardToSeparate } from './spectrum.ts';
import { VoxelFit } from './voxel-fit.ts';

export interface Separation {
  /** As water alone would have given them. */
  readonly echoes: readonly Echo[];
  /** Fat's share of the protons, from 0 to 1. NaN outside the mask. */
  readonly fatFraction: Volume;
  readonly notices: readonly Notice[];
}

export interface WaterFatOptions {
  /** The scanner's. Negative for a phase that falls as the field rises. */
  readonly frequencyHz: number;
  /** Separate even if the subject shows no fat. */
  readonly isForced?: boolean;
}

/** Below this fraction about a voxel it counts as water, whose own fit is less noisy. */
const WATER_FRACTION = 0.03;
const SAMPLE = 4000;

/** Undefined for a subject of one species, in which there is nothing to separate. */
export function separateFat(
  given: readonly Echo[],
  mask: BinaryMask,
  {
    frequencyHz,
    readout = 'auto',
    isForced,
  }: WaterFatOptions & { readonly readout?: 'auto' | 'monopolar' | 'bipolar' },
): Separation | undefined {
  if (given.length < 3)
    throw new InputError(
      'It takes three echoes to separate water and fat, and there are two. Acquire more, or leave that to ShimDesk (--fat auto).',
    );
  const timing = { timesS: given.map(({ timeS }) => timeS), frequencyHz };
  let [echoes, blocks] = [given, blocksOf(given, mask)];
  if (blocks.count === 0) return undefined;
  const decays = decaysPerS(blocks, timing);
  const extra = readout === 'monopolar' ? undefined : readoutPhaseOf(blocks, timing, decays[0]);
  if (extra && (readout === 'bipolar' || extra.isShown)) {
    const extraRad = extra.onGrid(mask).data;
    echoes = given.map((echo, n) =>
      n % 2 === 0
        ? echo
        : { ...echo, phaseRad: mapVolume(echo.phaseRad, (rad, voxel) => wrap(rad - extraRad[voxel])) },
    );
    blocks = blocksOf(echoes, mask);
  }

  const fields = blockFields(blocks, timing, decays);
  // Three echoes leave nothing from which to tell a voxel's own R2*.
  const fits = decays
    .slice(0, echoes.length > 3 ? undefined : 1)
    .map((rate) => new VoxelFit(echoes, timing, rate));
  if (!isForced && !showsBothSpecies(fits[0], blocks, fields, mask)) return undefined;
  const isPoor = isHardToSeparate(timing.timesS, frequencyHz);
  const bestMs = (1000 * inPhaseSpacingS(frequencyHz)) / echoes.length;
  const notices = [
    notice('fat-separated', 'Water and fat are separated, so the map is of the field alone.'),
    ...noticeIf(
      isPoor,
      'fat-poorly-separated',
      `At these echo times fat is nearly in phase with water, so the map is noisy in fat and the fat fraction is doubtful. The best spacing is ${bestMs.toFixed(2)} ms.`,
    ),
    ...(echoes !== given && readout === 'auto' ? [BIPOLAR_CORRECTED] : []),
  ];
  // A single voxel's echoes are then too weak a witness to overrule its block.
  if (isPoor) fields.isSteep.fill(0);
  return { ...fitVoxels(echoes, mask, fits, blocks, fields), notices };
}

/** A phantom of oil alone is left as it is, too: the scanner has tuned to it. */
function showsBothSpecies(
  fit: VoxelFit,
  blocks: Blocks,
  { fieldsHz, isSteep }: BlockFields,
  mask: BinaryMask,
): boolean {
  const voxels = voxelsOf(mask);
  const sample = range(SAMPLE).map((n) => voxels[Math.floor(((n * 0.618034) % 1) * voxels.length)]);
  const dark =
    0.15 *
    quantile(
      Float64Array.from(sample, (voxel) => fit.energyAt(voxel)),
      0.8,
    );
  const fractions = sample.flatMap((voxel) => {
    const block = blocks.at(...indicesOf(mask, voxel));
    // Noise fits any mixture, and a steep field can pass for fat.
    return fit.energyAt(voxel) > dark && block >= 0 && !isSteep[block]
      ? fit.at(voxel, fieldsHz[block]).fraction[0]
      : [];
  });
  const shareOver = (fraction: number): number =>
    fractions.filter((one) => one > fraction).length / fractions.length;
  return (shareOver(0.5) > 0.02 || shareOver(0.2) > 0.15) && shareOver(0.8) < 0.95;
}

function fitVoxels(
  echoes: readonly Echo[],
  mask: BinaryMask,
  [common, ...faster]: readonly VoxelFit[],
  blocks: Blocks,
  { fieldsHz, isSteep, swapHz }: BlockFields,
): Omit<Separation, 'notices'> {
  const [nx, ny, nz] = mask.shape;
  const phases = echoes.map(({ phaseRad }) => phaseRad.data.slice());
  const [real, imaginary] = range(2).map(() => new Float32Array(mask.data.length));
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, voxel++) {
        const block = mask.data[voxel] ? blocks.at(i, j, k) : -1;
        if (block < 0) continue;
        let fit = isSteep[block]
          ? common.bestAt(voxel, fieldsHz[block], swapHz)
          : common.at(voxel, fieldsHz[block]);
        for (const other of faster) {
          if (!(other.at(voxel, fit.fieldHz, 0).explained > fit.explained)) break;
          fit = other.at(voxel, fit.fieldHz);
        }
        if (!Number.isFinite(fit.fraction[0])) continue;
        real[voxel] = Math.max(-1, Math.min(2, fit.fraction[0]));
        imaginary[voxel] = Math.max(-1, Math.min(1, fit.fraction[1]));
        for (let n = 0; n < phases.length; n++) phases[n][voxel] = wrap(phases[n][voxel] - fit.mixtureRad(n));
      }
    }
  }

  const [nearReal, nearImaginary] = [real, imaginary].map(
    (part) => gaussianFilter(onGrid(mask, part), [1.5, 1.5, 1]).data,
  );
  for (let voxel = 0; voxel < real.length; voxel++) {
    const isWater =
      nearReal[voxel] ** 2 + nearImaginary[voxel] ** 2 < WATER_FRACTION ** 2 && real[voxel] < 0.3;
    if (isWater) echoes.forEach(({ phaseRad }, n) => (phases[n][voxel] = phaseRad.data[voxel]));
  }
  return {
    echoes: echoes.map((echo, n) => ({ ...echo, phaseRad: onGrid(mask, phases[n]) })),
    fatFraction: mapVolume(mask, (inside, voxel) => (inside ? Math.max(0, Math.min(1, real[voxel])) : NaN)),
  };
}
