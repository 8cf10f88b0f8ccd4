import { InputError } from '../errors.ts';
import { quantile, seriesExtent } from '../image/statistics.ts';
import { type BinaryMask, mapVolume, maskWhere, type Volume } from '../image/volume.ts';
import { commandWording, type Notice, notice, withoutRepeats } from '../notice.ts';
import { BIPOLAR_CORRECTED, withoutReadoutPhase } from './bipolar.ts';
import { type Echo, type EchoFit, fitEchoes } from './echo-fit.ts';
import { separateFat, type WaterFatOptions } from './fat/separate.ts';
import { phaseDifference } from './phase-difference.ts';
import { TURN } from './phase.ts';
import { noiseOf, type Quality, qualityOf } from './quality.ts';
import { smoothMap } from './smooth.ts';
import { onlyWithin, type UnwrapOptions, unwrapPhase } from './unwrappers.ts';

/** One time point of a field-mapping scan. Phase grows with off-resonance. */
export type FieldSource =
  | {
      readonly kind: 'phaseDifference';
      readonly phaseRad: Volume;
      readonly magnitude: Volume;
      readonly deltaTeS: number;
      /** It lies within ±π only because it holds no wraps, and is taken as it is. */
      readonly isUnwrapped?: boolean;
    }
  | { readonly kind: 'multiEcho'; readonly echoes: readonly Echo[] };

export interface FieldMapOptions extends UnwrapOptions {
  /** Voxels at or below this fraction of the magnitude's range are not measured. By default 0.05. */
  readonly threshold?: number;
  /** In place of the threshold: one mask on the phase's grid, or one for each time point. */
  readonly masks?: readonly BinaryMask[];
  /** `auto`, the default, corrects for a bipolar readout where four echoes or more clearly show one. */
  readonly readout?: 'auto' | 'monopolar' | 'bipolar';
  /** Separates water and fat, which takes three echoes or more. By default, fat is taken for field. */
  readonly waterFat?: WaterFatOptions;
  /** Of a Gaussian filter on the finished map. */
  readonly sigmaVoxels?: number;
}

export interface MeasuredField extends Quality {
  /** The off-resonance. A voxel that was not measured holds NaN, never 0. */
  readonly fieldHz: Volume;
  /** Fat's share of the protons, from 0 to 1, if fat was separated. */
  readonly fatFraction?: Volume;
  readonly codedNotices: readonly Notice[];
  /** The same as sentences: what other results call `warnings`. */
  readonly notices: readonly string[];
}

/** A median residual above this is worth explaining. Noise alone gives it at a signal-to-noise ratio of 10. */
const NOTABLE_RESIDUAL_RAD = 0.08;

/** A phase difference is the second of two echoes, where the first has no phase. */
export function echoesOf(source: FieldSource): readonly Echo[] {
  if (source.kind === 'multiEcho') return source.echoes;
  const { phaseRad, magnitude, deltaTeS } = source;
  return [
    { timeS: 0, phaseRad: mapVolume(phaseRad, () => 0), magnitude },
    { timeS: deltaTeS, phaseRad, magnitude },
  ];
}

/** The magnitude at a fraction of the whole series' range. */
export function plainThreshold(magnitudes: readonly Volume[], fraction = 0.05): number {
  const { min, max } = seriesExtent(magnitudes);
  return min < max ? min + fraction * (max - min) : 0;
}

/** For each time point, the voxels above a fraction of the whole series' range, by default 0.05. Of an even magnitude, all. */
export function signalMasks(magnitudes: readonly Volume[], threshold?: number): BinaryMask[] {
  const floor = plainThreshold(magnitudes, threshold);
  return magnitudes.map((magnitude) => maskWhere(magnitude, (value) => value > floor));
}

/** The field at each time point: unwrapped in space over the first echo spacing, then along the echoes in time. */
export async function computeFieldMaps(
  timePoints: readonly FieldSource[],
  options: FieldMapOptions = {},
): Promise<MeasuredField[]> {
  const series = timePoints.map(echoesOf);
  if (options.readout === 'bipolar' && series[0].length < 3)
    throw new InputError(
      'It takes three echoes to tell a bipolar readout from the field, and there are two. Acquire more, or a monopolar scan.',
    );
  const masks =
    options.masks ??
    signalMasks(
      series.map(([first]) => first.magnitude),
      options.threshold,
    );
  const frames: MeasuredField[] = [];
  for (const [frame, echoes] of series.entries()) {
    const source = timePoints[frame];
    const mask = masks[Math.min(frame, masks.length - 1)];
    const isUnwrapped = source.kind === 'phaseDifference' && source.isUnwrapped;
    frames.push(await measureWithoutFat(echoes, mask, { ...options, isUnwrapped }, frames.at(-1)));
  }
  const { sigmaVoxels, bySlice } = options;
  return sigmaVoxels
    ? frames.map((frame) => ({ ...frame, fieldHz: smoothMap(frame.fieldHz, sigmaVoxels, bySlice) }))
    : frames;
}

