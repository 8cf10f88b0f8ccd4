<!-- @component One slice, and what the pointer and the keys do in it. -->
<script lang="ts">
  import type { Vec3 } from '../../electron/contract/index.ts';
  import { type Frame, zoomed } from './frames.ts';
  import {
    axisDirection,
    clampToGrid,
    indicesOf,
    inPlane,
    minus,
    type Plane,
    positionMm,
    vec3,
  } from './geometry.ts';
  import Labels from './Labels.svelte';
  import Marks from './Marks.svelte';
  import { pictureOf, type Scene } from './picture.ts';
  import type { Sliced } from './slice-numbers.ts';
  import type { SliceView } from './slice-view.ts';
  import { type Grip, gripAt } from './solids.ts';
  import Surface from './Surface.svelte';
  import type { Tool } from './tools.ts';
  import type { ViewState } from './view-state.svelte.ts';

  interface Props {
    View: typeof SliceView;
    view: ViewState;
    scene: Scene;
    plane: Plane;
    frame: Frame;
    pixelsPerMm: number;
    area: string;
    crosshair: Vec3;
    title?: string;
    /** Which slice this is, in words. */
    caption?: string;
    hasScaleBar: boolean;
    canMaximise: boolean;
    faults?: Float32Array;
    target?: Sliced;
    tool?: Tool;
    onhover: (voxel?: Vec3) => void;
    onerror: (error: unknown) => void;
  }

  let {
    View,
    view,
    scene,
    plane,
    frame,
    pixelsPerMm,
    area,
    crosshair,
    title,
    caption,
    hasScaleBar,
    canMaximise,
    faults,
    target,
    tool,
    onhover,
    onerror,
  }: Props = $props();

  let toScreen = $state.raw<DOMMatrix>();
  let pointer = $state.raw<DOMPoint>();
  let stroke = $state.raw<DOMPoint[]>();
  /** What the left button has done to a solid since it went down. */
  let drag = $state.raw<{ grip: Grip; hasMoved: boolean }>();
  /** What else a button that is held moves. */
  let held: 'crosshair' | 'picture' | 'window' | undefined;

  const { grid } = $derived(scene);
  const slice = $derived(crosshair[plane.across.axis]);
  const picture = $derived(
    pictureOf(scene, plane, [slice], { low: [0, 0, 0], high: vec3((axis) => grid.shape[axis] - 1) }),
  );
  const camera = $derived.by(() => {
    const centre = indicesOf(grid, frame.centreMm);
    return {
      centre: picture.tiles[0].transformPoint({ x: centre[plane.right.axis], y: centre[plane.up.axis] }),
      pixelsPerMm,
      isSmooth: view.isSmooth,
    };
  });
  const toPixels = $derived(toScreen?.multiply(picture.tiles[0]));
  /** How near the pointer must come to an edge or a point. */
  const reachMm = $derived(6 / pixelsPerMm);
  const grip = $derived(
    tool?.kind === 'solid' && tool.ondrag && pointer
      ? gripAt(tool.solid, pointAt(pointer), axisDirection(grid, plane.across.axis), reachMm)
      : undefined,
  );
  const isMaximised = $derived(view.maximised === plane.title);

  function indicesAt(pixel: DOMPoint): Vec3 {
    const { x, y } = pixel.matrixTransform(toPixels?.inverse());
    return inPlane(plane, x, y, slice);
  }

  function pointAt(pixel: DOMPoint): Vec3 {
    const pointMm = positionMm(grid, indicesAt(pixel));
    return vec3((row) => +pointMm[row].toFixed(2));
  }

  function goTo(indices: Vec3): void {
    view.crosshairMm = positionMm(grid, clampToGrid(grid, indices));
  }

  /** Moves the picture by some of the screen's pixels. */
  function pan(across: number, down: number): void {
    const byMm = minus(pointAt(new DOMPoint(across, down)), pointAt(new DOMPoint()));
    view.frame = { ...frame, centreMm: minus(frame.centreMm, byMm) };
  }

  function zoom(factor: number, aboutMm = positionMm(grid, crosshair)): void {
    view.frame = zoomed(frame, aboutMm, factor);
  }

  function maximise(): void {
    if (canMaximise) view.maximised = isMaximised ? undefined : plane.title;
  }

  /** Paints along some points, or picks the one. */
  function mark(pointsMm: Vec3[]): void {
    if (tool?.kind === 'brush') tool.onstroke(pointsMm, plane.across.axis);
    if (tool?.kind !== 'points') return;
    const others = tool.pointsMm.filter((pointMm) => Math.hypot(...minus(pointMm, pointsMm[0])) > reachMm);
    tool.onchange(others.length < tool.pointsMm.length ? others : [...others, pointsMm[0]]);
  }

  function track({ offsetX: x, offsetY: y }: PointerEvent): void {
    const [across, down] = [x - (pointer?.x ?? x), y - (pointer?.y ?? y)];
    pointer = new DOMPoint(x, y);
    onhover(clampToGrid(grid, indicesAt(pointer)));
    const last = stroke?.at(-1);
    if (stroke && last && Math.hypot(x - last.x, y - last.y) > 2) stroke = [...stroke, pointer];
    if (drag && tool?.kind === 'solid') {
      drag = { ...drag, hasMoved: true };
      tool.ondrag?.(drag.grip.draggedTo(pointAt(pointer)), false);
    }
    if (held === 'crosshair') goTo(indicesAt(pointer));
    if (held === 'picture') pan(across, down);
    if (held === 'window') view.adjustWindow(down / 400, across / 200);
  }

  function press(event: PointerEvent & { currentTarget: Element }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    pointer = new DOMPoint(event.offsetX, event.offsetY);
    if (event.button === 1 || event.shiftKey) held = 'picture';
    else if (event.button === 2) held = tool ? 'crosshair' : 'window';
    else if (grip) return void (drag = { grip, hasMoved: false });
    else if (tool?.kind === 'brush') stroke = [pointer];
    else {
      held = 'crosshair';
      mark([pointAt(pointer)]);
    }
    track(event);
  }

  function lift(): void {
    if (stroke) mark(stroke.map(pointAt));
    if (drag?.hasMoved && tool?.kind === 'solid') tool.ondrag?.(tool.solid, true);
    else if (drag && pointer) goTo(indicesAt(pointer));
    [stroke, drag, held] = [undefined, undefined, undefined];
  }

  function move(direction: 'right' | 'up' | 'across', steps: number): void {
    const { axis, sign } = plane[direction];
    goTo(vec3((other) => crosshair[other] + (other === axis ? sign * steps : 0)));
    onhover(undefined);
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    if (stroke || drag) return;
    if (event.ctrlKey)
      zoom(1.2 ** -Math.sign(event.deltaY), pointAt(new DOMPoint(event.offsetX, event.offsetY)));
    else move('across', -Math.sign(event.deltaY));
  }

  const KEYS: Readonly<Partial<Record<string, (isShifted: boolean) => void>>> = {
    ArrowLeft: (isShifted) => (isShifted ? pan(-20, 0) : move('right', -1)),
    ArrowRight: (isShifted) => (isShifted ? pan(20, 0) : move('right', 1)),
    ArrowDown: (isShifted) => (isShifted ? pan(0, 20) : move('up', -1)),
    ArrowUp: (isShifted) => (isShifted ? pan(0, -20) : move('up', 1)),
    PageDown: () => move('across', -1),
    PageUp: () => move('across', 1),
    '+': () => zoom(1.2),
    '=': () => zoom(1.2),
    '-': () => zoom(1 / 1.2),
    Enter: maximise,
    ' ': () => mark([positionMm(grid, crosshair)]),
  };

  function key(event: KeyboardEvent): void {
    const act = event.ctrlKey ? undefined : KEYS[event.key];
    if (act) event.preventDefault();
    act?.(event.shiftKey);
  }
