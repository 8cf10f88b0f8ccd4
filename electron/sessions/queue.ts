import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { Progress } from '../contract/sessions.ts';

interface Running {
  readonly stop: AbortController;
  readonly finished: Promise<unknown>;
  progress?: Progress;
}

/** Runs each session's work in turn. */
export class SessionQueue {
  readonly #running = new Map<string, Running>();

  progress(id: string): Progress | undefined {
    return this.#running.get(id)?.progress;
  }

  /** Stops what is running and what is waiting. */
  cancel(id: string): void {
    this.#running.get(id)?.stop.abort();
  }

  /** @returns why the work failed, if the cause is for the operator to mend */
  async run(id: string, work: (task: Task) => Promise<void>): Promise<string | undefined> {
    const before = this.#running.get(id);
    const stop = new AbortController();
    const attempt = async (): Promise<string | undefined> => {
      await before?.finished;
      try {
        await work({
          signal: stop.signal,
          onProgress: (fraction, label) => void (running.progress = { fraction, label }),
        });
        return undefined;
      } catch (error) {
        if (stop.signal.aborted) return 'Cancelled.';
        if (error instanceof InputError) return error.message;
        throw error;
      }
    };
    const outcome = attempt();
    const running: Running = { stop, finished: outcome.catch(() => undefined) };
    stop.signal.addEventListener('abort', () => before?.stop.abort());
    this.#running.set(id, running);
    try {
      return await outcome;
    } finally {
      if (this.#running.get(id) === running) this.#running.delete(id);
    }
  }
}
