/** The only module that speaks to Cornerstone3D, whose world is LPS. It is loaded on demand. */
import {
  cache,
  Enums,
  eventTarget,
  init,
  RenderingEngine,
  type Types,
  volumeLoader,
} from '@cornerstonejs/core';
import type { Grid, IndexBox, Vec3 } from '../../electron/contract/index.ts';
import type { ColourScale } from './colours.ts';
import {
  axisDirection,
  inPlane,
  type Plane,
  positionMm,
  type SignedAxis,
  vec3,
  voxelSizeMm,
} from './geometry.ts';

export interface Layer {
  /** Equal for equal voxels. */
  readonly id: string;
  readonly voxels: Float32Array;
}

export interface Scene {
  readonly grid: Grid;
  readonly magnitude: Layer;
  readonly whiteLevel: number;
  readonly field: Layer;
  readonly scale: ColourScale;
  readonly opacity: number;
  /** What fills the view. */
  readonly frame: IndexBox;
}

/** Stands for NaN, which a texture cannot hold, and is drawn transparent. It is within the range of a half float. */
const UNMEASURED = -20_000;
/** How thick a slab Cornerstone casts its rays through, and so the distance over which an opacity must build up. */
const SLAB_MM = 0.1;

// One context compiles the shaders once, which matters where WebGL runs in software.
init({ rendering: { webGlContextCount: 1 } } as Parameters<typeof init>[0]);
const users = new Map<string, number>();
let viewCount = 0;
let engineCount = 0;

/**
 * An engine keeps a little of all that it has ever shown, and a new one must compile its shaders again. So one is
 * replaced when it has loaded this many scenes and has no view left.
 */
const LOADS_PER_ENGINE = 18;
let current: { readonly engine: RenderingEngine; loads: number } | undefined;

let onGraphicsLost: (() => void) | undefined;

/** After a graphics reset the present views can draw no more, and new ones get a new engine. */
export function whenGraphicsAreLost(listener: () => void): void {
  onGraphicsLost = listener;
}

eventTarget.addEventListener(
  Enums.Events.WEBGL_CONTEXT_LOST,
  ({ detail }: CustomEvent<{ renderingEngineId: string }>) => {
    if (detail.renderingEngineId !== current?.engine.id) return;
    if (current.engine.getViewports().length === 0) current.engine.destroy();
    current = undefined;
    onGraphicsLost?.();
  },
);

const toLps = ([x, y, z]: Vec3): Types.Point3 => [-x, -y, z];

/**
 * @param engine owns the volume's texture, which is lost with it
 * @param unit what the values are divided by, to stay within a half float where the graphics card has no better
 */
function acquire(engine: RenderingEngine, grid: Grid, { id: hash, voxels }: Layer, unit: number): string {
  // Under any other scheme, Cornerstone would look for a loader to fetch the slices.
  const id = `derived:${engine.id}:${hash}:${unit}:${grid.affine.flat().join()}`;
  users.set(id, (users.get(id) ?? 0) + 1);
  if (cache.getVolume(id)) return id;
  const directions = [0, 1, 2].flatMap((axis) => toLps(axisDirection(grid, axis)));
  const [columnMm, rowMm, sliceMm] = vec3((axis) => voxelSizeMm(grid, axis));
  const volume = volumeLoader.createLocalVolume(id, {
    dimensions: [...grid.shape],
    spacing: [columnMm, rowMm, sliceMm],
    origin: toLps(positionMm(grid, [0, 0, 0])),
    direction: directions as Types.Mat3,
    scalarData: voxels.map((value) => (Number.isNaN(value) ? UNMEASURED : value / unit)),
    metadata: {
      FrameOfReferenceUID: 'scan',
      Modality: 'MR',
      Columns: grid.shape[0],
      Rows: grid.shape[1],
      PixelSpacing: [rowMm, columnMm],
      ImageOrientationPatient: directions.slice(0, 6),
      BitsAllocated: 32,
      BitsStored: 32,
      HighBit: 31,
      SamplesPerPixel: 1,
      PixelRepresentation: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      voiLut: [{ windowCenter: 0.5, windowWidth: 1 }],
      VOILUTFunction: 'LINEAR',
    },
  });
  // Only slices that are marked as changed reach the texture.
  volume.modified();
  return id;
}

function release(id: string): void {
  const count = (users.get(id) ?? 1) - 1;
  if (count > 0) return void users.set(id, count);
  users.delete(id);
  const imageIds = cache.getVolume(id)?.imageIds ?? [];
  cache.removeVolumeLoadObject(id);
  for (const imageId of imageIds)
    if (cache.getImageLoadObject(imageId)) cache.removeImageLoadObject(imageId, { force: true });
}

/** One viewport: a field in colour over a magnitude in grey. */
export class SliceView {
  readonly #id = `view${viewCount++}`;
  readonly #shared = (current ??= { engine: new RenderingEngine(`engine${engineCount++}`), loads: 0 });
  readonly #element: HTMLDivElement;
  readonly #viewport: Types.IVolumeViewport;
  #volumes: string[] = [];
  #size = '';
  #queue: Promise<unknown> = Promise.resolve();
  #isOpen = true;

