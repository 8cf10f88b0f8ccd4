import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { parseLimits, parseValuesInUse } from '../../core/formats/console-text.ts';
import { parseConsoleVoxel } from '../../core/formats/console-voxel.ts';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import type { ToolRoutes } from '../contract/routes.ts';
import { conversionRequest } from '../contract/tools.ts';
import { checkFolder } from '../store/folders.ts';
import type { Handlers } from './handlers.ts';
import { importSource, withScanSource } from './import-source.ts';
import type { ApiServices } from './services.ts';

const pasted = z.object({ text: z.string().max(20_000) });

const bidsRequest = z.object({ source: importSource, subject: z.string(), folder: z.string() });

/** The routes that work on single files, outside any session. */
export function toolRoutes(services: ApiServices): Handlers<ToolRoutes> {
  const { jobs, preferences } = services;
  return {
    // The file names the patient, so only the voxel's geometry is kept.
    'POST /tools/mrs-voxel': async ({ query, request }) =>
      jobs.run('readMrsVoxel', {
        bytes: new Uint8Array(await request.arrayBuffer()),
        name: query.name ?? 'the file',
      }),
    'POST /tools/console-voxel': async ({ body }) => parseConsoleVoxel((await body(pasted)).text),
    'POST /tools/console-values': async ({ body }) => parseValuesInUse((await body(pasted)).text),
    'POST /tools/console-limits': async ({ body }) => parseLimits((await body(pasted)).text),
    'POST /tools/bids': async ({ body }) => {
      const { source, subject, folder } = await body(bidsRequest);
      checkFolder(folder);
      const report = await withScanSource(services, source, (scans) => {
        if (!('paths' in scans) || typeof scans.paths !== 'string')
          throw new InputError('Choose a folder or an archive of DICOM.');
        return jobs.runToEnd('dicomToBids', {
          source: scans.paths,
          folder,
          subject,
          notCopied: scans.notCopied,
          dcm2niixPath: preferences.get().dcm2niixPath || undefined,
        });
      });
      return report ?? null;
    },
    'POST /tools/add': async ({ body }) =>
      jobs.run('addCoefficients', await body(z.tuple([attachment, attachment]))),
    'POST /tools/convert': async ({ body }) => jobs.run('convertCoefficients', await body(conversionRequest)),
  };
}
