import type { Rules } from './judge.ts';

/** Where an arrow key leads. It stops at the ends of the range, and adds no binary rounding error. */
export function stepped(value: number, by: number, { min, max, positive }: Rules): number {
  const next = +(value + by).toFixed(10);
  if (positive && next <= 0) return value;
  return Math.min(Math.max(next, min ?? -Infinity), max ?? Infinity);
}
