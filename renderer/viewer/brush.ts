import type { Vec3 } from '../../electron/api-types.ts';

export interface Brush {
  readonly radiusMm: number;
  readonly erases: boolean;
  /** @param axis the array axis across the slice that was painted on */
  onstroke(pointsMm: Vec3[], axis: number): void;
}
