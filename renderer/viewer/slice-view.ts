/** The only module that speaks to Cornerstone3D. It is loaded on demand. */
import {
  cache,
  Enums,
  eventTarget,
  imageLoader,
  init,
  metaData,
  RenderingEngine,
  type Types,
} from '@cornerstonejs/core';
import type { Picture } from './picture.ts';

export interface Camera {
  /** The picture's pixel that lies in the middle of the view. */
  readonly centre: { readonly x: number; readonly y: number };
  readonly pixelsPerMm: number;
  readonly isSmooth: boolean;
}

// One context compiles the shaders once, which matters where WebGL runs in software.
init({ rendering: { webGlContextCount: 1 } } as Parameters<typeof init>[0]);
metaData.addProvider((type: string) => (type === 'generalSeriesModule' ? { modality: 'OT' } : undefined));
let viewCount = 0;
let engineCount = 0;

/**
 * An engine keeps a little of all that it has ever shown, and a new one must compile its shaders again. So one is
 * replaced when it has had this many views and has none left.
 */
const VIEWS_PER_ENGINE = 36;
let current: { readonly engine: RenderingEngine; views: number } | undefined;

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

/** One viewport. */
export class SliceView {
  readonly #id = `view${viewCount++}`;
  readonly #shared = (current ??= { engine: new RenderingEngine(`engine${engineCount++}`), views: 0 });
  readonly #element: HTMLDivElement;
  readonly #viewport: Types.IStackViewport;
  #picture?: Picture;
  #size = '';
  #queue: Promise<unknown> = Promise.resolve();
  #isOpen = true;

  constructor(element: HTMLDivElement) {
    const { engine } = this.#shared;
    this.#shared.views++;
    this.#element = element;
    engine.enableElement({ viewportId: this.#id, element, type: Enums.ViewportType.STACK });
    this.#viewport = engine.getViewport(this.#id) as Types.IStackViewport;
  }

  /** Draws a picture, and gives the transform from its pixels to the element's, as the camera really has it. */
  show(picture: Picture, { centre, pixelsPerMm, isSmooth }: Camera): Promise<DOMMatrix | undefined> {
    const shown = this.#queue.then(async () => {
      if (this.#isOpen) await this.#followSize();
      if (!this.#isOpen) return undefined;
      if (picture !== this.#picture) this.#load(picture);
      const inWorld = (x: number, y: number, z = 0): Types.Point3 => [
        x * picture.pixelMm[0],
        y * picture.pixelMm[1],
        z,
      ];
      this.#viewport.setProperties({
        voiRange: { lower: 0, upper: 255 },
        interpolationType: isSmooth ? Enums.InterpolationType.LINEAR : Enums.InterpolationType.NEAREST,
      });
      this.#viewport.setCamera({
        focalPoint: inWorld(centre.x, centre.y),
        position: inWorld(centre.x, centre.y, -500),
        clippingRange: [1, 1000],
        parallelScale: this.#element.clientHeight / 2 / pixelsPerMm,
      });
      this.#viewport.render();
      const [[x, y], across, down] = [inWorld(0, 0), inWorld(1, 0), inWorld(0, 1)].map((point) =>
        this.#viewport.worldToCanvas(point),
      );
      return new DOMMatrix([across[0] - x, across[1] - y, down[0] - x, down[1] - y, x, y]);
    });
    this.#queue = shown.catch(() => undefined);
    return shown;
  }

  close(): void {
    this.#isOpen = false;
    void this.#queue.then(() => {
      const { engine, views } = this.#shared;
      engine.disableElement(this.#id);
      const isLost = current !== this.#shared;
      if ((views < VIEWS_PER_ENGINE && !isLost) || engine.getViewports().length > 0) return;
      engine.destroy();
      if (!isLost) current = undefined;
    });
  }

  #load(picture: Picture): void {
    const { size, pixelMm, rgb } = picture;
    // Cornerstone keeps an image's geometry under its id for good, so pictures of one geometry share an id.
    const id = `derived:${[...size, ...pixelMm].join()}`;
    const image = imageLoader.createAndCacheLocalImage(id, {
      scalarData: rgb,
      dimensions: [...size],
      spacing: [...pixelMm],
    });
    cache.removeImageLoadObject(id, { force: true });
    this.#viewport.renderImageObject({
      ...image,
      numberOfComponents: 3,
      dataType: 'Uint8Array',
      windowCenter: 128,
      windowWidth: 256,
    });
    this.#picture = picture;
  }

  async #followSize(): Promise<void> {
    const size = `${this.#element.clientWidth}×${this.#element.clientHeight}`;
    if (this.#size !== '' && this.#size !== size) {
      // The engine ignores a resize while it has a frame pending.
      await new Promise(requestAnimationFrame);
      this.#shared.engine.resize(true, true);
    }
    this.#size = size;
  }
}
