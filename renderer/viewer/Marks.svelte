<!-- @component What is drawn over a slice: outlines, the target's slices, the crosshair and the tool. -->
<script lang="ts">
  import type { Grid, Vec3 } from '../../electron/contract/index.ts';
  import { axisDirection, dot, indicesOf, outline, positionMm, type Plane, voxelSizeMm } from './geometry.ts';
  import Outline from './Outline.svelte';
  import { slabOf, sliceAt, type Sliced } from './slice-numbers.ts';
  import { sectionOf } from './solids.ts';
  import type { Tool } from './tools.ts';

  interface Props {
    grid: Grid;
    plane: Plane;
    crosshair: Vec3;
    /** From the slice's indices. */
    toPixels: DOMMatrix;
    mask?: Float32Array;
    faults?: Float32Array;
    target?: Sliced;
    isSmooth: boolean;
    tool?: Tool;
    pointer?: DOMPoint;
    stroke?: readonly DOMPoint[];
  }

  let { grid, plane, crosshair, toPixels, mask, faults, target, isSmooth, tool, pointer, stroke }: Props =
    $props();

  const pixelOf = (indices: Vec3): DOMPoint =>
    toPixels.transformPoint({ x: indices[plane.right.axis], y: indices[plane.up.axis] });
  const slice = $derived(crosshair[plane.across.axis]);
  const cross = $derived(pixelOf(crosshair));
  const cutOf = (scan: Sliced, first: number, count: number): string =>
    sectionOf(slabOf(scan, first, count), grid, plane, slice).join(' ');
  const crossesTarget = $derived(
    target !== undefined &&
      Math.abs(dot(axisDirection(target.grid, 2), axisDirection(grid, plane.across.axis))) < 0.7,
  );
</script>

{#if target}
  {@const here = sliceAt(target, positionMm(grid, crosshair))}
  <g class="target" transform={toPixels.toString()}>
    {#each { length: crossesTarget ? target.grid.shape[2] : 0 }, n (n)}<polygon
        class="slice"
        points={cutOf(target, n, 1)}
      />{/each}
    <polygon points={cutOf(target, 0, target.grid.shape[2])} />
    {#if crossesTarget && here !== undefined}<polygon points={cutOf(target, here, 1)} />{/if}
  </g>
{/if}
{#if faults}<Outline {toPixels} colour="#ff6ee6" path={outline(grid, faults, plane, slice, false)} />{/if}
{#if mask}<Outline {toPixels} path={outline(grid, mask, plane, slice, isSmooth)} />{/if}
<path class="crosshair" d="M0 {cross.y}H{cross.x - 8}m16 0H9999M{cross.x} 0V{cross.y - 8}m0 16V9999" />
{#if tool?.kind === 'brush'}
  {@const radius = (tool.radiusMm * Math.abs(toPixels.a)) / voxelSizeMm(grid, plane.right.axis)}
  <g class="brush" class:erases={tool.erases}>
    {#if stroke}
      <path d="M{stroke.map(({ x, y }) => `${x} ${y}`).join('L')}h0" stroke-width={2 * radius} />
    {/if}
    {#if pointer}<circle cx={pointer.x} cy={pointer.y} r={radius} />{/if}
  </g>
{:else if tool?.kind === 'solid'}
  <polygon
    class="solid"
    transform={toPixels.toString()}
    points={sectionOf(tool.solid, grid, plane, slice).join(' ')}
  />
{:else if tool?.kind === 'points'}
  {#each tool.pointsMm.map((pointMm) => indicesOf(grid, pointMm)) as indices, n (n)}
    {@const { x, y } = pixelOf(indices)}
    <circle class="point" class:here={Math.round(indices[plane.across.axis]) === slice} cx={x} cy={y} r="4" />
  {/each}
{/if}

<style>
  path,
  polygon,
  circle {
    fill: none;
    vector-effect: non-scaling-stroke;
  }
  .target {
    stroke: #c7b8ff;
    stroke-opacity: 0.7;
  }
  .slice {
    stroke-opacity: 0.1;
  }
  .crosshair {
    stroke: #fff;
    stroke-opacity: 0.3;
  }
  .brush {
    stroke: #3be07a;
    stroke-width: 1.5;
  }
  .brush.erases {
    stroke: #ff6b5e;
  }
  .brush path {
    stroke-opacity: 0.45;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .solid,
  .point {
    stroke: #3be07a;
    stroke-width: 2;
  }
  .point.here {
    fill: #3be07a;
  }
</style>
