import { InputError } from '../../errors.ts';
import { checkSameGrid } from '../../image/same-grid.ts';
import { isEmpty, mapVolume, type Volume, type VoxelData } from '../../image/volume.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { colourLimitHz } from '../../report/display.ts';
import { BLUE_WHITE_RED, drawMaps } from '../../report/figures/maps.ts';
import { statisticsCaption } from '../../report/shim-figures.ts';
import { fieldStatistics } from '../../shim/metrics.ts';

/** A PNG of field maps side by side under their titles, within a mask, on one colour scale that holds them all. */
export function fieldMapFigure(
  mapsHz: Readonly<Record<string, Volume>>,
  within: Volume<VoxelData>,
): Uint8Array {
  const mask = mapVolume(within, (weight) => weight);
  const panels = Object.entries(mapsHz).map(([title, map]) => {
    checkSameGrid(map, mask, `The map "${title}" and the mask`);
    return { title, map, caption: statisticsCaption(fieldStatistics(map.data, mask.data)) };
  });
  if (panels.length === 0 || isEmpty(mask))
    throw new InputError('There is nothing to draw. Give a map, and a mask that is not empty.');
  const limitHz = Math.max(...panels.map(({ map }) => colourLimitHz(map, mask)));
  const scale = { low: -limitHz, high: limitHz, unit: 'Hz', stops: BLUE_WHITE_RED };
  return drawMaps({ title: 'Off-resonance', panels, mask, scale }, figureTypeface());
}
