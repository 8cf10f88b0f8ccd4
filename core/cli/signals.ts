import { constants } from 'node:os';

/** Lets work that runs other programs stop them and clear up when the command is interrupted, and then exits. */
export async function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stop = new AbortController();
  const onSignal = (name: NodeJS.Signals): void => stop.abort(name);
  const names = ['SIGINT', 'SIGTERM'] as const;
  for (const name of names) process.once(name, onSignal);
  try {
    // A signal that came during a long calculation is delivered only once the event loop turns.
    return await work(stop.signal).finally(() => new Promise((turned) => setTimeout(turned)));
  } finally {
    for (const name of names) process.off(name, onSignal);
    if (stop.signal.aborted)
      process.exit(128 + constants.signals[stop.signal.reason as (typeof names)[number]]);
  }
}
