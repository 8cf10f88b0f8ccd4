import type { Coil } from '../coils/coil.ts';
import { onGrid, positionsOf, type Volume } from '../image/volume.ts';
import type { Residuals } from '../solve/costs.ts';
import { addScaled } from '../solve/vectors.ts';
import type { Region } from './regions.ts';

/** The field and every channel, sampled once at the voxels of the mask. Slice groups pick their rows from here. */
export interface MaskSamples {
  /** For each voxel of the grid, its row, counted from 1; 0 if it has none. */
  readonly rowOf: Int32Array;
  readonly fieldHz: Float64Array;
  readonly columns: readonly Float64Array[];
}

/** @param earlier of the same field and coils in another mask. It is used up: its rows stay, and new ones follow. */
export function sampleMask(
  fieldHz: Volume,
  mask: Int32Array,
  coils: readonly Coil[],
  earlier?: MaskSamples,
): MaskSamples {
  const rowOf = earlier?.rowOf ?? new Int32Array(fieldHz.data.length);
  const first = earlier?.fieldHz.length ?? 0;
  const [voxels, values] = [new Int32Array(mask.length), new Float64Array(mask.length)];
  let count = 0;
  for (let entry = 0; entry < mask.length; entry++) {
    if (rowOf[mask[entry]] > 0) continue;
    voxels[count] = mask[entry];
    values[count++] = fieldHz.data[mask[entry]];
    rowOf[mask[entry]] = first + count;
  }
  const positionsMm = positionsOf(fieldHz, voxels.subarray(0, count));
  return {
    rowOf,
    fieldHz: appended(earlier?.fieldHz, values.slice(0, count)),
    columns: coils
      .flatMap((coil) => coil.fieldsAt(positionsMm))
      .map((column, j) => appended(earlier?.columns[j], column)),
  };
}

/** The samples of the same field times a factor, in single precision as a volume would hold it. */
export function withFieldScaled(samples: MaskSamples, factor: number): MaskSamples {
  return { ...samples, fieldHz: samples.fieldHz.map((hz) => Math.fround(hz * factor)) };
}

/** The buffers that `appended` has made, with room to spare. */
const roomy = new WeakSet<ArrayBufferLike>();

function appended(column: Float64Array | undefined, more: Float64Array): Float64Array {
  if (!column) return more;
  const length = column.length + more.length;
  const fits = roomy.has(column.buffer) && 8 * length <= column.buffer.byteLength;
  const longer = new Float64Array(fits ? column.buffer : new ArrayBuffer(10 * length), 0, length);
  if (!fits) longer.set(column);
  longer.set(more, column.length);
  roomy.add(longer.buffer);
  return longer;
}

function rowsIn(rowOf: Int32Array, voxels: Int32Array): Int32Array {
  const rows = new Int32Array(voxels.length);
  for (let entry = 0; entry < rows.length; entry++) rows[entry] = rowOf[voxels[entry]] - 1;
  return rows;
}

function pick(column: Float64Array, rows: Int32Array, picked: Float64Array): Float64Array {
  for (let entry = 0; entry < rows.length; entry++) picked[entry] = column[rows[entry]];
  return picked;
}

/** @param fixed the changes of switched-off channels, whose field moves from their columns into the offset */
export function residualsOn(
  samples: MaskSamples,
  { voxels, weights }: Region,
  fixed: ReadonlyMap<number, number> = new Map(),
): Residuals {
  const rows = rowsIn(samples.rowOf, voxels);
  const all = new Float64Array(rows.length * (1 + samples.columns.length));
  const [offset, ...columns] = [samples.fieldHz, ...samples.columns].map((column, j) =>
    pick(column, rows, all.subarray(j * rows.length, (j + 1) * rows.length)),
  );
  for (const [channel, change] of fixed) {
    addScaled(offset, change, columns[channel]);
    columns[channel].fill(0);
  }
  return { offset, columns, weights };
}

/** The field at some voxels of the mask, before and after a set of changes. */
export function fieldsAround(
  { rowOf, fieldHz, columns }: MaskSamples,
  voxels: Int32Array,
  changes: readonly number[],
): { beforeHz: Float64Array; afterHz: Float64Array } {
  const rows = rowsIn(rowOf, voxels);
  const beforeHz = pick(fieldHz, rows, new Float64Array(rows.length));
  const afterHz = beforeHz.slice();
  columns.forEach((column, j) => changes[j] === 0 || addPicked(afterHz, changes[j], column, rows));
  return { beforeHz, afterHz };
}

function addPicked(target: Float64Array, factor: number, column: Float64Array, rows: Int32Array): void {
  for (let entry = 0; entry < rows.length; entry++) target[entry] += factor * column[rows[entry]];
}

/** The whole field map after one set of changes. Unmeasured voxels stay unmeasured. */
export function applyChanges(fieldHz: Volume, coils: readonly Coil[], changes: readonly number[]): Volume {
  const data = new Float32Array(fieldHz.data);
  // In chunks, since a large array's fields over a whole volume would take gigabytes.
  const chunk = new Int32Array(16_384);
  for (let voxel = 0; voxel < data.length;) {
    let count = 0;
    for (; voxel < data.length && count < chunk.length; voxel++)
      if (Number.isFinite(data[voxel])) chunk[count++] = voxel;
    const positionsMm = positionsOf(fieldHz, chunk.subarray(0, count));
    const changeHz = new Float64Array(count);
    coils
      .flatMap((coil) => coil.fieldsAt(positionsMm))
      .forEach((field, channel) => addScaled(changeHz, changes[channel], field));
    for (let row = 0; row < count; row++) data[chunk[row]] += changeHz[row];
  }
  return onGrid(fieldHz, data);
}
