import { messageOf } from '../format.ts';

/** Whether a screen is waiting for the main process, and what last went wrong. */
export class Activity {
  problem = $state<string>();
  #pending = $state(0);

  get isBusy(): boolean {
    return this.#pending > 0;
  }

  async run(work: () => Promise<unknown>): Promise<void> {
    this.#pending++;
    this.problem = undefined;
    await work().catch((error: unknown) => (this.problem = messageOf(error)));
    this.#pending--;
  }
}
