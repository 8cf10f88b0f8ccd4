/** Where the operator is looking, and how. A session has one, so both last from step to step. */
import { getContext, setContext } from 'svelte';
import type { Vec3 } from '../../electron/contract/index.ts';
import { type ColourScale, steppedEnd } from './colours.ts';
import { type Frame, holds, isAlike, type Region } from './frames.ts';

const USUAL_WINDOW = { level: 0.5, width: 1 };
const keyOf = ({ low, high, unit }: ColourScale): string => [low, high, unit].join();

export class ViewState {
  /** The mask that the views open on. */
  region = $state.raw<Region>();
  /** Each is undefined until the operator has moved it. */
  crosshairMm = $state.raw<Vec3>();
  frame = $state.raw<Frame>();
  /** Of the anatomy, as shares of its bright tissue. */
  window = $state.raw(USUAL_WINDOW);
  isSmooth = $state(true);
  dimsOutside = $state(true);
  isMosaic = $state(false);
  /** The title of the one plane that is shown. */
  maximised = $state<string>();
  /** The operator's own, by the usual one that it replaces. */
  opacities = $state<Partial<Record<number, number>>>({});
  #ends = $state<Partial<Record<string, number>>>({});

  /** Goes to a mask that is new, unless the operator is looking into it already. */
  follow(region: Region): void {
    if (this.region && isAlike(this.region, region) && holds(region, this.region.insideMm)) return;
    this.region = region;
    if (![this.crosshairMm, this.frame?.centreMm].every((pointMm) => !pointMm || holds(region, pointMm)))
      [this.crosshairMm, this.frame] = [undefined, undefined];
  }

  /** A scale with the range that the operator has given it. */
  ranged(scale: ColourScale): ColourScale {
    const high = this.#ends[keyOf(scale)] ?? scale.high;
    return { ...scale, high, low: scale.low < 0 ? -high : scale.low };
  }

  stepRange(scale: ColourScale, way: number): void {
    this.#ends[keyOf(scale)] = steppedEnd(this.ranged(scale).high, way);
  }

  adjustWindow(levelBy: number, widthBy: number): void {
    const { level, width } = this.window;
    this.window = {
      level: Math.min(1.5, Math.max(0, level + levelBy)),
      width: Math.min(3, Math.max(0.05, width + widthBy)),
    };
  }

  reset(): void {
    [this.crosshairMm, this.frame, this.maximised] = [undefined, undefined, undefined];
    [this.window, this.isMosaic, this.opacities, this.#ends] = [USUAL_WINDOW, false, {}, {}];
  }
}

const KEY = Symbol('view');

export function provideViewState(state: () => ViewState): void {
  setContext(KEY, state);
}

/** To be called while a component is being made. Outside a session, each viewer has its own. */
export function viewStateHere(): () => ViewState {
  const own = new ViewState();
  return getContext<(() => ViewState) | undefined>(KEY) ?? (() => own);
}
