/** The scales by which pictures are drawn, in the app and in the figure files alike. */
import { encodePng } from '../formats/png.ts';
import { transform, type Vec3, vec3, voxelSizeMm } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import { boxAround, type IndexBox, maskWhere, type Volume, voxelsOf } from '../image/volume.ts';

/** The smallest round number that is at least `value`. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10);
}

/** The end of a colour scale, centred on 0 Hz, that holds all but the extremes of a field within a mask. */
export function colourLimitHz(fieldHz: Volume, mask?: Volume): number {
  const { data } = fieldHz;
  const voxels = mask && voxelsOf(mask);
  const sizesHz = new Float32Array((voxels ?? data).length);
  for (let n = 0; n < sizesHz.length; n++) sizesHz[n] = Math.abs(data[voxels ? voxels[n] : n]);
  return roundUp(Math.max(10, quantile(sizesHz, 0.98) || 0));
}

/** The end of a colour scale from 0 for a map of noise or residuals. */
export function qualityLimit({ data }: Volume): number {
  return roundUp(Math.max(0.01, quantile(data, 0.95) || 0));
}

/** The value to draw as white. */
export function whiteLevel(magnitude: Volume): number {
  return quantile(magnitude.data, 0.995) || 1;
}

/** The centre of mass of a volume's positive values. */
export function centreOfMassMm(volume: Volume): Vec3 {
  const [nx, ny] = volume.shape;
  let [i, j, k, mass] = [0, 0, 0, 0];
  volume.data.forEach((value, voxel) => {
    if (!(value > 0)) return;
    i += value * (voxel % nx);
    j += value * (Math.floor(voxel / nx) % ny);
    k += value * Math.floor(voxel / (nx * ny));
    mass += value;
  });
  return transform(
    volume.affine,
    vec3((axis) => [i, j, k][axis] / mass || 0),
  );
}

/** What a view must show of an image: its tissue, but not stray voxels in the air. */
export function frameOf(magnitude: Volume, white: number): IndexBox {
  return boxAround(
    maskWhere(magnitude, (value) => value > 0.06 * white),
    [5, 5, 5],
    0.001,
  );
}

/** The middle slice of an image as a small grey picture, in a data URL. Voxels keep their proportions. */
export function thumbnailOf(volume: Volume): string {
  const SIDE = 96;
  const [nx, ny, nz] = volume.shape;
  const slice = volume.data.subarray(nx * ny * (nz >> 1), nx * ny * ((nz >> 1) + 1));
  const [black, white] = [quantile(slice, 0.01), quantile(slice, 0.995)];
  const [widthMm, heightMm] = [0, 1].map((axis) => volume.shape[axis] * voxelSizeMm(volume.affine)[axis]);
  const [width, height] = [widthMm, heightMm].map((mm) =>
    Math.ceil((SIDE * mm) / Math.max(widthMm, heightMm)),
  );
  // The patient's right or front goes to the left, as in the viewer.
  const isMirrored = volume.affine[0][0] + volume.affine[1][0] > 0;
  const data = new Uint8ClampedArray(width * height).map((_, at) => {
    const [i, j] = [
      Math.floor((nx * (at % width)) / width),
      Math.floor((ny * Math.floor(at / width)) / height),
    ];
    return (255 * (slice[(isMirrored ? nx - 1 - i : i) + nx * (ny - 1 - j)] - black)) / (white - black);
  });
  return `data:image/png;base64,${Buffer.from(encodePng(data, width, 1)).toString('base64')}`;
}
