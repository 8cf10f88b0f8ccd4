import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '../../core/errors.ts';
import { folderStore } from '../../core/io/content-store.ts';
import { ownScratchAs } from '../../core/io/scratch.ts';
import type { Progress } from '../contract/sessions.ts';
import { explained } from '../store/faults.ts';
import type { JOBS } from './catalogue.ts';
import type { estimate } from './estimate.ts';
import type { JobContext } from './inputs.ts';

export type Jobs = typeof JOBS & { estimate: typeof estimate };

export interface JobRequest {
  /** Marks its temporary folders. */
  readonly id: string;
  readonly name: keyof Jobs;
  readonly input: unknown;
  readonly imageFolder: string;
  /** Carries progress out, and the request to stop in. */
  readonly port: MessagePort;
}

/** An error loses its class between threads, so a fault in the user's input travels as a value. */
export type JobReply = { readonly value: unknown } | { readonly refusal: string };

export type Lane = 'estimates' | 'others';

// The thread of the estimates loads nothing else, since each collection of its garbage goes through all that it holds.
const jobs = (
  (Piscina.workerData as Lane) === 'estimates'
    ? await import('./estimate.ts')
    : (await import('./catalogue.ts')).JOBS
) as Jobs;

export default async function work({ id, name, input, imageFolder, port }: JobRequest): Promise<JobReply> {
  ownScratchAs(id);
  const stop = new AbortController();
  port.once('message', () => stop.abort());
  const context: JobContext = {
    store: folderStore(imageFolder),
    signal: stop.signal,
    onProgress: (fraction, label) => port.postMessage({ fraction, label } satisfies Progress),
  };
  try {
    return { value: await jobs[name](input as never, context) };
  } catch (error) {
    const fault = explained(error);
    if (fault instanceof InputError) return { refusal: fault.message };
    throw error;
  } finally {
    port.close();
  }
}
