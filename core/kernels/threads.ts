/** Shares work between this thread and some helpers, without making the caller asynchronous. */
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bytesToShare, shared } from './shared.ts';

/**
 * One part of a job. It must be a pure function of plain data, exported under its own name. The parts are the same
 * however many threads take them, so the results are too.
 */
export type Work<Job, Result> = (job: Job, part: number) => Result;

export interface Request {
  readonly id: number;
  readonly moduleUrl: string;
  readonly name: string;
  readonly job: unknown;
  readonly count: number;
  /** At `NEXT`, the first part that no thread has taken; at `REPLIES`, how many the helpers have sent. */
  readonly counters: Int32Array;
}

export interface Reply {
  readonly id: number;
  readonly part: number;
  readonly result: unknown;
}

export interface HelperData {
  readonly port: MessagePort;
  /** 1 until it has ended. */
  readonly isAlive: Int32Array;
}

export const [NEXT, REPLIES] = [0, 1];

/** A helper needs about this long to start, and this long to join a job once it has. */
const [START_MS, JOIN_MS] = [40, 1];
const COPIED_BYTES_PER_MS = 500_000;

let helpers: HelperData[] = [];
let lastId = 0;
/** The time that helpers would have shared, had there been any. */
let aloneMs = 0;
let isInPart = false;

/** `SHIMDESK_THREADS`, or else one for each core, up to four. */
function threadCount(): number {
  const asked = Number(process.env.SHIMDESK_THREADS);
  return Number.isInteger(asked) && asked > 0 ? Math.min(asked, 64) : Math.min(availableParallelism(), 4);
}

function startHelper(): HelperData {
  const { port1, port2 } = new MessageChannel();
  const isAlive = new Int32Array(new SharedArrayBuffer(4)).fill(1);
  const script = new URL(`helper-thread${extname(import.meta.url)}`, import.meta.url);
  const workerData: HelperData = { port: port2, isAlive };
  // A helper that fails takes no more parts, which leaves them to the caller.
  new Worker(script, { workerData, transferList: [port2], execArgv: [] })
    .on('error', () => undefined)
    .unref();
  return { port: port1, isAlive };
}

function helpersFor(job: unknown, remainingMs: number): HelperData[] {
  const wanted = threadCount() - 1;
  helpers = helpers.filter(({ isAlive }) => Atomics.load(isAlive, 0) === 1);
  if (wanted === 0 || (helpers.length === 0 && aloneMs + remainingMs < 2 * START_MS)) return [];
  if (remainingMs < 2 * (JOIN_MS + bytesToShare(job) / COPIED_BYTES_PER_MS)) return [];
  aloneMs = 0;
  while (helpers.length < wanted) helpers.push(startHelper());
  return helpers.slice(0, wanted);
}

/** A job inside a part stays on its thread, since the others have parts of their own. */
export function runPart<Job, Result>(work: Work<Job, Result>, job: Job, part: number): Result {
  isInPart = true;
  try {
    return work(job, part);
  } finally {
    isInPart = false;
  }
}

/**
 * The results of parts 0 to `count` − 1. This thread starts at once, and calls helpers if its first part shows that
 * to be worth it. It never depends on them: a part that one is late with, or fails at, is done here.
 *
 * @param moduleUrl of the module that exports `work`
 */
export function inParallel<Job, Result>(
  moduleUrl: string,
  work: Work<Job, Result>,
  job: Job,
  count: number,
): Result[] {
  if (isInPart || count < 2) return Array.from({ length: count }, (_, part) => work(job, part));
  const [id, counters] = [++lastId, new Int32Array(new SharedArrayBuffer(8))];
  const results = new Map<number, Result>();
  let [called, slowestMs] = [[] as HelperData[], 0];

  try {
    for (let part; (part = Atomics.add(counters, NEXT, 1)) < count;) {
      const start = performance.now();
      results.set(part, runPart(work, job, part));
      const tookMs = performance.now() - start;
      slowestMs = Math.max(slowestMs, tookMs);
      if (called.length > 0) continue;
      aloneMs += tookMs;
      called = helpersFor(job, tookMs * (count - part - 2));
      const request = called.length > 0 && {
        id,
        moduleUrl,
        name: work.name,
        job: shared(job),
        count,
        counters,
      };
      for (const { port } of called) port.postMessage(request);
    }
  } finally {
    Atomics.store(counters, NEXT, count);
  }

  for (let isWorthWaiting = true; isWorthWaiting && results.size < count;) {
    const seen = Atomics.load(counters, REPLIES);
    for (const { port } of called) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const reply = received.message as Reply;
        if (reply.id === id) results.set(reply.part, reply.result as Result);
      }
    }
    isWorthWaiting =
      results.size < count && Atomics.wait(counters, REPLIES, seen, 2 * slowestMs) !== 'timed-out';
  }
  return Array.from({ length: count }, (_, part) =>
    results.has(part) ? (results.get(part) as Result) : runPart(work, job, part),
  );
}
