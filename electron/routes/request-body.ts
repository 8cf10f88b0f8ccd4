import { mkdir, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { fileError } from '../../core/io/files.ts';
import { makeScratchFolder, removeScratchFolder } from '../../core/io/scratch.ts';

export function validated<Body>(schema: z.ZodType<Body>, json: unknown): Body {
  const parsed = schema.safeParse(json);
  if (!parsed.success) throw new InputError(`The request is not valid: ${z.prettifyError(parsed.error)}`);
  return parsed.data;
}

/** After a failure the rest is still read, since a sender that is cut off would never get the message. */
export async function saveBody(body: AsyncIterable<Uint8Array> | null, path: string): Promise<void> {
  let failure: InputError | undefined;
  const note = (error: unknown): undefined => void (failure ??= fileError('write', path, error));
  const file = await mkdir(dirname(path), { recursive: true })
    .then(() => open(path, 'w'))
    .catch(note);
  try {
    for await (const chunk of body ?? []) if (!failure) await file?.writeFile(chunk).catch(note);
  } catch (error) {
    note(error);
  }
  await file?.close().catch(note);
  if (failure) throw failure;
}

/** Lends some work a request's body as a file. Gathering a large one in memory would stall the main thread. */
export async function withBodyOnDisk<Result>(
  body: AsyncIterable<Uint8Array> | null,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = makeScratchFolder();
  const path = join(folder, 'body');
  try {
    await saveBody(body, path);
    return await work(path);
  } finally {
    await removeScratchFolder(folder);
  }
}
