<!-- @component All slices of one field at once. A click goes to that place in the three views. -->
<script lang="ts">
  import type { IndexBox, Vec3 } from '../../electron/contract/index.ts';
  import {
    axisDirection,
    clampToGrid,
    inPlane,
    letterOf,
    outline,
    type Plane,
    positionMm,
    vec3,
    voxelSizeMm,
  } from './geometry.ts';
  import { type Size, tilingOf } from './layout.ts';
  import Outline from './Outline.svelte';
  import { pictureOf, type Scene } from './picture.ts';
  import type { SliceView } from './slice-view.ts';
  import Surface from './Surface.svelte';
  import type { ViewState } from './view-state.svelte.ts';

  interface Props {
    View: typeof SliceView;
    view: ViewState;
    scene: Scene;
    plane: Plane;
    /** What is shown of each slice. */
    box: IndexBox;
    room: Size;
    title: string;
    /** The number of the slice at a place. */
    numberAt: (pointMm: Vec3) => number | undefined;
    onhover: (voxel?: Vec3) => void;
    onerror: (error: unknown) => void;
  }

  let { View, view, scene, plane, box, room, title, numberAt, onhover, onerror }: Props = $props();

  /** Of a finer image, every second or third slice is enough. */
  const MOST_TILES = 80;
  const TITLE_PIXELS = 24;

  let toScreen = $state.raw<DOMMatrix>();

  const { grid } = $derived(scene);
  const [u, v] = $derived([plane.right.axis, plane.up.axis]);
  const pointOf = (slice: number): Vec3 =>
    positionMm(grid, inPlane(plane, (box.low[u] + box.high[u]) / 2, (box.low[v] + box.high[v]) / 2, slice));
  const slices = $derived.by(() => {
    const count = grid.shape[plane.across.axis];
    const step = Math.ceil(count / MOST_TILES);
    return Array.from({ length: Math.ceil(count / step) }, (_, n) => n * step);
  });
  const lengthMm = (axis: number): number => (box.high[axis] - box.low[axis] + 1) * voxelSizeMm(grid, axis);
  const tiling = $derived(
    tilingOf(slices.length, [lengthMm(u), lengthMm(v)], [room[0], room[1] - 2 * TITLE_PIXELS]),
  );
  const picture = $derived(pictureOf(scene, plane, slices, box, tiling.columns));
  const camera = $derived({
    centre: { x: (picture.size[0] - 1) / 2, y: (picture.size[1] - 1) / 2 },
    pixelsPerMm: tiling.pixelsPerMm,
    isSmooth: view.isSmooth,
  });
  const tiles = $derived(picture.tiles.flatMap((tile) => toScreen?.multiply(tile) ?? []));
  const [right, top] = $derived(
    [plane.right, plane.up].map(({ axis, sign }) =>
      letterOf(vec3((row) => sign * axisDirection(grid, axis)[row])),
    ),
  );

  function voxelAt({ offsetX, offsetY }: MouseEvent): Vec3 | undefined {
    const isInBox = (index: number, axis: number): boolean =>
      index >= box.low[axis] - 0.5 && index < box.high[axis] + 0.5;
    const places = tiles.map((tile) => new DOMPoint(offsetX, offsetY).matrixTransform(tile.inverse()));
    const n = places.findIndex(({ x, y }) => isInBox(x, u) && isInBox(y, v));
    return n < 0 ? undefined : clampToGrid(grid, inPlane(plane, places[n].x, places[n].y, slices[n]));
  }

  function open(event: MouseEvent): void {
    const voxel = voxelAt(event);
    if (voxel) [view.crosshairMm, view.isMosaic] = [positionMm(grid, voxel), false];
  }
</script>

<Surface {View} {picture} {camera} {onerror} bind:toScreen>
  <svg class="layer" aria-hidden="true">
    {#each tiles as toPixels, n (n)}
      {@const [low, high] = [box.low, box.high].map((corner) =>
        toPixels.transformPoint({ x: corner[u], y: corner[v] }),
      )}
      {#if scene.mask}<Outline
          {toPixels}
          isThin
          path={outline(grid, scene.mask, plane, slices[n], view.isSmooth)}
        />{/if}
      <text x={Math.min(low.x, high.x) + 1} y={Math.min(low.y, high.y) + 10}>
        {numberAt(pointOf(slices[n]))}
      </text>
    {/each}
  </svg>
  <span class="tag"><strong>{title}</strong> · {plane.title}, {top} up and {right} to the right</span>
  <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions (the three views reach every slice by keyboard) -->
  <div
    class="layer"
    role="img"
    aria-label="{title}, all slices"
    onclick={open}
    onpointermove={(event) => onhover(voxelAt(event))}
    onpointerleave={() => onhover(undefined)}
  ></div>
</Surface>

<style>
  span {
    top: 3px;
    left: 3px;
  }
  text {
    fill: var(--text);
    stroke: #000;
    stroke-width: 3;
    paint-order: stroke;
    font-size: 11px;
  }
  div {
    cursor: zoom-in;
  }
</style>
