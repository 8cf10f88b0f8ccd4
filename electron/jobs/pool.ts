import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '../../core/errors.ts';
import { siblingModule } from '../../core/io/scratch.ts';
import type { Task } from '../../core/task.ts';
import type { Progress } from '../contract/sessions.ts';
import type { JobReply, JobRequest, Jobs, Lane } from './worker.ts';

/** How long a cancelled job has to stop its subprocess and clear up, before its thread is ended. */
const GRACE_MS = 250;

function threads(lane: Lane, minThreads: number, maxThreads: number): Piscina<JobRequest, JobReply> {
  return new Piscina({
    filename: pathToFileURL(siblingModule(import.meta.url, 'worker')).href,
    workerData: lane,
    minThreads,
    maxThreads,
    idleTimeout: 600_000,
    execArgv: [],
    // The default waits for work in a blocking call, which would stall a finished job's clean-up.
    atomics: 'disabled',
  });
}

export class JobPool {
  readonly #imageFolder: string;
  readonly #threads = threads('others', 1, 2);
  /** Estimates have a thread of their own, where they wait for no other job and find what the last one left. */
  readonly #estimator = threads('estimates', 0, 1);

  readonly #running = new Set<{ readonly sinceMs: number }>();

  constructor(imageFolder: string) {
    this.#imageFolder = imageFolder;
  }

  /** When the oldest unfinished job was asked for; infinite if there is none. */
  get busySinceMs(): number {
    return Math.min(...[...this.#running].map(({ sinceMs }) => sinceMs));
  }

  async run<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
    task: Task = {},
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const { signal, onProgress } = task;
    signal?.throwIfAborted();
    const { port1, port2 } = new MessageChannel();
    const terminate = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      port1.postMessage('stop');
      deadline = setTimeout(() => terminate.abort(), GRACE_MS);
    };
    port1.on('message', ({ fraction, label }: Progress) => onProgress?.(fraction, label));
    signal?.addEventListener('abort', cancel, { once: true });
    const job = { sinceMs: Date.now() };
    this.#running.add(job);
    try {
      const request = { name, input, imageFolder: this.#imageFolder, port: port2 };
      const reply = await (name === 'estimate' ? this.#estimator : this.#threads).run(request, {
        signal: terminate.signal,
        transferList: [port2],
      });
      signal?.throwIfAborted();
      if ('refusal' in reply) throw new InputError(reply.refusal);
      return reply.value as Awaited<ReturnType<Jobs[Name]>>;
    } finally {
      this.#running.delete(job);
      clearTimeout(deadline);
      signal?.removeEventListener('abort', cancel);
      port1.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#threads.destroy(), this.#estimator.destroy()]);
  }
}