  constructor(element: HTMLDivElement) {
    const { engine } = this.#shared;
    this.#element = element;
    engine.enableElement({ viewportId: this.#id, element, type: Enums.ViewportType.ORTHOGRAPHIC });
    this.#viewport = engine.getViewport(this.#id) as Types.IVolumeViewport;
  }

  /** Draws a slice, and gives the transform from its (u, v) indices to the element's pixels, as the camera really has it. */
  show(scene: Scene, plane: Plane, slice: number): Promise<DOMMatrix | undefined> {
    const shown = this.#queue.then(async () => {
      if (this.#isOpen) await this.#load(scene);
      if (!this.#isOpen) return undefined;
      this.#colour(scene);
      this.#aim(scene, plane, slice);
      this.#viewport.render();
      const pixel = (u: number, v: number): Types.Point2 =>
        this.#viewport.worldToCanvas(toLps(positionMm(scene.grid, inPlane(plane, u, v, slice))));
      const [[x, y], alongU, alongV] = [pixel(0, 0), pixel(1, 0), pixel(0, 1)];
      return new DOMMatrix([alongU[0] - x, alongU[1] - y, alongV[0] - x, alongV[1] - y, x, y]);
    });
    this.#queue = shown.catch(() => undefined);
    return shown;
  }

  close(): void {
    this.#isOpen = false;
    void this.#queue.then(() => {
      const { engine, loads } = this.#shared;
      engine.disableElement(this.#id);
      this.#volumes.forEach(release);
      const isLost = current !== this.#shared;
      if ((loads < LOADS_PER_ENGINE && !isLost) || engine.getViewports().length > 0) return;
      engine.destroy();
      if (!isLost) current = undefined;
    });
  }

  async #load({ grid, magnitude, whiteLevel, field }: Scene): Promise<void> {
    const earlier = this.#volumes;
    const { engine } = this.#shared;
    this.#volumes = [acquire(engine, grid, magnitude, whiteLevel), acquire(engine, grid, field, 1)];
    if (this.#volumes.join() !== earlier.join()) {
      this.#shared.loads++;
      await this.#viewport.setVolumes(this.#volumes.map((volumeId) => ({ volumeId })));
    }
    earlier.forEach(release);
    const size = `${this.#element.clientWidth}×${this.#element.clientHeight}`;
    if (this.#size !== '' && this.#size !== size) {
      // The engine ignores a resize while it has a frame pending.
      await new Promise(requestAnimationFrame);
      engine.resize(true, true);
    }
    this.#size = size;
  }

  #colour({ scale: { low, high, stops }, opacity }: Scene): void {
    const actors = this.#viewport.getActors().map(({ actor }) => actor as Types.VolumeActor);
    const [grey, colour] = actors.map((actor) => actor.getProperty());
    for (const property of [grey, colour]) {
      property.setInterpolationTypeToNearest();
      property.getRGBTransferFunction(0).removeAllPoints();
    }
    grey.getRGBTransferFunction(0).addRGBPoint(0, 0, 0, 0);
    grey.getRGBTransferFunction(0).addRGBPoint(1, 1, 1, 1);
    stops.forEach(([red, green, blue], stop) =>
      colour
        .getRGBTransferFunction(0)
        .addRGBPoint(low + ((high - low) * stop) / (stops.length - 1), red / 255, green / 255, blue / 255),
    );
    const alpha = colour.getScalarOpacity(0);
    alpha.removeAllPoints();
    alpha.addPoint(UNMEASURED, 0);
    alpha.addPoint(0.9 * UNMEASURED, opacity);
    alpha.addPoint(-UNMEASURED, opacity);
    colour.setScalarOpacityUnitDistance(0, SLAB_MM);
    // Opacities are tabulated per step of the ray. Over the default step, of half a voxel, most would round to 1.
    actors[1].getMapper()?.setSampleDistance(2 * SLAB_MM);
  }

  #aim({ grid, frame: { low, high } }: Scene, plane: Plane, slice: number): void {
    const direction = ({ axis, sign }: SignedAxis): Types.Point3 =>
      toLps(vec3((row) => sign * axisDirection(grid, axis)[row]));
    const [right, viewUp] = [direction(plane.right), direction(plane.up)];
    const towardsViewer = vec3(
      (n) => right[(n + 1) % 3] * viewUp[(n + 2) % 3] - right[(n + 2) % 3] * viewUp[(n + 1) % 3],
    );
    const [columns, rows] = [plane.right, plane.up].map(({ axis }) => high[axis] - low[axis] + 1);
    const [u, v] = [plane.right, plane.up].map(({ axis }) => (low[axis] + high[axis]) / 2);
    const focalPoint = toLps(positionMm(grid, inPlane(plane, u, v, slice)));
    const aspect = this.#element.clientWidth / this.#element.clientHeight;
    const heightMm = Math.max(
      rows * voxelSizeMm(grid, plane.up.axis),
      (columns * voxelSizeMm(grid, plane.right.axis)) / aspect,
    );
    this.#viewport.setCamera({
      focalPoint,
      viewUp,
      viewPlaneNormal: [...towardsViewer],
      position: [...vec3((n) => focalPoint[n] + 500 * towardsViewer[n])],
      parallelScale: 0.52 * heightMm,
    });
  }
}
