/** The only code in ShimDesk that reaches out over a network. */
import { open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../errors.ts';
import { counted } from '../lists.ts';
import type { Task } from '../task.ts';
import { fileError } from './files.ts';

export interface DownloadOptions extends Task {
  /** Further tries after a fault that may pass. By default 3. */
  readonly retries?: number;
  /** The wait before the first of them, which then doubles. By default 1. */
  readonly backoffS?: number;
  /** How long a server may stay silent. By default 30. */
  readonly timeoutS?: number;
  readonly onRetry?: (message: string) => void;
}

/** An answer that asking again would not change. */
class Refusal extends Error {}

const LONGEST_WAIT_S = 30;
const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

function checkAnswer({ ok, status, statusText, headers }: Response): void {
  const mayPass = status >= 500 || status === 408 || status === 429;
  if (!ok) throw new (mayPass ? Error : Refusal)(`the server answered ${status} ${statusText}`.trim());
  if (headers.get('content-type')?.startsWith('text/html'))
    throw new Refusal("a web page came in its place, perhaps the network's sign-in page");
}

async function fetchOnce(url: string, path: string, options: DownloadOptions): Promise<void> {
  const { timeoutS = 30, signal, onProgress } = options;
  const cannotWrite = (error: unknown): never => {
    throw fileError('write', path, error);
  };
  const file = await open(path, 'w').catch(cannotWrite);
  const stop = new AbortController();
  const silence = setTimeout(() => stop.abort(new Error(`nothing came for ${timeoutS} s`)), 1000 * timeoutS);
  try {
    const response = await fetch(url, {
      signal: signal ? AbortSignal.any([signal, stop.signal]) : stop.signal,
      // So that the stated length is that of the bytes which are counted.
      headers: { 'accept-encoding': 'identity' },
    });
    checkAnswer(response);
    const total = Number(response.headers.get('content-length'));
    let received = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      await file.appendFile(chunk).catch(cannotWrite);
      silence.refresh();
      received += chunk.length;
      onProgress?.(
        total > 0 ? Math.min(1, received / total) : 0,
        `Downloaded ${megabytes(received)}${total > 0 ? ` of ${megabytes(total)}` : ''} MB`,
      );
    }
    if (received === 0) throw new Error('the server sent an empty file');
  } finally {
    clearTimeout(silence);
    stop.abort();
    await file.close();
  }
}

/** `fetch` says only "fetch failed" or "terminated", and keeps the reason as the cause. */
function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  return error instanceof Error && error.cause ? causeOf(error.cause) : messageOf(error);
}

/** Fetches a file into a scratch path from the first of its mirrors that gives all of it. Each round tries them in turn. */
export async function download(
  mirrors: readonly string[],
  path: string,
  options: DownloadOptions = {},
): Promise<void> {
  const { retries = 3, backoffS = 1, signal, onRetry } = options;
  const faults = new Map<string, string>();
  const hopeful = new Set(mirrors);
  for (let round = 0; ; round++) {
    for (const url of hopeful) {
      try {
        return await fetchOnce(url, path, options);
      } catch (error) {
        signal?.throwIfAborted();
        if (error instanceof InputError) throw error;
        if (error instanceof Refusal) hopeful.delete(url);
        faults.set(url, causeOf(error));
      }
    }
    const fault = `Cannot download ${[...faults].map(([url, cause]) => `${url} (${cause})`).join(' or ')}`;
    if (hopeful.size === 0 || round >= retries)
      throw new InputError(
        `${fault}${round > 0 ? ` in ${counted(round + 1, 'try', 'tries')}` : ''}. ` +
          'Check the address and the network, or fetch it on another computer and give it with --from.',
      );
    const waitS = Math.min(LONGEST_WAIT_S, backoffS * 2 ** round);
    onRetry?.(`${fault}. Trying again in ${waitS} s.`);
    await sleep(1000 * waitS, undefined, { signal });
  }
}
