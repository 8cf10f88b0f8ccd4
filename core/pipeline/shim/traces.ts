import { InputError } from '../../errors.ts';
import { sameGrid, type Volume } from '../../image/volume.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { range } from '../../lists.ts';
import { drawPlots } from '../../report/figures/plots.ts';
import { fieldStatistics } from '../../shim/metrics.ts';
import type { RealtimeOutcome, ShimOutcome } from './outcome.ts';

/** The RMS in the static mask at each time point, in Hz. */
export type ShimTraces = Readonly<Record<'unshimmed' | 'static' | 'realtime', readonly number[]>>;

/** @param framesHz the field maps that the shim was fitted to */
export function shimTraces(
  framesHz: readonly Volume[],
  { mask, predictedHz, realtime: { staticHz, series } }: ShimOutcome & { readonly realtime: RealtimeOutcome },
): ShimTraces {
  if (framesHz.length !== series.frames.length || !framesHz.every((frame) => sameGrid(frame, mask)))
    throw new InputError(
      'These are not the field maps that the shim was fitted to. Give those of its request.',
    );
  const rms = (hz: Float32Array): number => fieldStatistics(hz, mask.data).rmseHz;
  return {
    unshimmed: framesHz.map(({ data }) => rms(data)),
    static: framesHz.map(({ data }) =>
      rms(data.map((hz, voxel) => hz + predictedHz.data[voxel] - staticHz.data[voxel])),
    ),
    realtime: series.frames.map(({ data }) => rms(data)),
  };
}

/** As a PNG. */
export function shimTracesFigure(traces: ShimTraces): Uint8Array {
  const named = { Unshimmed: traces.unshimmed, Static: traces.static, 'Real time': traces.realtime };
  const curves = Object.entries(named).map(([name, y]) => ({ name, x: range(y.length), y }));
  const plot = { yTitle: 'RMS in the mask (Hz)', xTitle: 'Time point', curves };
  return drawPlots('Off-resonance over time', [plot], figureTypeface());
}
