import { z } from 'zod';
import { DEMOS } from '../../core/pipeline/settings/choices.ts';
import type { ImportSource } from '../contract/sessions.ts';
import type { ScanSource } from '../jobs/inputs.ts';
import type { ApiServices } from './services.ts';

export const importSource: z.ZodType<ImportSource> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('demo'), name: z.enum(DEMOS).optional() }),
  z.object({ kind: z.literal('dialog'), zip: z.boolean().optional() }),
  z.object({ kind: z.literal('upload'), id: z.string() }),
  z.object({ kind: z.literal('inbox'), key: z.string() }),
]);

/** Lends some work the scans that the page asked for. Undefined if the operator closed the dialog. */
export async function withScanSource<Result>(
  { uploads, dialogs, inbox, deferredFiles }: ApiServices,
  source: ImportSource,
  work: (source: ScanSource) => Promise<Result>,
): Promise<Result | undefined> {
  if (source.kind === 'demo') return work({ demo: source.name ?? 'head' });
  if (source.kind === 'inbox') return work({ paths: inbox.pathsOf(source.key) });
  if (source.kind === 'upload')
    return work({ paths: uploads.folderOf(source.id), notCopied: uploads.notCopiedOf(source.id) }).finally(
      () => uploads.finish(source.id, (folder) => deferredFiles.liesIn(folder)),
    );
  const folder = await (source.zip ? dialogs?.chooseZip() : dialogs?.chooseFolder('import'));
  return folder === undefined ? undefined : work({ paths: folder });
}
