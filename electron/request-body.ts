import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Context } from 'hono';
import { z } from 'zod';
import { InputError } from '../core/errors.ts';
import { fileError } from '../core/io/files.ts';
import { makeScratchFolder, removeScratchFolder } from '../core/io/scratch.ts';

export async function bodyOf<Body>(c: Context, schema: z.ZodType<Body>): Promise<Body> {
  const parsed = schema.safeParse(await c.req.json().catch(() => undefined));
  if (!parsed.success) throw new InputError(`The request is not valid: ${z.prettifyError(parsed.error)}`);
  return parsed.data;
}

/** Lends some work a request's body as a file. Gathering a large one in memory would stall the main thread. */
export async function withBodyOnDisk<Result>(
  body: AsyncIterable<Uint8Array> | null,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = makeScratchFolder();
  const path = join(folder, 'body');
  try {
    await pipeline(body ?? [], createWriteStream(path)).catch((error: unknown) => {
      throw fileError('write', path, error);
    });
    return await work(path);
  } finally {
    await removeScratchFolder(folder);
  }
}
