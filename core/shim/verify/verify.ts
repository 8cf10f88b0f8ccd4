/** Whether a shim did what was predicted. See docs/verifying.md. */
import { idealScanner } from '../../coils/ideal.ts';
import { InputError } from '../../errors.ts';
import { mapVolume, positionsOf, type Volume } from '../../image/volume.ts';
import { inWords, range, sum } from '../../lists.ts';
import { type Notice, noticeIf, type WithNotices, withNotices } from '../../notice.ts';
import { type FieldStatistics, fieldStatistics } from '../metrics.ts';
import { type AskedChannel, type ChannelCheck, GAIN_TOLERANCE, judgeChannels } from './channels.ts';
import { robustLine } from './line.ts';
import { type Motion, onGridOf, regressChange } from './regression.ts';
import { isLargeMove, type Verdict, verdictOn } from './verdict.ts';

export interface VerificationInputs {
  /** These three are on one grid, with NaN where there is no value. */
  readonly beforeHz: Volume;
  readonly predictedHz: Volume;
  readonly mask: Volume;
  /** On any grid. */
  readonly measuredHz: Volume;
  /** With these, each channel gets a verdict of its own. */
  readonly channels?: {
    readonly asked: readonly AskedChannel[];
    /** Each one's Hz per unit at some voxels of the first map. */
    readonly fieldsAt: (voxels: Int32Array) => Float64Array[];
  };
}

export interface Verification extends WithNotices {
  /** The slope of the measured change on the predicted one, with an offset and the subject's motion fitted too. */
  readonly gain: number;
  readonly offsetHz: number;
  readonly r2: number;
  readonly verdict: Verdict;
  readonly advice: string;
  readonly channels: readonly ChannelCheck[];
  readonly motion: Motion;
  readonly statistics: Readonly<Record<'before' | 'predicted' | 'measured', FieldStatistics>>;
  /** On the first map's grid. The difference is measured less predicted. */
  readonly measuredHz: Volume;
  readonly differenceHz: Volume;
  /** A sample of the voxels, for a plot. */
  readonly changesHz: { readonly predicted: readonly number[]; readonly measured: readonly number[] };
}

/** A voxel that is this far from the prediction, and from most others, is off by a wrap in one of the maps. */
const WRAPPED_HZ = 80;

export function verifyShim({ beforeHz, predictedHz, mask, ...given }: VerificationInputs): Verification {
  const measuredHz = onGridOf(given.measuredHz, beforeHz);
  const differenceHz = mapVolume(measuredHz, (hz, voxel) => hz - predictedHz.data[voxel]);
  const weights = mask.data.map((weight, voxel) =>
    Number.isFinite(differenceHz.data[voxel] + beforeHz.data[voxel]) ? weight : 0,
  );
  const share = sum(weights) / sum(mask.data);
  if (!(share > 0.2))
    throw new InputError(
      `The new field map covers ${Math.round(100 * share)} % of the shimmed region. Acquire it with the first one's slices.`,
    );

  const harmonicsAt = (voxels: Int32Array): Float64Array[] =>
    idealScanner('generic', [0, 1, 2]).fieldsAt(positionsOf(beforeHz, voxels));
  const regression = regressChange(
    { beforeHz, expectedHz: predictedHz, measuredHz },
    given.channels?.fieldsAt ?? harmonicsAt,
  );
  const { motion, motionHz } = regression;
  const channels = judgeChannels(given.channels?.asked ?? [], regression);
  const stillHz = measuredHz.data.map((hz, voxel) => hz - motionHz.data[voxel]);
  const [x, y] = [predictedHz.data, stillHz].map((data) =>
    data.map((hz, voxel) => hz - beforeHz.data[voxel]),
  );
  const line = robustLine(x, y, weights);

  const unwrapped = weights.map((weight, voxel) =>
    Math.abs(y[voxel] - line.offsetHz - line.gain * x[voxel]) > WRAPPED_HZ ? 0 : weight,
  );
  // Wraps in a few voxels are the maps' fault. In many, the field is not what it should be.
  const judged = sum(unwrapped) > 0.97 * sum(weights) ? unwrapped : weights;
  const [before, predicted, measured] = [beforeHz.data, predictedHz.data, stillHz].map((data) =>
    fieldStatistics(data, judged),
  );
  const strayHz = measured.meanHz - predicted.meanHz;
  const [verdict, advice] = verdictOn({
    line,
    channels,
    motion,
    strayHz,
    rmsHz: { before: before.rmseHz, predicted: predicted.rmseHz, measured: measured.rmseHz },
  });

  const voxels = range(weights.length).filter((voxel) => weights[voxel] > 0);
  const sample = voxels.filter((_, n) => n % Math.ceil(voxels.length / 400) === 0);
  const statisticsOf = ({ data }: Volume): FieldStatistics => fieldStatistics(data, weights);
  return {
    gain: line.gain,
    offsetHz: line.offsetHz,
    r2: line.r2,
    verdict,
    advice,
    channels,
    motion,
    statistics: {
      before: statisticsOf(beforeHz),
      predicted: statisticsOf(predictedHz),
      measured: statisticsOf(measuredHz),
    },
    measuredHz,
    differenceHz,
    changesHz: { predicted: sample.map((voxel) => x[voxel]), measured: sample.map((voxel) => y[voxel]) },
    ...withNotices(
      noticeIf(
        share < 0.8,
        'rescan-partial',
        `Only ${Math.round(100 * share)} % of the shimmed region was measured again.`,
      ),
      checkMotion(motion),
      noticeIf(
        verdict === 'confirmed' && line.r2 < 0.8,
        'rescan-unexplained',
        `The prediction explains only ${Math.round(100 * line.r2)} % of the change. Look at the difference map.`,
      ),
      noticeIf(
        Math.abs(line.gain - 1) <= GAIN_TOLERANCE && Math.abs(strayHz) > 10,
        'rescan-frequency-off',
        `The mean field is ${strayHz.toFixed(0)} Hz from the predicted one. Check f0.`,
      ),
      checkHeaderAgrees(channels),
    ),
  };
}

function checkMotion(motion: Motion): Notice[] {
  const turn = motion.turnDeg >= 1 ? `, and turned by ${motion.turnDeg.toFixed(0)}° or more` : '';
  return noticeIf(
    isLargeMove(motion),
    'rescan-moved',
    `The person has moved by about ${motion.shiftMm.toFixed(0)} mm${turn}. The mask and the shim belong to the old position.`,
  );
}

/** A slip too small for the field to show is still worth mending. */
function checkHeaderAgrees(channels: readonly ChannelCheck[]): Notice[] {
  const slipped = channels.filter(
    ({ verdict, asked, recorded = asked, measuredError }) =>
      verdict !== 'wrong' && Math.abs(recorded - asked) > 1.5 * (measuredError ?? Infinity),
  );
  return noticeIf(
    slipped.length > 0,
    'rescan-header-differs',
    `The new scan records other changes of ${inWords(
      slipped.map(({ name }) => name),
      9,
    )} than were asked, though the field does not show that.`,
  );
}
