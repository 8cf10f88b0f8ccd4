/** Lets only so many jobs start at once. A turn runs out, so that a job which hangs holds up no other for long. */
export class Turns {
  readonly #count: number;
  readonly #lengthMs: number;
  readonly #taken = new Set<Promise<void>>();

  constructor(count: number, lengthMs: number) {
    this.#count = count;
    this.#lengthMs = lengthMs;
  }

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    while (this.#taken.size >= this.#count) await Promise.race(this.#taken);
    const result = work();
    const turn: Promise<void> = waitAtMost(this.#lengthMs, result).then(() => void this.#taken.delete(turn));
    this.#taken.add(turn);
    return result;
  }
}

/** Until some work has ended, well or badly, or the time is up. */
export function waitAtMost(limitMs: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, limitMs);
    const end = (): void => resolve(clearTimeout(timer));
    work.then(end, end);
  });
}
