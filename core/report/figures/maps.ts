import { axisDirection, vec3, voxelSizeMm } from '../../image/affine.ts';
import { boxAround, type Grid, type Volume } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { type Box, type Colour, label, Picture } from './picture.ts';
import type { Typeface } from './typeface.ts';

export interface ColourScale {
  readonly low: number;
  readonly high: number;
  readonly unit: string;
  /** In even steps from `low` to `high`. */
  readonly stops: readonly Colour[];
}

export interface MapFigure {
  readonly title: string;
  readonly panels: readonly { readonly title: string; readonly caption: string; readonly map: Volume }[];
  readonly mask: Volume;
  readonly scale: ColourScale;
}

/** Dark, so that it cannot be taken for the white of 0 Hz. */
export const OUTSIDE: Colour = [72, 76, 82];

export const BLUE_WHITE_RED: readonly Colour[] = [
  [24, 64, 170],
  [96, 156, 232],
  [255, 255, 255],
  [240, 132, 100],
  [176, 16, 36],
];
export const WHITE_TO_RED: readonly Colour[] = [
  [255, 255, 255],
  [254, 217, 118],
  [240, 100, 50],
  [140, 0, 38],
];

export const DARK_TO_BRIGHT: readonly Colour[] = [
  [50, 20, 100],
  [140, 40, 125],
  [225, 85, 95],
  [252, 165, 90],
  [252, 245, 170],
];

const PANEL = { width: 600, tallest: 760, gap: 50 };
const [LEFT, TOP, BAR] = [34, 112, 150];

function colourOf(value: number, { low, high, stops }: ColourScale): Colour {
  const position = (stops.length - 1) * Math.min(1, Math.max(0, (value - low) / (high - low)));
  const below = stops[Math.floor(position)];
  const above = stops[Math.ceil(position)];
  const share = position - Math.floor(position);
  return [
    below[0] + share * (above[0] - below[0]),
    below[1] + share * (above[1] - below[1]),
    below[2] + share * (above[2] - below[2]),
  ];
}

/** The patient's sides at the low and the high end of an array axis. */
function sidesOf({ affine }: Grid, axis: number): string {
  const direction = axisDirection(affine, axis);
  const row = direction.map(Math.abs).indexOf(Math.max(...direction.map(Math.abs)));
  return (direction[row] > 0 ? ['LR', 'PA', 'IS'] : ['RL', 'AP', 'SI'])[row];
}

/** Maps side by side on one colour scale, each as a montage of its slices. As in the viewer, the patient's right is on the left. */
export function drawMaps({ title, panels, mask, scale }: MapFigure, typeface: Typeface): Uint8Array {
  const { low: first, high } = boxAround(mask, [3, 3, 0]);
  const count = vec3((axis) => high[axis] - first[axis] + 1);
  const rows = Math.floor(Math.sqrt(count[2]));
  const columns = Math.ceil(count[2] / rows);
  const sizeMm = voxelSizeMm(mask.affine);
  const zoom = Math.min(
    PANEL.width / (columns * count[0] * sizeMm[0]),
    PANEL.tallest / (rows * count[1] * sizeMm[1]),
  );
  const [width, height] = [zoom * sizeMm[0], zoom * sizeMm[1]];
  const montage = { width: columns * count[0] * width, height: rows * count[1] * height };
  const stageHeight = Math.max(240, montage.height);
  const [across, up] = [sidesOf(mask, 0), sidesOf(mask, 1)];
  const [isMirrored, isUpended] = ['LP'.includes(across[0]), 'PI'.includes(up[1])];
  const barX = LEFT + panels.length * (PANEL.width + PANEL.gap);
  const picture = new Picture(barX + BAR, TOP + stageHeight + 40, typeface);
  picture.text(LEFT, 24, title, { size: 20 });

  panels.forEach((panel, index) => {
    const middle = LEFT + index * (PANEL.width + PANEL.gap) + PANEL.width / 2;
    const box = { ...montage, x: middle - montage.width / 2, y: TOP };
    picture.text(middle, 56, panel.title, { size: 18, anchor: 0.5 });
    picture.text(middle, 79, panel.caption, { anchor: 0.5 });
    picture.fill(box, OUTSIDE);
    for (const slice of range(count[2])) {
      const left = box.x + (slice % columns) * count[0] * width;
      const top = box.y + Math.floor(slice / columns) * count[1] * height;
      for (let j = 0; j < count[1]; j++) {
        for (let i = 0; i < count[0]; i++) {
          const voxel = first[0] + i + mask.shape[0] * (first[1] + j + mask.shape[1] * (first[2] + slice));
          const value = panel.map.data[voxel];
          if (mask.data[voxel] > 0 && !Number.isNaN(value))
            picture.fill(
              {
                x: left + (isMirrored ? count[0] - 1 - i : i) * width,
                y: top + (isUpended ? j : count[1] - 1 - j) * height,
                width,
                height,
              },
              colourOf(value, scale),
            );
        }
      }
      picture.text(left + 2, top + 8, String(first[2] + slice), { size: 11, colour: [200, 204, 210] });
    }
    const [west, east] = isMirrored ? [...across].reverse() : across;
    const [south, north] = isUpended ? [...up].reverse() : up;
    picture.text(box.x - 10, TOP + box.height / 2, west, { anchor: 0.5 });
    picture.text(box.x + box.width + 10, TOP + box.height / 2, east, { anchor: 0.5 });
    picture.text(middle, TOP - 10, north, { anchor: 0.5 });
    picture.text(middle, TOP + box.height + 11, south, { anchor: 0.5 });
  });
  drawScale(picture, { x: barX - 14, y: TOP, width: 20, height: stageHeight - 50 }, scale);
  return picture.png();
}

function drawScale(picture: Picture, bar: Box, scale: ColourScale): void {
  const { x, y, width, height } = bar;
  const valueAt = (share: number): number => scale.high - share * (scale.high - scale.low);
  picture.fill({ x: x - 1, y: y - 1, width: width + 2, height: height + 2 }, OUTSIDE);
  for (let row = 0; row < Math.round(height); row++)
    picture.fill({ x, y: y + row, width, height: 1 }, colourOf(valueAt(row / height), scale));
  for (const share of [0, 0.25, 0.5, 0.75, 1])
    picture.text(x + width + 7, y + share * height, `${label(valueAt(share))} ${scale.unit}`);
  picture.fill({ x, y: y + height + 30, width, height: width }, OUTSIDE);
  picture.text(x + width + 7, y + height + 40, 'outside the mask');
}
