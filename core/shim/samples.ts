import type { Coil } from '../coils/coil.ts';
import { onGrid, positionsOf, type Volume, voxelsOf } from '../image/volume.ts';
import type { Residuals } from '../solve/costs.ts';
import { addScaled, vector } from '../solve/vectors.ts';
import type { Region } from './regions.ts';

/** The field and every channel, sampled once at the voxels of the mask. Slice groups pick their rows from here. */
export class MaskSamples {
  readonly positionsMm: Float64Array;
  readonly #fieldHz: Volume;
  readonly #rowOf: Int32Array;
  readonly #columns: readonly Float64Array[];

  constructor(fieldHz: Volume, mask: Volume, coils: readonly Coil[]) {
    const voxels = voxelsOf(mask);
    this.#fieldHz = fieldHz;
    this.#rowOf = new Int32Array(mask.data.length);
    voxels.forEach((voxel, row) => (this.#rowOf[voxel] = row));
    this.positionsMm = positionsOf(mask, voxels);
    this.#columns = coils.flatMap((coil) => coil.fieldsAt(this.positionsMm));
  }

  /** @param fixed the changes of switched-off channels, whose field moves from their columns into the offset */
  of({ voxels, weights }: Region, fixed: ReadonlyMap<number, number> = new Map()): Residuals {
    const rows = Int32Array.from(voxels, (voxel) => this.#rowOf[voxel]);
    const offset = vector(rows.length, (entry) => this.#fieldHz.data[voxels[entry]]);
    const columns = this.#columns.map((column) => {
      const picked = new Float64Array(rows.length);
      for (let entry = 0; entry < rows.length; entry++) picked[entry] = column[rows[entry]];
      return picked;
    });
    for (const [channel, change] of fixed) {
      addScaled(offset, change, columns[channel]);
      columns[channel].fill(0);
    }
    return { offset, columns, weights: Float64Array.from(weights) };
  }
}

/** The whole field map after one set of changes. Unmeasured voxels stay unmeasured. */
export function applyChanges(fieldHz: Volume, coils: readonly Coil[], changes: readonly number[]): Volume {
  const data = Float32Array.from(fieldHz.data);
  const measured = Int32Array.from(data.keys()).filter((voxel) => Number.isFinite(data[voxel]));
  // In chunks, since a large array's fields over a whole volume would take gigabytes.
  const CHUNK = 16384;
  for (let start = 0; start < measured.length; start += CHUNK) {
    const voxels = measured.subarray(start, start + CHUNK);
    const positionsMm = positionsOf(fieldHz, voxels);
    const changeHz = new Float64Array(voxels.length);
    coils
      .flatMap((coil) => coil.fieldsAt(positionsMm))
      .forEach((field, channel) => addScaled(changeHz, changes[channel], field));
    voxels.forEach((voxel, row) => (data[voxel] += changeHz[row]));
  }
  return onGrid(fieldHz, data);
}
