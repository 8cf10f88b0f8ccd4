<!-- @component One slice, with the mask's outline, the crosshair and the brush drawn over it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Vec3 } from '../../electron/api-types.ts';
  import type { Brush } from './brush.ts';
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
  import type { Scene, SliceView } from './slice-view.ts';

  interface Props {
    View: typeof SliceView;
    scene: Scene;
    plane: Plane;
    title?: string;
    mask?: Float32Array;
    brush?: Brush;
    crosshair: Vec3;
    onhover: (voxel?: Vec3) => void;
    onerror: (error: unknown) => void;
  }

  let { View, scene, plane, title, mask, brush, crosshair = $bindable(), onhover, onerror }: Props = $props();

  let element: HTMLDivElement;
  let view = $state.raw<SliceView>();
  let toPixels = $state.raw<DOMMatrix>();
  let width = $state(0);
  let height = $state(0);
  let pointer = $state.raw<DOMPoint>();
  let stroke = $state.raw<DOMPoint[]>();

  const { grid } = $derived(scene);
  const slice = $derived(crosshair[plane.across.axis]);
  const cross = $derived(
    toPixels?.transformPoint({ x: crosshair[plane.right.axis], y: crosshair[plane.up.axis] }),
  );
  const brushPixels = $derived(
    brush && toPixels ? (brush.radiusMm * Math.abs(toPixels.a)) / voxelSizeMm(grid, plane.right.axis) : 0,
  );

  /** Left, right, top and bottom. They follow the camera's transform, so they cannot disagree with the picture. */
  const letters = $derived.by(() => {
    if (!toPixels) return [];
    const towards = (axis: number, sign: number): string =>
      letterOf(vec3((row) => sign * axisDirection(grid, axis)[row]));
    return [
      towards(plane.right.axis, -toPixels.a),
      towards(plane.right.axis, toPixels.a),
      towards(plane.up.axis, -toPixels.d),
      towards(plane.up.axis, toPixels.d),
    ];
  });

  onMount(() => {
    try {
      const opened = new View(element);
      view = opened;
      return () => opened.close();
    } catch (error) {
      onerror(error);
    }
  });

  $effect(() => {
    if (width > 0 && height > 0)
      view?.show(scene, plane, slice).then((transform) => (toPixels = transform), onerror);
  });

  function indicesAt(pixel: DOMPoint): Vec3 {
    const { x, y } = pixel.matrixTransform(toPixels?.inverse());
    return inPlane(plane, x, y, slice);
  }

  function paint(pixels: readonly DOMPoint[]): void {
    const pointsMm = pixels.map((pixel) => positionMm(grid, indicesAt(pixel)));
    brush?.onstroke(
      pointsMm.map((pointMm) => vec3((row) => +pointMm[row].toFixed(2))),
      plane.across.axis,
    );
  }

  function track(event: PointerEvent): void {
    pointer = new DOMPoint(event.offsetX, event.offsetY);
    const voxel = clampToGrid(grid, indicesAt(pointer));
    onhover(voxel);
    const last = stroke?.at(-1);
    if (stroke && last && Math.hypot(pointer.x - last.x, pointer.y - last.y) > 2)
      stroke = [...stroke, pointer];
    if (!stroke && event.buttons > 0) crosshair = voxel;
  }

  function press(event: PointerEvent & { currentTarget: Element }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    if (brush && event.button === 0) stroke = [new DOMPoint(event.offsetX, event.offsetY)];
    track(event);
  }

  function lift(): void {
    if (stroke) paint(stroke);
    stroke = undefined;
  }

  function move(direction: 'right' | 'up' | 'across', steps: number): void {
    const { axis, sign } = plane[direction];
    crosshair = clampToGrid(
      grid,
      vec3((other) => crosshair[other] + (other === axis ? sign * steps : 0)),
    );
    onhover(undefined);
  }

  const KEYS: Readonly<Record<string, (() => void) | undefined>> = {
    ArrowLeft: () => move('right', -1),
    ArrowRight: () => move('right', 1),
    ArrowDown: () => move('up', -1),
    ArrowUp: () => move('up', 1),
    PageDown: () => move('across', -1),
    PageUp: () => move('across', 1),
    ' ': () => cross && paint([cross]),
  };

  function key(event: KeyboardEvent): void {
    if (KEYS[event.key]) event.preventDefault();
    KEYS[event.key]?.();
  }
</script>

<div class="pane" aria-busy={!toPixels} bind:clientWidth={width} bind:clientHeight={height}>
  <div class="canvas" bind:this={element}></div>
  <svg aria-hidden="true">
    {#if toPixels && cross}
      {#if mask}<path
          class="outline"
          transform={toPixels.toString()}
          d={outline(grid, mask, plane, slice)}
        />{/if}
      <path
        class="crosshair"
        d="M0 {cross.y}H{cross.x - 8}m16 0H{width}M{cross.x} 0V{cross.y - 8}m0 16V{height}"
      />
      <g class="brush" class:erases={brush?.erases}>
        {#if stroke}<path
            d="M{stroke.map(({ x, y }) => `${x} ${y}`).join('L')}h0"
            stroke-width={2 * brushPixels}
          />{/if}
        {#if brush && pointer}<circle cx={pointer.x} cy={pointer.y} r={brushPixels} />{/if}
      </g>
    {/if}
  </svg>
  <div class="labels" aria-hidden="true">
    {#each letters as letter, side (side)}<span class="letter side{side}">{letter}</span>{/each}
    <span class="title">
      {#if title}<strong>{title}</strong>{:else}{plane.title}{/if}
    </span>
  </div>
  <div
    class="surface"
    role="slider"
    tabindex="0"
    aria-label="{title ?? ''} {plane.title} view"
    aria-valuemin={0}
    aria-valuemax={grid.shape[plane.across.axis] - 1}
    aria-valuenow={slice}
    onpointerdown={press}
    onpointermove={track}
    onpointerup={lift}
    onpointercancel={() => (stroke = undefined)}
    onpointerleave={() => {
      pointer = undefined;
      onhover(undefined);
    }}
    oncontextmenu={(event) => event.preventDefault()}
    onwheel={(event) => !stroke && move('across', -Math.sign(event.deltaY))}
    onkeydown={key}
  ></div>
</div>

<style>
  .pane {
    position: relative;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    background: #000;
  }
  .pane > * {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .surface {
    cursor: crosshair;
    outline-offset: -2px;
    touch-action: none;
    user-select: none;
  }
  path,
  circle {
    fill: none;
  }
  .outline {
    stroke: var(--outline, #3be07a);
    stroke-width: 1.5;
    stroke-linecap: square;
    vector-effect: non-scaling-stroke;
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
  .labels span {
    position: absolute;
    padding: 0 0.3rem;
    border-radius: 3px;
    background: #000a;
    color: var(--muted);
  }
  .labels .letter {
    color: var(--text);
    font-weight: 600;
  }
  .title {
    top: 3px;
    left: 3px;
    font-size: 0.87rem;
  }
  .title strong {
    color: var(--text);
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
