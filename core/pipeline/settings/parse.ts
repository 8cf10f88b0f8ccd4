import { z } from 'zod';
import { InputError } from '../../errors.ts';

/** A value that fits its schema, or a refusal that says what is wrong with it. */
export function parsed<Value>(schema: z.ZodType<Value>, input: unknown, fault: string): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const details = z
    .prettifyError(result.error)
    .replace(/✖|\s+→/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  throw new InputError(`${fault}. Correct it: ${details}.`);
}
