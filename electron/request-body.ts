import type { Context } from 'hono';
import { z } from 'zod';
import { InputError } from '../core/errors.ts';

export async function bodyOf<Body>(c: Context, schema: z.ZodType<Body>): Promise<Body> {
  const parsed = schema.safeParse(await c.req.json().catch(() => undefined));
  if (!parsed.success) throw new InputError(`The request is not valid: ${z.prettifyError(parsed.error)}`);
  return parsed.data;
}
