/** How many requests are remembered whose cancellation came before them, or after their end. */
const MOST_KEPT = 1000;

/**
 * Lets the page cancel a request by a second one. Electron's `protocol.handle` never aborts a request's own signal, so
 * nothing may listen to that.
 */
export class Cancellations {
  readonly #running = new Map<string, AbortController>();
  readonly #unmatched = new Set<string>();

  /** @param id the page's name for the request, without which it cannot be cancelled */
  async during<Result>(
    id: string | undefined,
    work: (signal: AbortSignal) => Result,
  ): Promise<Awaited<Result>> {
    const stop = new AbortController();
    if (id === undefined) return await work(stop.signal);
    if (this.#unmatched.delete(id)) stop.abort();
    this.#running.set(id, stop);
    try {
      return await work(stop.signal);
    } finally {
      this.#running.delete(id);
    }
  }

  cancel(id: string): void {
    const running = this.#running.get(id);
    if (running) return running.abort();
    this.#unmatched.add(id);
    const [oldest] = this.#unmatched;
    if (this.#unmatched.size > MOST_KEPT) this.#unmatched.delete(oldest);
  }
}
