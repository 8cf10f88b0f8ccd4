/** Whether a shim did what was predicted. See docs/console.md. */
import { InputError } from '../errors.ts';
import { resample } from '../image/resample.ts';
import { mapVolume, sameGrid, type Volume } from '../image/volume.ts';
import { range, sum } from '../lists.ts';
import { noticeIf, type WithNotices, withNotices } from '../notice.ts';
import { type FieldStatistics, fieldStatistics } from './metrics.ts';

export type Verdict = 'confirmed' | 'wrong-sign' | 'calibration' | 'inconclusive';

export interface VerificationInputs {
  /** These three are on one grid, with NaN where there is no value. */
  readonly beforeHz: Volume;
  readonly predictedHz: Volume;
  readonly mask: Volume;
  /** On any grid. */
  readonly measuredHz: Volume;
}

export interface Verification extends WithNotices {
  /** The slope of the measured change on the predicted one. An offset is fitted too, since a scanner may set its frequency anew. */
  readonly gain: number;
  readonly offsetHz: number;
  readonly r2: number;
  readonly verdict: Verdict;
  readonly advice: string;
  readonly statistics: Readonly<Record<'before' | 'predicted' | 'measured', FieldStatistics>>;
  /** On the first map's grid. The difference is measured less predicted. */
  readonly measuredHz: Volume;
  readonly differenceHz: Volume;
  /** A sample of the voxels, for a plot. */
  readonly changesHz: { readonly predicted: readonly number[]; readonly measured: readonly number[] };
}

/** A change with a smaller SD is within what two maps of a person differ by anyway. */
const LEAST_CHANGE_HZ = 2;
const GAIN_TOLERANCE = 0.15;
/** Below this, most of the measured change is not the shim's. */
export const POOR_R2 = 0.5;

export function verifyShim({ beforeHz, predictedHz, mask, ...given }: VerificationInputs): Verification {
  const measuredHz = onGridOf(given.measuredHz, beforeHz);
  const [x, y] = [predictedHz, measuredHz].map(({ data }) =>
    data.map((hz, voxel) => hz - beforeHz.data[voxel]),
  );
  const weights = mask.data.map((weight, voxel) => (Number.isFinite(x[voxel] + y[voxel]) ? weight : 0));
  const share = sum(weights) / sum(mask.data);
  if (!(share > 0.2))
    throw new InputError(
      `The new field map covers ${Math.round(100 * share)} % of the shimmed region. Acquire it with the first one's slices.`,
    );

  const line = robustLine(x, y, weights);
  const voxels = range(weights.length).filter((voxel) => weights[voxel] > 0);
  const sample = voxels.filter((_, n) => n % Math.ceil(voxels.length / 400) === 0);
  const statisticsOf = ({ data }: Volume): FieldStatistics => fieldStatistics(data, weights);
  const statistics = {
    before: statisticsOf(beforeHz),
    predicted: statisticsOf(predictedHz),
    measured: statisticsOf(measuredHz),
  };
  const strayHz = statistics.measured.meanHz - statistics.predicted.meanHz;
  const [verdict, advice] = verdictOn(line);
  return {
    gain: line.gain,
    offsetHz: line.offsetHz,
    r2: line.r2,
    verdict,
    advice,
    statistics,
    measuredHz,
    differenceHz: mapVolume(measuredHz, (hz, voxel) => hz - predictedHz.data[voxel]),
    changesHz: { predicted: sample.map((voxel) => x[voxel]), measured: sample.map((voxel) => y[voxel]) },
    ...withNotices(
      noticeIf(
        share < 0.8,
        'rescan-partial',
        `Only ${Math.round(100 * share)} % of the shimmed region was measured again.`,
      ),
      noticeIf(
        verdict === 'confirmed' && line.r2 < 0.9,
        'rescan-unexplained',
        `The prediction explains only ${Math.round(100 * line.r2)} % of the change. One channel may be wrong, or the person moved: look at the difference map.`,
      ),
      noticeIf(
        verdict === 'confirmed' && Math.abs(strayHz) > 10,
        'rescan-frequency-off',
        `The mean field is ${strayHz.toFixed(0)} Hz from the predicted one. Check f0.`,
      ),
    ),
  };
}

/** NaN beyond the map, and next to any voxel that it lacks. */
function onGridOf(fieldHz: Volume, grid: Volume): Volume {
  if (sameGrid(fieldHz, grid)) return fieldHz;
  const [known, filled] = [Number.isFinite, (hz: number) => hz || 0].map((of) =>
    resample(
      mapVolume(fieldHz, (hz) => Number(of(hz))),
      grid,
      'linear',
    ),
  );
  return mapVolume(filled, (hz, voxel) => (known.data[voxel] > 0.999 ? hz : NaN));
}

interface Line extends Pick<Verification, 'gain' | 'offsetHz' | 'r2'> {
  readonly changeHz: number;
  readonly scatterHz: number;
}

/** Least squares, and then again without the voxels that lie far from it, such as those that are off by a wrap. */
function robustLine(x: Float32Array, y: Float32Array, all: Float32Array): Line {
  const fit = (weights: Float32Array): Line => {
    const [ofX, ofY] = [x, y].map((values) => fieldStatistics(values, weights));
    const covariance = fieldStatistics(
      x.map((hz, voxel) => (hz - ofX.meanHz) * (y[voxel] - ofY.meanHz)),
      weights,
    ).meanHz;
    const gain = ofX.stdHz > 1e-3 ? covariance / ofX.stdHz ** 2 : 0;
    const r2 = Math.min(1, (gain * covariance) / ofY.stdHz ** 2) || 0;
    return {
      gain,
      offsetHz: ofY.meanHz - gain * ofX.meanHz,
      r2,
      changeHz: ofX.stdHz,
      scatterHz: ofY.stdHz * Math.sqrt(1 - r2),
    };
  };
  const { gain, offsetHz, scatterHz } = fit(all);
  return fit(
    all.map((weight, voxel) =>
      Math.abs(y[voxel] - offsetHz - gain * x[voxel]) > 5 * scatterHz + 1 ? 0 : weight,
    ),
  );
}

function verdictOn({ gain, r2, changeHz, scatterHz }: Line): [Verdict, string] {
  if (changeHz < Math.max(LEAST_CHANGE_HZ, scatterHz / 2))
    return [
      'inconclusive',
      `The predicted change, ${changeHz.toFixed(1)} Hz SD, is too small to judge${changeHz < LEAST_CHANGE_HZ ? '' : ` beside the ${scatterHz.toFixed(1)} Hz by which the maps differ otherwise`}.`,
    ];
  if (Math.abs(gain - 1) <= GAIN_TOLERANCE) return ['confirmed', 'The field changed as predicted.'];
  if (Math.abs(gain + 1) <= GAIN_TOLERANCE)
    return [
      'wrong-sign',
      "The field changed the opposite way. Restore the old values, and check the signs in the scanner's profile.",
    ];
  if (Math.abs(gain) < GAIN_TOLERANCE && scatterHz < changeHz / 2)
    return [
      'calibration',
      'The field hardly changed. Check that the values were applied; if they were, calibrate the scanner.',
    ];
  return [
    'calibration',
    r2 < POOR_R2
      ? 'The field changed in another way than predicted. Check that this is the same person, unmoved, and the values that were typed; only then calibrate.'
      : `The field changed ${gain.toFixed(2)} times as much as predicted. Check the values that were typed, and calibrate the scanner or the coil.`,
  ];
}
