import { randomBytes } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '../../core/errors.ts';
import { removeScratchOf, siblingModule } from '../../core/io/scratch.ts';
import type { Task } from '../../core/task.ts';
import type { Progress } from '../contract/sessions.ts';
import { Turns, waitAtMost } from './turns.ts';
import type { JobReply, JobRequest, Jobs, Lane } from './worker.ts';

/** How long a cancelled job has to stop its subprocess and clear up, before its thread is ended. */
const GRACE_MS = 250;
/** How long an ended thread is waited for. One that is in a call to a dead share outlasts any wait. */
const ENDING_MS = 2000;
/** Two jobs run at a time. One that takes longer than a turn no longer counts, and the next gets a new thread. */
const [TURNS, TURN_MS, MOST_THREADS] = [2, 2000, 32];
/** How long closing waits for a save, which may be writing to a share that has stopped answering. */
const SAVING_MS = 30_000;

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
  readonly #threads = threads('others', 1, MOST_THREADS);
  readonly #turns = new Turns(TURNS, TURN_MS);
  /** Estimates have a thread of their own, where they wait for no other job and find what the last one left. */
  readonly #estimator = threads('estimates', 0, 1);

  readonly #running = new Set<{ readonly sinceMs: number; readonly ended: Promise<void> }>();
  /** The jobs whose threads were told to end, and have not. */
  readonly #stuck = new Set<string>();
  readonly #closing = new AbortController();
  readonly #saving = new Set<Promise<unknown>>();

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
    const { onProgress } = task;
    const signal = AbortSignal.any([this.#closing.signal, task.signal ?? this.#closing.signal]);
    signal.throwIfAborted();
    const id = randomBytes(6).toString('hex');
    const { port1, port2 } = new MessageChannel();
    // The port closes when the job or its thread ends.
    const released = new Promise((resolve) => port1.once('close', resolve));
    const terminate = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      port1.postMessage('stop');
      deadline = setTimeout(() => terminate.abort(), GRACE_MS);
    };
    port1.on('message', ({ fraction, label }: Progress) => onProgress?.(fraction, label));
    signal.addEventListener('abort', cancel, { once: true });
    let end!: () => void;
    const job = { sinceMs: Date.now(), ended: new Promise<void>((resolve) => (end = resolve)) };
    this.#running.add(job);
    try {
      const request = { id, name, input, imageFolder: this.#imageFolder, port: port2 };
      const options = { signal: terminate.signal, transferList: [port2] };
      const reply = await (
        name === 'estimate'
          ? this.#estimator.run(request, options)
          : this.#turns.take(async () => {
              signal.throwIfAborted();
              return this.#threads.run(request, options);
            })
      ).catch(async (error: unknown) => {
        // This closes the port only if no thread ever got it.
        port2.close();
        await this.#clearUpAfter(id, released);
        throw error;
      });
      signal.throwIfAborted();
      if ('refusal' in reply) throw new InputError(reply.refusal);
      return reply.value as Awaited<ReturnType<Jobs[Name]>>;
    } finally {
      this.#running.delete(job);
      clearTimeout(deadline);
      signal.removeEventListener('abort', cancel);
      if (!this.#stuck.has(id)) port1.close();
      end();
    }
  }

  /** For a job that may not have cleared up after itself. Its temporary folders can hold DICOM. */
  async #clearUpAfter(id: string, released: Promise<unknown>): Promise<void> {
    this.#stuck.add(id);
    const cleared = released.then(() => {
      this.#stuck.delete(id);
      return removeScratchOf(id);
    });
    await waitAtMost(ENDING_MS, released);
    await (this.#stuck.has(id) ? removeScratchOf(id) : cleared);
  }

  /** For a job that writes the operator's files: closing lets it finish. */
  async runToEnd<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const job = this.run(name, input);
    this.#saving.add(job);
    return job.finally(() => this.#saving.delete(job));
  }

  async close(): Promise<void> {
    await waitAtMost(SAVING_MS, Promise.allSettled(this.#saving));
    this.#closing.abort(new InputError('ShimDesk is closing.'));
    await Promise.all([...this.#running].map(({ ended }) => ended));
    await waitAtMost(ENDING_MS, Promise.all([this.#threads.destroy(), this.#estimator.destroy()]));
    // An orderly exit would wait for every thread. By then the database is closed.
    if (this.#stuck.size > 0)
      process.once('exit', () => this.#stuck.size > 0 && process.kill(process.pid, 'SIGKILL'));
  }
}
