import type { Context } from 'hono';
import { InputError, messageOf } from '../core/errors.ts';

/** What the page is told when a request fails. */
export function failureReply(error: Error, c: Context): Response {
  if (error instanceof InputError) return c.json({ message: error.message }, 400);
  console.error(error);
  return c.json(
    { message: `ShimDesk met an unexpected error (${messageOf(error)}). The session is saved; try again.` },
    500,
  );
}
