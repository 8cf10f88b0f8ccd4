import type { Vec3 } from '../../electron/contract/index.ts';
import type { Solid } from './solids.ts';

interface Brush {
  readonly kind: 'brush';
  readonly radiusMm: number;
  readonly erases: boolean;
  /** @param axis the array axis across the slice that was painted on */
  onstroke(pointsMm: Vec3[], axis: number): void;
}

/** A click adds a point, or removes the one under it. */
interface PointPicker {
  readonly kind: 'points';
  readonly pointsMm: readonly Vec3[];
  onchange(pointsMm: Vec3[]): void;
}

/** Draws a solid's exact outline. With `ondrag`, its inside moves it and its edge resizes it. */
interface SolidHandle {
  readonly kind: 'solid';
  readonly solid: Solid;
  ondrag?(solid: Solid, isDropped: boolean): void;
}

/** What the left button does in the viewer, other than move the crosshair. */
export type Tool = Brush | PointPicker | SolidHandle;
