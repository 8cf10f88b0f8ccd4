/** Off-resonance moves an EPI's signal along its phase-encoding axis, by f × the total readout time, in voxels. */
import { invert, transform, type Vec3, vec3 } from '../image/affine.ts';
import { onGrid, type Volume } from '../image/volume.ts';

/** The image with each voxel's signal moved by its field. Signal piles up, or thins out, as it does in the scan. */
export function distorted(image: Volume, fieldHz: Volume, mmPerHz: Vec3): Volume {
  const toIndex = invert(image.affine);
  const [origin, moved] = [transform(toIndex, [0, 0, 0]), transform(toIndex, mmPerHz)];
  const [di, dj, dk] = vec3((axis) => moved[axis] - origin[axis]);
  const [nx, ny, nz] = image.shape;
  const data = new Float32Array(image.data.length);
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, voxel++) {
        const hz = fieldHz.data[voxel] || 0;
        const [x, y, z] = [i + di * hz, j + dj * hz, k + dk * hz];
        for (let corner = 0; corner < 8; corner++) {
          const u = Math.floor(x) + (corner & 1);
          const v = Math.floor(y) + ((corner >> 1) & 1);
          const w = Math.floor(z) + (corner >> 2);
          if (u < 0 || v < 0 || w < 0 || u >= nx || v >= ny || w >= nz) continue;
          const share = (1 - Math.abs(x - u)) * (1 - Math.abs(y - v)) * (1 - Math.abs(z - w));
          data[u + nx * (v + ny * w)] += share * image.data[voxel] || 0;
        }
      }
    }
  }
  return onGrid(image, data);
}
