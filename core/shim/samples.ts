import type { Coil } from '../coils/coil.ts';
import type { Padded } from '../image/pad.ts';
import { type Grid, onGrid, positionsOf, type Volume, voxelsOf } from '../image/volume.ts';
import type { Residuals } from '../solve/costs.ts';
import { addScaled } from '../solve/vectors.ts';
import type { Region } from './regions.ts';

/** The field and every channel, sampled once at the voxels of the mask. Slice groups pick their rows from here. */
export interface MaskSamples {
  /** For each voxel of the grid, its row, counted from 1; 0 if it has none. */
  readonly rowOf: Int32Array;
  readonly fieldHz: Float64Array;
  readonly columns: readonly Float64Array[];
  /** For each coil, the share of the mask in which its field is not known. A margin is no part of that. */
  readonly unmappedShares: readonly number[];
}

export function sampleMask(padded: Padded, mask: Volume, coils: readonly Coil[]): MaskSamples {
  const voxels = voxelsOf(mask);
  const rowOf = new Int32Array(mask.data.length);
  const values = new Float64Array(voxels.length);
  for (let row = 0; row < voxels.length; row++) {
    rowOf[voxels[row]] = row + 1;
    values[row] = padded.volume.data[voxels[row]];
  }
  const positionsMm = positionsOf(mask, voxels);
  const realMm = padded.hasMargin
    ? positionsOf(
        mask,
        voxels.filter((voxel) => padded.originalOf(voxel) >= 0),
      )
    : positionsMm;
  return {
    rowOf,
    fieldHz: values,
    columns: coils.flatMap((coil) => columnsOf(coil, mask, { voxels, rowOf, positionsMm })),
    unmappedShares: coils.map((coil) => (coil.countUnmapped?.(realMm) ?? 0) / (realMm.length / 3)),
  };
}

/** Each coil's last columns, for as long as the coil lives. An edited mask needs only its new voxels sampled. */
const lastSampled = new WeakMap<Coil, { grid: string; rowOf: Int32Array; columns: Float64Array[] }>();

function columnsOf(
  coil: Coil,
  { shape, affine }: Grid,
  { voxels, rowOf, positionsMm }: { voxels: Int32Array; rowOf: Int32Array; positionsMm: Float64Array },
): Float64Array[] {
  const [grid, last] = [JSON.stringify([shape, affine]), lastSampled.get(coil)];
  let columns: Float64Array[];
  if (last?.grid === grid) {
    const lastRows = rowsIn(last.rowOf, voxels);
    const added = lastRows.map((_, row) => row).filter((row) => lastRows[row] < 0);
    const kept = lastRows.map((row) => Math.max(0, row));
    columns = coil
      .fieldsAt(
        positionsOf(
          { shape, affine },
          added.map((row) => voxels[row]),
        ),
      )
      .map((fresh, j) => {
        const column = pick(last.columns[j], kept, new Float64Array(voxels.length));
        added.forEach((row, n) => (column[row] = fresh[n]));
        return column;
      });
  } else columns = coil.fieldsAt(positionsMm);
  lastSampled.set(coil, { grid, rowOf, columns });
  return columns;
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
