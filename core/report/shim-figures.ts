import { channelIndices } from '../coils/coil.ts';
import { safeFileName } from '../formats/file-names.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { groupBy, range, unique } from '../lists.ts';
import type { Changes } from '../shim/guard.ts';
import type { FieldStatistics } from '../shim/metrics.ts';
import type { SignalLoss } from '../shim/signal-loss.ts';
import type { ShimValues, StaticShim } from '../shim/static.ts';
import { colourLimitHz, roundUp } from './display.ts';
import { BLUE_WHITE_RED, drawMaps, WHITE_TO_RED } from './figures/maps.ts';
import { label } from './figures/picture.ts';
import { drawPlots, type Plot } from './figures/plots.ts';
import type { Typeface } from './figures/typeface.ts';

const GROUP_AXIS = 'Slice group, in time order';

export function statisticsCaption({ meanHz, stdHz, maeHz, rmseHz }: FieldStatistics): string {
  return Object.entries({ SD: stdHz, mean: meanHz, MAE: maeHz, RMS: rmseHz })
    .map(([name, hz]) => `${name} ${label(Number(hz.toFixed(2)), 8)} Hz`)
    .join('     ');
}

export function beforeAndAfterFigure(fieldHz: Volume, shim: StaticShim, typeface: Typeface): Uint8Array {
  const limitHz = colourLimitHz(fieldHz, shim.mask);
  const panels = [
    { title: 'Before', caption: statisticsCaption(shim.before), map: fieldHz },
    { title: 'After (predicted)', caption: statisticsCaption(shim.after), map: shim.predictedHz },
  ];
  const scale = { low: -limitHz, high: limitHz, unit: 'Hz', stops: BLUE_WHITE_RED };
  return drawMaps({ title: 'Off-resonance', panels, mask: shim.mask, scale }, typeface);
}

export function signalLossFigure({ before, after, mask }: SignalLoss, typeface: Typeface): Uint8Array {
  const panels = Object.entries({ Before: before, 'After (predicted)': after }).map(
    ([title, { map, mean, max }]) => ({
      title,
      caption: `mean ${label(100 * mean, 2)} %     largest ${label(100 * max, 2)} %`,
      map: mapVolume(map, (share) => 100 * share),
    }),
  );
  const scale = {
    low: 0,
    high: roundUp(100 * Math.max(0.01, before.max, after.max)),
    unit: '%',
    stops: WHITE_TO_RED,
  };
  return drawMaps({ title: 'Signal lost to through-slice dephasing', panels, mask, scale }, typeface);
}

/** One plot for each unit of each coil, since a frequency and a gradient share no axis. */
export function changesFigure({ coils, changes }: ShimValues, typeface: Typeface): Uint8Array {
  const plots = channelIndices(coils).flatMap((indices, c) => {
    const channels = coils[c].channels.map((channel, j) => ({ ...channel, index: indices[j] }));
    return [...groupBy(channels, ({ unit }) => unit)].map(([unit, members]): Plot => ({
      yTitle: `${coils[c].name}: change (${unit})`,
      xTitle: GROUP_AXIS,
      curves: members.map(({ name, index }) => ({
        name,
        x: range(changes.length),
        y: changes.map((row) => row[index]),
      })),
    }));
  });
  return drawPlots('Shim values', plots, typeface);
}

/** For each custom coil, by file name: what its amplifier delivers, against its limits. `extremes` are drawn as rings. */
export function coilFigures(
  { coils, changes }: ShimValues,
  typeface: Typeface,
  extremes: Changes = [],
): [string, Uint8Array][] {
  return channelIndices(coils).flatMap((indices, c) => {
    const { kind, name, channels } = coils[c];
    if (kind !== 'custom') return [];
    const plot = {
      yTitle: `In use plus change (${channels[0].unit}); the limits are dashed${extremes.length > 0 ? ', and the rings are at pressures 0 and 4095' : ''}`,
      xTitle: GROUP_AXIS,
      curves: channels.map((channel, j) => ({
        name: channel.name,
        x: range(changes.length),
        y: changes.map((row) => (channel.inUse ?? 0) + row[indices[j]]),
        satellites: extremes.map(
          (row, n) => [n % changes.length, (channel.inUse ?? 0) + row[indices[j]]] as const,
        ),
      })),
      limits: unique(channels.flatMap(({ min, max }) => [min ?? [], max ?? []].flat())),
    };
    return [
      [`fig_currents_per_slice_group_coil${c}_${safeFileName(name)}.png`, drawPlots(name, [plot], typeface)],
    ];
  });
}
