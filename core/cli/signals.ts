import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { writeStarts } from '../io/write-events.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const stop = new AbortController();
const onSignal = (name: NodeJS.Signals): void => stop.abort(name);
let running = 0;

/**
 * Lets work stop other programs and clear up when the command is interrupted. Calls may nest: an inner one then throws,
 * and the outermost exits.
 */
export async function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  if (running++ === 0) for (const name of SIGNALS) process.once(name, onSignal);
  try {
    return await work(stop.signal);
  } finally {
    // A signal that came during a long calculation is delivered when the event loop polls, which it does between these.
    await setImmediate();
    await setImmediate();
    if (--running === 0) {
      for (const name of SIGNALS) process.off(name, onSignal);
      if (stop.signal.aborted)
        process.exit(128 + constants.signals[stop.signal.reason as (typeof SIGNALS)[number]]);
    }
    stop.signal.throwIfAborted();
  }
}

/** Writing is synchronous, so a listener that lasts one turn of the event loop outlasts it. */
export function finishWritesWhenInterrupted(): void {
  writeStarts.subscribe(() => {
    if (running === 0) interruptible(() => Promise.resolve()).catch(() => undefined);
  });
}
