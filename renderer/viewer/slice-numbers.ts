/** Slices as the console counts them: from 1, and the way in which the scan's images are numbered. Files count from 0. */
import type { Grid, Vec3 } from '../../electron/contract/index.ts';
import { axisDirection, dot, indicesOf, positionMm, vec3, voxelSizeMm } from './geometry.ts';
import type { Solid } from './solids.ts';

export interface Sliced {
  readonly grid: Grid;
  readonly sidecar?: Readonly<Record<string, unknown>>;
}

export function sliceNumber({ grid, sidecar }: Sliced, slice: number): number {
  const direction = sidecar?.SliceNumberDirection;
  const descends =
    Array.isArray(direction) &&
    dot(
      vec3((row) => Number(direction[row])),
      axisDirection(grid, 2),
    ) < 0;
  return descends ? grid.shape[2] - slice : slice + 1;
}

export function sliceNumbers(scan: Sliced, slices: readonly number[]): number[] {
  return slices.map((slice) => sliceNumber(scan, slice)).sort((a, b) => a - b);
}

/** Undefined beyond the first and the last. */
export function sliceAt({ grid }: Sliced, pointMm: Vec3): number | undefined {
  const slice = Math.round(indicesOf(grid, pointMm)[2]);
  return slice >= 0 && slice < grid.shape[2] ? slice : undefined;
}

/** The box that some of a scan's slices fill. */
export function slabOf({ grid }: Sliced, first: number, count: number): Solid {
  const [nx, ny] = grid.shape;
  return {
    kind: 'box',
    centreMm: positionMm(grid, [(nx - 1) / 2, (ny - 1) / 2, first + (count - 1) / 2]),
    sizeMm: vec3((axis) => [nx, ny, count][axis] * voxelSizeMm(grid, axis)),
    axes: [axisDirection(grid, 0), axisDirection(grid, 1), axisDirection(grid, 2)],
  };
}

/** A message with its lists of slices renumbered. Without the scan they stay as they are, and say how they count. */
export function withSliceNumbers(message: string, scan?: Sliced): string {
  if (!scan) return message;
  return message.replace(
    /(\d+(?:, \d+)*)(?: and (\d+)( more)?)? \(counted from 0\)/g,
    (_, first: string, last?: string, more?: string) => {
      const numbers = sliceNumbers(
        scan,
        [...first.split(', '), ...(last && !more ? [last] : [])].map(Number),
      );
      const final = more ? `${last} more` : last && numbers.pop();
      return `${numbers.join(', ')}${final ? ` and ${final}` : ''}`;
    },
  );
}
