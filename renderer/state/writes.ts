import type { SessionView } from '../../electron/contract/index.ts';
import type { Shown } from './api.ts';

/** One window's writes to a session. They go in the order in which they were made, each naming the revision that the last one left. */
export class Writes {
  #shown: Shown;
  #last: Promise<unknown> = Promise.resolve();
  #restarts = 0;

  constructor(shown: Shown) {
    this.#shown = shown;
  }

  /** The session as this window knows it, once its writes are done. */
  async shown(): Promise<Shown> {
    await this.#last;
    return this.#shown;
  }

  /** Whether a view is of what this window last wrote or took over. */
  knows({ revision }: Pick<SessionView, 'revision'>): boolean {
    return revision === this.#shown.revision;
  }

  /** @param write is told whether the settings on screen were replaced while it waited */
  inTurn<Result>(write: (shown: Shown, isOvertaken: boolean) => Promise<Result>): Promise<Result> {
    const restarts = this.#restarts;
    const done = this.#last.then(() => write(this.#shown, restarts !== this.#restarts));
    this.#last = done.catch(() => undefined);
    return done;
  }

  /** Notes a write of the settings on screen. */
  saved(view: Shown): void {
    this.#shown = view;
  }

  /** Notes that other settings have come on screen. */
  restart(view: Shown): void {
    this.#shown = view;
    this.#restarts++;
  }
}
