/** The figures that say what a shim means for the scan, the one that matters most first. Every front end shows the same. */
import type { OwnMeasure } from '../shim/own-measure.ts';
import type { SignalLoss } from '../shim/signal-loss.ts';
import type { StaticShim } from '../shim/static.ts';

interface Displaced {
  readonly rmsMm: number;
}

export interface PurposeShim extends Pick<StaticShim, 'line' | 'surroundings' | 'ownMeasure'> {
  readonly signalLoss?: SignalLoss;
  readonly distortion?: { readonly before: Displaced; readonly after: Displaced };
}

export interface PurposeFigure extends OwnMeasure {
  readonly decimals: number;
  /** It is worth knowing, but is not what the shim is for. */
  readonly isAside?: boolean;
}

export function purposeFigures({
  line,
  surroundings,
  ownMeasure,
  signalLoss,
  distortion,
}: PurposeShim): PurposeFigure[] {
  const figure = <Side>(
    name: string,
    unit: string,
    sides: Record<'before' | 'after', Side> | undefined,
    of: (side: Side) => number,
    decimals = 1,
  ): PurposeFigure[] =>
    sides ? [{ name, unit, before: of(sides.before), after: of(sides.after), decimals }] : [];
  const band = ownMeasure?.bandHz ? ownMeasure : undefined;
  return [
    ...figure(`Beyond ±${band?.bandHz} Hz`, '%', band, Number, 2),
    ...figure('Line width', 'Hz', line?.widthHz, Number).map((one) => ({
      ...one,
      isAside: !line?.isCompact,
    })),
    ...figure('Mean signal loss', '%', signalLoss, ({ mean }) => 100 * mean, 2),
    ...figure('Loss over 20 %', 'voxels', signalLoss, ({ darkVoxels }) => darkVoxels, 0),
    ...figure('RMS displacement', 'mm', distortion, ({ rmsMm }) => rmsMm, 2),
    ...figure(`RMS in ${surroundings?.name}`, 'Hz', surroundings, ({ rmseHz }) => rmseHz).map((one) => ({
      ...one,
      isAside: true,
    })),
  ];
}
