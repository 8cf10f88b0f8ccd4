<!-- @component A view's title, the patient's sides, and a scale bar. They follow the camera, so they cannot disagree with the picture. -->
<script lang="ts">
  import type { Grid } from '../../electron/contract/index.ts';
  import { axisDirection, letterOf, type Plane, vec3, voxelSizeMm } from './geometry.ts';

  interface Props {
    grid: Grid;
    plane: Plane;
    /** From the slice's indices. */
    toPixels: DOMMatrix;
    title: string;
    caption?: string;
    hasScaleBar: boolean;
  }

  let { grid, plane, toPixels, title, caption, hasScaleBar }: Props = $props();

  const towards = (axis: number, sign: number): string =>
    letterOf(vec3((row) => sign * axisDirection(grid, axis)[row]));
  /** Left, right, top and bottom. */
  const letters = $derived([
    towards(plane.right.axis, -toPixels.a),
    towards(plane.right.axis, toPixels.a),
    towards(plane.up.axis, -toPixels.d),
    towards(plane.up.axis, toPixels.d),
  ]);
  const pixelsPerMm = $derived(Math.abs(toPixels.a) / voxelSizeMm(grid, plane.right.axis));
  const barMm = $derived([200, 100, 50, 20, 10, 5, 2].find((mm) => mm * pixelsPerMm < 75) ?? 1);
</script>

<div class="layer" aria-hidden="true">
  {#each letters as letter, side (side)}<strong class="tag letter side{side}">{letter}</strong>{/each}
  <span class="tag title"><strong>{title}</strong></span>
  {#if caption}<span class="tag caption">{caption}</span>{/if}
  {#if hasScaleBar}<span class="tag scale-bar">
      {barMm} mm<i style:width="{barMm * pixelsPerMm}px"></i>
    </span>{/if}
</div>

<style>
  .layer .letter {
    color: var(--text);
  }
  .title {
    top: 3px;
    left: 3px;
  }
  .caption {
    bottom: 3px;
    left: 3px;
  }
  .scale-bar {
    right: 3px;
    bottom: 3px;
    text-align: right;
  }
  i {
    display: block;
    margin: 0 0 3px auto;
    border-top: 2px solid var(--text);
  }
  .side0,
  .side1 {
    top: 50%;
    translate: 0 -50%;
  }
  .side2,
  .side3 {
    left: 50%;
    translate: -50%;
  }
  .side0 {
    left: 2px;
  }
  .side1 {
    right: 2px;
  }
  .side2 {
    top: 2px;
  }
  .side3 {
    bottom: 2px;
  }
</style>
