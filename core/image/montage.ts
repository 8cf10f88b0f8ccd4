import { type Grid, sampleOnIndices, type Volume, type VoxelData } from './volume.ts';

/** The slices side by side in one, filling the first axis first. Spare tiles are NaN. The affine places only the first tile. */
export function montage({ shape: [nx, ny, nz], affine, data }: Volume<VoxelData>): Volume {
  const rows = Math.floor(Math.sqrt(nz));
  const columns = Math.ceil(nz / rows);
  const sheet: Grid = { shape: [columns * nx, rows * ny, 1], affine };
  return sampleOnIndices(sheet, (i, j) => {
    const slice = Math.floor(i / nx) + columns * Math.floor(j / ny);
    return slice < nz ? data[(i % nx) + nx * ((j % ny) + ny * slice)] : NaN;
  });
}
