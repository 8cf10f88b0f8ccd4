import type { GradientAxes } from '../coils/gradient-system.ts';
import { dot, type Vec3 } from '../image/affine.ts';
import { extent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { range } from '../lists.ts';
import type { WithNotices } from '../notice.ts';
import { lineThrough } from '../shim/realtime/regression.ts';
import type { Respiration } from '../shim/realtime/respiration.ts';
import type { Trace } from '../shim/realtime/trace.ts';
import type { SeriesPrediction } from '../shim/realtime/variation.ts';
import { colourLimitHz } from './display.ts';
import { BLUE_WHITE_RED, drawMaps, WHITE_TO_RED } from './figures/maps.ts';
import { label } from './figures/picture.ts';
import { drawPlots, type Plot } from './figures/plots.ts';
import type { Typeface } from './figures/typeface.ts';

type Fit = Omit<Respiration, keyof WithNotices> & { readonly trace: Trace };

/** How the field follows the breath, for the page and for the figures alike. */
export function respirationPlots(fit: Fit): { trace: Plot; response: Plot; search?: Plot } {
  const { trace, timesMs, pressures, meanFieldsHz, offsetSearch } = fit;
  const firstMs = extent(timesMs.flat()).min;
  const seconds = (times: readonly number[]): number[] => times.map((timeMs) => (timeMs - firstMs) / 1000);
  // Each slice has a static field of its own, which is taken out so that all can share one line.
  const slices = range(pressures.length).filter((slice) => meanFieldsHz[slice].every(Number.isFinite));
  const swingsHz = slices.flatMap((slice) => {
    const { slope, intercept } = lineThrough(pressures[slice], meanFieldsHz[slice]);
    return meanFieldsHz[slice].map((hz) => hz - intercept - slope * fit.meanPressure);
  });
  const met = slices.flatMap((slice) => pressures[slice]);
  const { slope, intercept, rSquared } = lineThrough(met, swingsHz);
  const ends = Object.values(extent(met));
  return {
    trace: {
      yTitle: 'Pressure, with each acquisition marked',
      xTitle: 'Time (s)',
      curves: [
        { name: 'log', x: seconds(trace.timesMs), y: trace.pressures, style: 'line' },
        { name: 'slices', x: seconds(timesMs.flat()), y: pressures.flat(), style: 'dots' },
      ],
    },
    response: {
      yTitle: `Mean field (Hz), R² ${rSquared.toFixed(2)}`,
      xTitle: 'Pressure',
      curves: [
        { name: 'fit', x: ends, y: ends.map((pressure) => intercept + slope * pressure), style: 'line' },
        { name: 'slices', x: met, y: swingsHz, style: 'dots' },
      ],
    },
    search: offsetSearch && {
      yTitle: `R² by clock offset, best at ${label(offsetSearch.bestMs)} ms`,
      xTitle: 'Offset (ms)',
      curves: [
        { name: 'search', x: offsetSearch.offsetsMs, y: offsetSearch.rSquared, style: 'line' },
        {
          name: 'in use',
          x: [fit.offsetMs],
          y: [offsetSearch.rSquared.at(offsetSearch.offsetsMs.findIndex((ms) => ms >= fit.offsetMs)) ?? 0],
          style: 'dots',
        },
      ],
    },
  };
}

/** @param mask on the maps' grid; by default, wherever the field was measured */
export function respirationFigures(
  fit: Fit,
  mask: Volume | undefined,
  typeface: Typeface,
): [string, Uint8Array][] {
  const { trace, response, search } = respirationPlots(fit);
  const shown = mask ?? mapVolume(fit.staticHz, (hz) => Number(Number.isFinite(hz)));
  const mapFigure = (title: string, caption: string, map: Volume): Uint8Array => {
    const limitHz = colourLimitHz(map, shown);
    const scale = { low: -limitHz, high: limitHz, unit: 'Hz', stops: BLUE_WHITE_RED };
    return drawMaps({ title, panels: [{ title: 'As scanned', caption, map }], mask: shown, scale }, typeface);
  };
  const swingHz = mapVolume(fit.hzPerUnit, (slope) => slope * fit.rmsPressure);
  const figures: [string, Uint8Array][] = [
    ['fig_rt_pressure_and_field.png', drawPlots('The field and the breath', [trace, response], typeface)],
    [
      'fig_rt_static.png',
      mapFigure('Static field', `at a pressure of ${label(fit.meanPressure)}`, fit.staticHz),
    ],
    [
      'fig_rt_riro.png',
      mapFigure('Respiratory field', `for a swing of ${label(fit.rmsPressure)}, the pressure's RMS`, swingHz),
    ],
  ];
  return search
    ? [...figures, ['fig_rt_pmu_offset_scan.png', drawPlots('Clock offset', [search], typeface)]]
    : figures;
}

export function variationFigure(
  { unshimmed, realtime }: SeriesPrediction,
  mask: Volume,
  typeface: Typeface,
): Uint8Array {
  const panels = Object.entries({
    'Unshimmed, or with a static shim': unshimmed,
    'Real time (predicted)': realtime,
  }).map(([title, { sdHz, meanSdHz }]) => ({ title, caption: `mean ${meanSdHz.toFixed(2)} Hz`, map: sdHz }));
  const scale = { low: 0, high: colourLimitHz(unshimmed.sdHz, mask), unit: 'Hz', stops: WHITE_TO_RED };
  return drawMaps({ title: 'Standard deviation over time', panels, mask, scale }, typeface);
}

export function gradientFigure(
  shim: {
    readonly staticGradients: readonly Vec3[];
    readonly gradientsPerUnit: readonly Vec3[];
    readonly rmsPressure: number;
  },
  axes: GradientAxes,
  typeface: Typeface,
): Uint8Array {
  const plotOf = (yTitle: string, gradients: readonly Vec3[], factor: number): Plot => ({
    yTitle,
    xTitle: 'Slice',
    curves: (['frequency', 'phase', 'slice'] as const).map((name) => ({
      name,
      x: range(gradients.length),
      y: gradients.map((gradient) => factor * dot(gradient, axes[name])),
    })),
  });
  const plots = [
    plotOf('Static (mT/m)', shim.staticGradients, 1),
    plotOf("Respiratory, at the pressure's RMS (mT/m)", shim.gradientsPerUnit, shim.rmsPressure),
  ];
  return drawPlots('Correcting gradients', plots, typeface);
}
