<!-- @component What is drawn over a slice: the mask's outline, the crosshair and the tool. -->
<script lang="ts">
  import type { Grid, Vec3 } from '../../electron/contract/index.ts';
  import { indicesOf, outline, type Plane, voxelSizeMm } from './geometry.ts';
  import { sectionOf } from './solids.ts';
  import type { Tool } from './tools.ts';

  interface Props {
    grid: Grid;
    plane: Plane;
    crosshair: Vec3;
    /** From the slice's indices. */
    toPixels: DOMMatrix;
    mask?: Float32Array;
    tool?: Tool;
    pointer?: DOMPoint;
    stroke?: readonly DOMPoint[];
  }

  let { grid, plane, crosshair, toPixels, mask, tool, pointer, stroke }: Props = $props();

  const pixelOf = (indices: Vec3): DOMPoint =>
    toPixels.transformPoint({ x: indices[plane.right.axis], y: indices[plane.up.axis] });
  const slice = $derived(crosshair[plane.across.axis]);
  const cross = $derived(pixelOf(crosshair));
</script>

{#if mask}
  <path class="outline" transform={toPixels.toString()} d={outline(grid, mask, plane, slice)} />
{/if}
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
  <polygon transform={toPixels.toString()} points={sectionOf(tool.solid, grid, plane, slice).join(' ')} />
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
  .outline {
    stroke: var(--outline, #3be07a);
    stroke-width: 1.5;
    stroke-linecap: square;
  }
  .crosshair {
    stroke: #c9a227;
    stroke-opacity: 0.55;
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
  polygon,
  .point {
    stroke: #ff7ae6;
    stroke-width: 2;
  }
  .point.here {
    fill: #ff7ae6;
  }
</style>
