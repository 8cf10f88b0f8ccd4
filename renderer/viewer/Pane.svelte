<!-- @component One slice, and what the pointer and the keys do in it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Vec3 } from '../../electron/contract/index.ts';
  import {
    axisDirection,
    clampToGrid,
    inPlane,
    letterOf,
    minus,
    type Plane,
    positionMm,
    vec3,
    voxelSizeMm,
  } from './geometry.ts';
  import Marks from './Marks.svelte';
  import type { Scene, SliceView } from './slice-view.ts';
  import { type Grip, gripAt } from './solids.ts';
  import type { Tool } from './tools.ts';

  interface Props {
    View: typeof SliceView;
    scene: Scene;
    plane: Plane;
    title?: string;
    mask?: Float32Array;
    tool?: Tool;
    crosshair: Vec3;
    onhover: (voxel?: Vec3) => void;
    onerror: (error: unknown) => void;
  }

  let { View, scene, plane, title, mask, tool, crosshair = $bindable(), onhover, onerror }: Props = $props();

  let element: HTMLDivElement;
  let view = $state.raw<SliceView>();
  let toPixels = $state.raw<DOMMatrix>();
  let width = $state(0);
  let height = $state(0);
  let pointer = $state.raw<DOMPoint>();
  let stroke = $state.raw<DOMPoint[]>();
  /** What the left button has done since it went down. */
  let drag = $state.raw<{ grip: Grip; hasMoved: boolean }>();
  let movesCrosshair = false;

  const { grid } = $derived(scene);
  const slice = $derived(crosshair[plane.across.axis]);
  /** How near the pointer must come to an edge or a point. */
  const reachMm = $derived((6 * voxelSizeMm(grid, plane.right.axis)) / Math.abs(toPixels?.a ?? 1));
  const grip = $derived(
    tool?.kind === 'solid' && tool.ondrag && pointer
      ? gripAt(tool.solid, pointAt(pointer), axisDirection(grid, plane.across.axis), reachMm)
      : undefined,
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

  function pointAt(pixel: DOMPoint): Vec3 {
    const pointMm = positionMm(grid, indicesAt(pixel));
    return vec3((row) => +pointMm[row].toFixed(2));
  }

  /** Paints along some points, or picks the one. */
  function mark(pointsMm: Vec3[]): void {
    if (tool?.kind === 'brush') tool.onstroke(pointsMm, plane.across.axis);
    if (tool?.kind !== 'points') return;
    const others = tool.pointsMm.filter((pointMm) => Math.hypot(...minus(pointMm, pointsMm[0])) > reachMm);
    tool.onchange(others.length < tool.pointsMm.length ? others : [...others, pointsMm[0]]);
  }

  function track(event: PointerEvent): void {
    pointer = new DOMPoint(event.offsetX, event.offsetY);
    const voxel = clampToGrid(grid, indicesAt(pointer));
    onhover(voxel);
    const last = stroke?.at(-1);
    if (stroke && last && Math.hypot(pointer.x - last.x, pointer.y - last.y) > 2)
      stroke = [...stroke, pointer];
    if (drag && tool?.kind === 'solid') {
      drag = { ...drag, hasMoved: true };
      tool.ondrag?.(drag.grip.draggedTo(pointAt(pointer)), false);
    }
    if (movesCrosshair) crosshair = voxel;
  }

  function press(event: PointerEvent & { currentTarget: Element }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    pointer = new DOMPoint(event.offsetX, event.offsetY);
    const isLeft = event.button === 0;
    if (isLeft && grip) return void (drag = { grip, hasMoved: false });
    if (isLeft && tool?.kind === 'brush') stroke = [pointer];
    else movesCrosshair = true;
    if (isLeft && tool?.kind === 'points') mark([pointAt(pointer)]);
    track(event);
  }

  function lift(): void {
    if (stroke) mark(stroke.map(pointAt));
    if (drag?.hasMoved && tool?.kind === 'solid') tool.ondrag?.(tool.solid, true);
    else if (drag && pointer) crosshair = clampToGrid(grid, indicesAt(pointer));
    [stroke, drag, movesCrosshair] = [undefined, undefined, false];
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
    ' ': () => mark([positionMm(grid, crosshair)]),
  };

  function key(event: KeyboardEvent): void {
    if (KEYS[event.key]) event.preventDefault();
    KEYS[event.key]?.();
  }
</script>

<div class="pane" aria-busy={!toPixels} bind:clientWidth={width} bind:clientHeight={height}>
  <div class="canvas" bind:this={element}></div>
  <svg aria-hidden="true">
    {#if toPixels}<Marks {grid} {plane} {crosshair} {toPixels} {mask} {tool} {pointer} {stroke} />{/if}
  </svg>
  <div class="labels" aria-hidden="true">
    {#each letters as letter, side (side)}<span class="letter side{side}">{letter}</span>{/each}
    <span class="title">
      {#if title}<strong>{title}</strong>{:else}{plane.title}{/if}
    </span>
  </div>
  <div
    class="surface {(drag?.grip ?? grip)?.part ?? ''}"
    role="slider"
    tabindex="0"
    aria-label="{title ?? ''} {plane.title} view"
    aria-valuemin={0}
    aria-valuemax={grid.shape[plane.across.axis] - 1}
    aria-valuenow={slice}
    onpointerdown={press}
    onpointermove={track}
    onpointerup={lift}
    onpointercancel={lift}
    onpointerleave={() => {
      pointer = undefined;
      onhover(undefined);
    }}
    oncontextmenu={(event) => event.preventDefault()}
    onwheel={(event) => !stroke && !drag && move('across', -Math.sign(event.deltaY))}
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
  .inside {
    cursor: move;
  }
  .edge {
    cursor: nwse-resize;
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
