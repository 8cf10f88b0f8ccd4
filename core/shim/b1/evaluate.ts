/** The field and the SAR of weights that come from elsewhere. */
import { InputError } from '../../errors.ts';
import type { SarModel } from '../../formats/sar-file.ts';
import type { Volume } from '../../image/volume.ts';
import { counted } from '../../lists.ts';
import { type ChannelWeight, formOf, fromPolar, type Weights } from './forms.ts';
import { type B1Maps, combine, magnitudeOf } from './samples.ts';
import { largestOf } from './sar.ts';

function checked(weights: readonly ChannelWeight[], count: number, what: string): Weights {
  const parts = fromPolar(weights);
  if (weights.length === count && parts.every(Number.isFinite)) return parts;
  throw new InputError(`${what} has ${counted(count, 'channel')}. Give a magnitude and a phaseDeg for each.`);
}

/** |Σ map·weight|, in nT/V. */
export function combinedB1(maps: B1Maps, weights: readonly ChannelWeight[]): Volume {
  return magnitudeOf(combine(maps, checked(weights, maps.real.length, 'The B1+ map')));
}

/** The largest Re(wᴴ·Zᵀ·w) over all matrices, whatever their type. See docs/b1.md. */
export function peakSar(
  { name, channelCount, matrices }: SarModel,
  weights: readonly ChannelWeight[],
): number {
  const forms = matrices.map((matrix) => formOf(matrix, true));
  return largestOf(forms, checked(weights, channelCount, name)).value;
}
