/** Loads the drawing code, and follows the graphics card through its resets. */
import type { SliceView } from './slice-view.ts';

/** How long a graphics driver is given to come back. */
const RETURN_MS = 5000;
/** More resets than this within a minute are taken to come from our own drawing. */
const MOST_RESETS = 3;

function hasWebGl(): boolean {
  const context = document.createElement('canvas').getContext('webgl2');
  context?.getExtension('WEBGL_lose_context')?.loseContext();
  return context !== null;
}

class Graphics {
  /** Changes whenever all views must be built anew. */
  generation = $state(0);
  #resetsMs: number[] = [];

  /** The class of views, once they can draw. */
  async views(): Promise<typeof SliceView> {
    const lastResetMs = this.#resetsMs.at(-1) ?? -Infinity;
    if (this.#resetsMs.length > MOST_RESETS) throw new Error('the graphics card keeps being reset');
    // Cornerstone learns that there is no WebGL only as it draws, and then fails at every frame.
    while (!hasWebGl()) {
      if (performance.now() - lastResetMs > RETURN_MS) throw new Error('WebGL is not available here');
      await new Promise((resume) => setTimeout(resume, 250));
    }
    const drawing = await import('./slice-view.ts');
    drawing.whenGraphicsAreLost(() => {
      const nowMs = performance.now();
      this.#resetsMs = [...this.#resetsMs.filter((atMs) => nowMs - atMs < 60_000), nowMs];
      this.generation++;
    });
    return drawing.SliceView;
  }

  tryAgain(): void {
    this.#resetsMs = [];
    this.generation++;
  }
}

export const graphics = new Graphics();
