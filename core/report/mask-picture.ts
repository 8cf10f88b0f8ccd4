import { encodePng } from '../formats/png.ts';
import { invert, transform, type Vec3, vec3 } from '../image/affine.ts';
import { valueNear } from '../image/regrid.ts';
import { type IndexBox, positionMm, type Volume, voxelsOf } from '../image/volume.ts';
import { range } from '../lists.ts';

const SIDE = 100;
/** Axial, coronal and sagittal, each as the patient's axes that run to the picture's left and top. */
const VIEWS = [
  [0, 1],
  [0, 2],
  [1, 2],
];
const TINT = [70, 170, 255];

/** A mask on its anatomy, in three small views through the middle of the mask, as a data URL. */
export function maskPicture(
  {
    magnitude,
    whiteLevel,
    frame,
  }: { readonly magnitude: Volume; readonly whiteLevel: number; readonly frame: IndexBox },
  mask: Volume,
): string {
  const voxels = voxelsOf(mask);
  const [lowMm, highMm] = [frame.low, frame.high].map((corner) => transform(magnitude.affine, corner));
  const middleMm = vec3((axis) => (lowMm[axis] + highMm[axis]) / 2);
  const sample = range(Math.min(500, voxels.length)).map((n) =>
    positionMm(mask, voxels[Math.floor(((n * 0.618034) % 1) * voxels.length)]),
  );
  const meanMm = vec3((axis) => sample.reduce((total, mm) => total + mm[axis], 0) / sample.length);
  const away = (mm: Vec3): number => Math.hypot(...vec3((axis) => mm[axis] - meanMm[axis]));
  const throughMm = sample.toSorted((a, b) => away(a) - away(b)).at(0) ?? middleMm;
  const pixelMm = Math.max(20, ...vec3((axis) => Math.abs(highMm[axis] - lowMm[axis]))) / SIDE;

  const [toIndex, [nx, ny, nz]] = [invert(magnitude.affine), magnitude.shape];
  const rgb = new Uint8ClampedArray(3 * VIEWS.length * SIDE * SIDE);
  VIEWS.forEach(([leftwards, upwards], view) => {
    const pointMm: [number, number, number] = [...throughMm];
    for (let y = 0; y < SIDE; y++)
      for (let x = 0; x < SIDE; x++) {
        pointMm[leftwards] = middleMm[leftwards] + (SIDE / 2 - x) * pixelMm;
        pointMm[upwards] = middleMm[upwards] + (SIDE / 2 - y) * pixelMm;
        const [i, j, k] = transform(toIndex, pointMm);
        if (Math.min(i, j, k) < -0.5 || i > nx - 0.5 || j > ny - 0.5 || k > nz - 0.5) continue;
        const grey = 200 * Math.min(1, valueNear(magnitude, i, j, k) / whiteLevel);
        const share = valueNear(mask, i, j, k) > 0.3 ? 0.55 : 0;
        // Fewer shades make a smaller file, and it is kept with every mask.
        for (let part = 0; part < 3; part++)
          rgb[3 * (x + SIDE * (view + VIEWS.length * y)) + part] = (grey + share * (TINT[part] - grey)) & ~7;
      }
  });
  return `data:image/png;base64,${Buffer.from(encodePng(rgb, VIEWS.length * SIDE, 3)).toString('base64')}`;
}
