/** Takes parts of the jobs that `inParallel` sends, until none has come for a while. Ending frees its memory. */
import { workerData } from 'node:worker_threads';
import { type HelperData, NEXT, REPLIES, type Reply, type Request, runPart, type Work } from './threads.ts';

const IDLE_MS = 10_000;
const { port, isAlive } = workerData as HelperData;

const idle = setTimeout(() => port.close(), IDLE_MS);
process.on('exit', () => Atomics.store(isAlive, 0, 0));

async function help({ id, moduleUrl, name, job, count, counters }: Request): Promise<void> {
  const work = ((await import(moduleUrl)) as Record<string, Work<unknown, unknown>>)[name];
  for (let part; (part = Atomics.add(counters, NEXT, 1)) < count;) {
    const result = runPart(work, job, part);
    const moved = ArrayBuffer.isView(result) && result.buffer instanceof ArrayBuffer ? [result.buffer] : [];
    port.postMessage({ id, part, result } satisfies Reply, moved);
    Atomics.add(counters, REPLIES, 1);
    Atomics.notify(counters, REPLIES);
  }
  idle.refresh();
}

// The caller repeats a part that fails here, and so meets its error itself.
port.on('message', (request: Request) => void help(request).catch(() => undefined));
