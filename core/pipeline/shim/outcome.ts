/** What a shim of scans gives, static or in real time. */
import type { ScannerInfo } from '../../coils/scanner.ts';
import type { EncodingAxes } from '../../formats/nifti-read.ts';
import type { Described } from '../../formats/sidecar.ts';
import type { Grid } from '../../image/volume.ts';
import type { WithNotices } from '../../notice.ts';
import type { Respiration } from '../../shim/realtime/respiration.ts';
import type { RespiratoryShim } from '../../shim/realtime/solve.ts';
import type { Trace } from '../../shim/realtime/trace.ts';
import type { SeriesPrediction } from '../../shim/realtime/variation.ts';
import type { SignalLoss } from '../../shim/signal-loss.ts';
import type { StaticShim } from '../../shim/static.ts';
import type { Distortion } from './epi.ts';

/** The image about to be acquired. Only its geometry and its sidecar matter. */
export interface Target extends Described {
  readonly grid: Grid;
  readonly axes: EncodingAxes;
}

export interface ShimOutcome extends StaticShim {
  readonly scanner?: ScannerInfo;
  /** The map has the opposite sign to the one that Shimming Toolbox makes of GE's phase. */
  readonly isGePhaseInverted?: boolean;
  readonly target: Target;
  /** Present where signal loss is weighted, or the target is a gradient-echo EPI. */
  readonly signalLoss?: SignalLoss;
  /** Present where the target is an EPI that states its phase encoding. */
  readonly distortion?: Distortion;
  /** Indices into all channels of those that took one value for all slices. */
  readonly staticChannels: readonly number[];
  /** Present where the shim follows the breath. The rest then describes its static part. */
  readonly realtime?: RealtimeOutcome;
}

/** What a real-time shim has beyond a static one. */
export interface RealtimeOutcome extends Omit<Respiration, keyof WithNotices> {
  readonly logName: string;
  readonly trace: Trace;
  readonly respiratory: RespiratoryShim;
  readonly series: SeriesPrediction;
  /** The channels of the static fit. */
  readonly staticFit: readonly number[];
}