</script>

<Surface {View} {picture} {camera} {area} {onerror} bind:toScreen>
  {#if toPixels}
    <svg class="layer" aria-hidden="true">
      <Marks
        {grid}
        {plane}
        {crosshair}
        {toPixels}
        mask={scene.mask}
        {faults}
        {target}
        isSmooth={view.isSmooth}
        {tool}
        {pointer}
        {stroke}
      />
    </svg>
    <Labels {grid} {plane} {toPixels} title={title ?? plane.title} {caption} {hasScaleBar} />
  {/if}
  <div
    class="layer surface {(drag?.grip ?? grip)?.part ?? ''}"
    role="slider"
    tabindex="0"
    aria-label="{title ?? ''} {plane.title} view"
    aria-valuemin={0}
    aria-valuemax={grid.shape[plane.across.axis] - 1}
    aria-valuenow={slice}
    aria-valuetext={caption}
    onpointerdown={press}
    onpointermove={track}
    onpointerup={lift}
    onpointercancel={lift}
    onpointerleave={() => {
      pointer = undefined;
      onhover(undefined);
    }}
    ondblclick={() => !tool && maximise()}
    oncontextmenu={(event) => event.preventDefault()}
    onwheel={wheel}
    onkeydown={key}
  ></div>
  {#if canMaximise}
    <button
      tabindex="-1"
      aria-label={isMaximised ? 'Show all planes' : `Maximise ${plane.title}`}
      title="{isMaximised ? 'Show all planes' : 'Maximise'} (Enter)"
      onclick={maximise}
    >
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={isMaximised ? 'M7 1v4h4M5 11V7H1' : 'M7 1h4v4M5 11H1V7'} />
      </svg>
    </button>
  {/if}
</Surface>

<style>
  .surface {
    cursor: crosshair;
  }
  .inside {
    cursor: move;
  }
  .edge {
    cursor: nwse-resize;
  }
  button {
    position: absolute;
    top: 2px;
    right: 2px;
    display: grid;
    padding: 5px;
    border-color: transparent;
    background: #000a;
    color: var(--muted);
  }
  button svg {
    width: 12px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.5;
  }
</style>
