import type { Context } from 'hono';
import { InputError, messageOf } from '../../core/errors.ts';
import { explained } from '../store/faults.ts';

/** What the page is told when a request fails. */
export function failureReply(error: Error, c: Context): Response {
  const fault = explained(error);
  if (fault instanceof InputError) return c.json({ message: fault.message }, 400);
  console.error(error);
  return c.json(
    { message: `ShimDesk met an unexpected error (${messageOf(error)}). The session is saved; try again.` },
    500,
  );
}
