/** Work for `inParallel` that makes sure of a helper's taking part. */
import { isMainThread, threadId } from 'node:worker_threads';
import { InputError } from '../../core/errors.ts';

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** The caller's first part is slow enough to call for help, and its second lasts until a helper has begun one. */
export function partOf({ values, begun, helper }, part) {
  if (isMainThread && part === 0) sleep(50);
  else if (isMainThread) Atomics.wait(begun, 0, 0, 60_000);
  else {
    Atomics.store(begun, 0, 1);
    Atomics.notify(begun, 0);
    if (helper === 'throws') throw new Error('Only the helper fails.');
    if (helper === 'ends') process.exit(1);
  }
  if (values[part] < 0) throw new InputError(`Part ${part} is refused.`);
  return { square: values[part] ** 2, threadId, isShared: values.buffer instanceof SharedArrayBuffer };
}