async function measureWithoutFat(
  echoes: readonly Echo[],
  mask: BinaryMask,
  options: Parameters<typeof measure>[2],
  previous?: MeasuredField,
): Promise<MeasuredField> {
  const { waterFat, readout } = options;
  // The first frame decides for all, since a change of method would pass for a change of the field.
  const isForced = previous ? previous.fatFraction !== undefined : waterFat?.isForced;
  const water =
    waterFat && (isForced || !previous) && separateFat(echoes, mask, { ...waterFat, isForced, readout });
  if (!water) return measure(echoes, mask, options, previous?.fieldHz);
  // A bipolar readout's phase has gone with fat's, but for what no plane fits.
  const rest = { ...options, readout: readout === 'bipolar' ? undefined : readout };
  const measured = await measure(water.echoes, mask, rest, previous?.fieldHz);
  const notices = withoutRepeats([...water.notices, ...measured.codedNotices]);
  return {
    ...measured,
    fatFraction: water.fatFraction,
    codedNotices: notices,
    notices: notices.map(commandWording),
  };
}

async function measure(
  echoes: readonly Echo[],
  mask: BinaryMask,
  options: FieldMapOptions & { readonly isUnwrapped?: boolean },
  previousHz?: Volume,
): Promise<MeasuredField> {
  const deltaTeS = echoes[1].timeS - echoes[0].timeS;
  const previousRad = previousHz && mapVolume(previousHz, (hz) => TURN * hz * deltaTeS);
  const stepOf = ([from, to]: readonly Echo[], likeRad?: Volume): Promise<Volume> => {
    const phaseRad = phaseDifference(from.phaseRad, to.phaseRad);
    if (options.isUnwrapped) return Promise.resolve(onlyWithin(phaseRad, mask));
    return unwrapPhase({ phaseRad, magnitude: from.magnitude, mask }, options, likeRad);
  };
  const fitOf = async (
    used: readonly Echo[],
  ): Promise<EchoFit & Quality & { stepRad: Volume; typicalRad: number }> => {
    const step = {
      phaseRad: await stepOf(used, previousRad),
      magnitudes: [used[0].magnitude, used[1].magnitude] as const,
      deltaTeS,
    };
    const noise = noiseOf(step);
    const fit = fitEchoes(used, step.phaseRad, noise);
    const typicalRad = used.length > 2 ? quantile(fit.residualRad.data, 0.5) : 0;
    return { ...fit, ...qualityOf(fit, step, noise), stepRad: step.phaseRad, typicalRad };
  };

  const { readout = 'auto' } = options;
  const notices: Notice[] = [];
  let fit = await fitOf(echoes);
  if (readout === 'bipolar' || (readout === 'auto' && fit.typicalRad > NOTABLE_RESIDUAL_RAD)) {
    const corrected = await fitOf(withoutReadoutPhase(echoes, [fit.stepRad, await stepOf(echoes.slice(1))]));
    const looksBipolar = corrected.typicalRad < 0.6 * fit.typicalRad;
    // With three echoes the correction would also explain away any other smooth departure from a line.
    if (readout === 'bipolar' || (looksBipolar && echoes.length > 3)) fit = corrected;
    if (readout === 'auto' && looksBipolar)
      notices.push(
        fit === corrected
          ? BIPOLAR_CORRECTED
          : notice(
              'bipolar-suspected',
              'The three echoes do not lie on a line. If the readout was bipolar, the map is wrong until you say so.',
            ),
      );
  }
  const { fieldHz, noiseHz, residualRad } = fit;
  const unreliable = previousHz
    ? mapVolume(fit.unreliable, (mark, voxel) =>
        Math.abs(fieldHz.data[voxel] - previousHz.data[voxel]) > 0.5 / deltaTeS ? 1 : mark,
      )
    : fit.unreliable;
  return {
    fieldHz,
    noiseHz,
    residualRad,
    unreliable,
    codedNotices: notices,
    notices: notices.map(commandWording),
  };
}
