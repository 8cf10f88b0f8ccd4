/** Where a map that has fat in it steps by fat's shift. A true field has no steps. */
import { onGrid, type Volume } from '../../image/volume.ts';

export interface FatStep {
  /** What fat adds to the map, within half a wrap. */
  readonly stepHz: number;
  readonly wrapHz: number;
}

/**
 * 1 at the voxels beside such a step. The step is measured across one voxel, which may hold both tissues, less the
 * slope on its two sides. It must be too large for noise, and go on in a neighbouring line.
 */
export function fatEdges(fieldHz: Volume, noiseHz: Volume, { stepHz, wrapHz }: FatStep): Volume {
  const { shape, data } = fieldHz;
  const size = Math.abs(stepHz);
  const strides = [1, shape[0], shape[0] * shape[1]];
  const wrapped = (hz: number): number => hz - wrapHz * Math.round(hz / wrapHz);
  const edges = new Float32Array(data.length);
  const found = new Uint8Array(data.length);
  strides.forEach((stride, axis) => {
    found.fill(0);
    for (let voxel = 2 * stride; voxel < data.length - 2 * stride; voxel++) {
      const before = wrapped(data[voxel - stride] - data[voxel - 2 * stride]);
      const after = wrapped(data[voxel + 2 * stride] - data[voxel + stride]);
      if (!(Math.abs(after - before) < size / 3)) continue;
      const step = Math.abs(wrapped(data[voxel + stride] - data[voxel - stride] - before - after));
      const index = Math.floor(voxel / stride) % shape[axis];
      if (!(Math.abs(step - size) < size / 3) || index < 2 || index >= shape[axis] - 2) continue;
      const [first, second] = [noiseHz.data[voxel - stride], noiseHz.data[voxel + stride]];
      if (step > 3 * Math.sqrt(5 * (first ** 2 + second ** 2))) found[voxel] = 1;
    }
    const across = strides.filter((_, other) => other !== axis && shape[other] > 1);
    for (let voxel = found.indexOf(1); voxel >= 0; voxel = found.indexOf(1, voxel + 1))
      if (across.some((side) => found[voxel - side] && found[voxel + side])) edges[voxel] = 1;
  });
  return onGrid(fieldHz, edges);
}
