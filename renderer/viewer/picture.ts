/** Slices as colours: a field over the anatomy, turned as the screen shows them. */
import type { Grid, IndexBox } from '../../electron/contract/index.ts';
import type { ColourScale } from './colours.ts';
import { inPlane, offsetOf, type Plane, voxelSizeMm } from './geometry.ts';
import type { Size } from './layout.ts';

export interface Scene {
  readonly grid: Grid;
  readonly magnitude: Float32Array;
  /** The magnitudes that are drawn black and white. */
  readonly greys: readonly [black: number, white: number];
  readonly field: Float32Array;
  readonly scale: ColourScale;
  readonly opacity: number;
  /** Its voxels without a field are chequered, so that none is taken for 0 Hz. */
  readonly mask?: Float32Array;
  readonly dimsOutside: boolean;
}

export interface Picture {
  readonly size: Size;
  readonly pixelMm: Size;
  readonly rgb: Uint8Array;
  /** For each of its slices, from the indices (u, v) to the picture's pixels. */
  readonly tiles: readonly DOMMatrix[];
}

/** Outside the mask: the share of the field's colour that is left, and of the opacity that still darkens the anatomy. */
const OUTSIDE = { colour: 0.18, shade: 0.8 };

/** Each slice is cut to a box, and they are laid out in rows. */
export function pictureOf(
  scene: Scene,
  plane: Plane,
  slices: readonly number[],
  { low, high }: IndexBox,
  columns = 1,
): Picture {
  const {
    grid,
    magnitude,
    greys: [black, white],
    field,
    scale,
    opacity,
    mask,
    dimsOutside,
  } = scene;
  const { right, up } = plane;
  const [tileWidth, tileHeight] = [right, up].map(({ axis }) => high[axis] - low[axis] + 1);
  const size = [columns * tileWidth, Math.ceil(slices.length / columns) * tileHeight] as const;
  const rgb = new Uint8ClampedArray(3 * size[0] * size[1]);
  const [leftU, topV] = [(right.sign > 0 ? low : high)[right.axis], (up.sign > 0 ? high : low)[up.axis]];
  const [across, down] = [inPlane(plane, right.sign, 0, 0), inPlane(plane, 0, -up.sign, 0)].map((step) =>
    offsetOf(grid, step),
  );
  const lastStop = scale.stops.length - 1;
  const share = (value: number, from: number, to: number): number =>
    Math.min(1, Math.max(0, (value - from) / (to - from)));

  function paint(voxel: number, pixel: number, isOdd: boolean): void {
    const grey = 255 * share((scale.isImage ? field : magnitude)[voxel], black, white);
    const isInside = mask !== undefined && mask[voxel] > 0;
    if (scale.isImage) rgb.fill(grey, pixel, pixel + 3);
    else if (Number.isNaN(field[voxel])) {
      const shade = grey * (1 - opacity * OUTSIDE.shade);
      rgb.fill(isInside ? grey * (1 - opacity) + (isOdd ? 170 * opacity : 0) : shade, pixel, pixel + 3);
    } else {
      const isDimmed = mask !== undefined && dimsOutside && !isInside;
      const place = lastStop * share(field[voxel], scale.low, scale.high);
      const stop = Math.min(lastStop - 1, Math.floor(place));
      for (let part = 0; part < 3; part++) {
        const colour =
          scale.stops[stop][part] + (place - stop) * (scale.stops[stop + 1][part] - scale.stops[stop][part]);
        rgb[pixel + part] =
          grey + opacity * (isDimmed ? OUTSIDE.colour * colour - OUTSIDE.shade * grey : colour - grey);
      }
    }
  }

  const tiles = slices.map((slice, tile) => {
    const [left, top] = [tileWidth * (tile % columns), tileHeight * Math.floor(tile / columns)];
    const first = offsetOf(grid, inPlane(plane, leftU, topV, slice));
    for (let y = 0; y < tileHeight; y++)
      for (let x = 0; x < tileWidth; x++)
        paint(first + x * across + y * down, 3 * (left + x + size[0] * (top + y)), (x + y) % 2 === 1);
    return new DOMMatrix([right.sign, 0, 0, -up.sign, left - right.sign * leftU, top + up.sign * topV]);
  });
  return {
    size,
    pixelMm: [voxelSizeMm(grid, right.axis), voxelSizeMm(grid, up.axis)],
    rgb: new Uint8Array(rgb.buffer),
    tiles,
  };
}
