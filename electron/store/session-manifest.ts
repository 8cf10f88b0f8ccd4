/** `session.json`: all of a session but its images. */
import { z } from 'zod';
import { VERSION } from '../../core/about.ts';
import { InputError } from '../../core/errors.ts';
import { hashesIn } from '../../core/io/content-store.ts';
import { settingsSchema } from '../../core/pipeline/settings/schema.ts';
import { STEPS } from '../contract/results.ts';
import type { SessionCopy } from './sessions.ts';

const FORMAT = 'shimdesk-session';
/** Raise it when an older ShimDesk would misread a file, and go on reading the older numbers. */
const FORMAT_VERSION = 1;

export const NAME_LENGTH = 200;
export const notesSchema = z.string().max(10_000);

const envelope = z.object({ format: z.literal(FORMAT), version: z.int().min(1), session: z.unknown() });

const sessionSchema = z.object({
  name: z.string().trim().min(1).max(NAME_LENGTH),
  notes: notesSchema,
  step: z.enum(STEPS),
  isSimulated: z.boolean(),
  settings: settingsSchema,
  rows: z.array(
    z.object({ step: z.string().regex(/^[a-z]\w*$/i), key: z.string(), result: z.looseObject({}) }),
  ),
});

export function foreignFile(name: string): InputError {
  return new InputError(
    `${name} is not a ShimDesk session. Choose a .shimdesk file made by Export in the list of sessions; scans go into a new session.`,
  );
}

export function damagedFile(name: string, cause: string): InputError {
  return new InputError(`${name} is damaged: ${cause}. Nothing was added. Copy or export it again.`);
}

/** The contents that a session needs. A sidecar is the scanner's own text, and names none. */
export function contentsOf(copy: SessionCopy): string[] {
  return hashesIn(JSON.stringify(copy, (key, value: unknown) => (key === 'sidecar' ? undefined : value)));
}

export function formatManifest(session: SessionCopy): string {
  return JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, program: `ShimDesk ${VERSION}`, session });
}

/** @param name what messages call the file */
export function parseManifest(text: string, name: string): SessionCopy {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damagedFile(name, 'its session.json cannot be read');
  }
  const outer = envelope.safeParse(json);
  if (!outer.success) throw foreignFile(name);
  if (outer.data.version > FORMAT_VERSION)
    throw new InputError(`${name} was exported by a newer ShimDesk. Update this one to open it.`);
  const inner = sessionSchema.safeParse(outer.data.session);
  if (!inner.success)
    throw damagedFile(name, `${['session', ...inner.error.issues[0].path].join('.')} is not valid`);
  return inner.data;
}
