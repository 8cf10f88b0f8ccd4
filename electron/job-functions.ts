/** The work that runs off the main thread. */
import { zipSync } from 'fflate';
import { writeFiles } from '../core/io/files.ts';
import type { Results as AllResults, StoredResults } from './api-types.ts';
import { CONSOLE_JOBS } from './console-jobs.ts';
import { HARDWARE_JOBS } from './hardware/jobs.ts';
import { importScans } from './import-job.ts';
import type { ComputedStep, JobContext, SessionInputs } from './job-inputs.ts';
import { kindOf } from './session-kinds.ts';
import { SESSION_JOBS } from './sessions/jobs.ts';
import { dehydrate } from './store/stored.ts';
import { TOOL_JOBS } from './tool-jobs.ts';

export const JOBS = {
  ...HARDWARE_JOBS,
  ...SESSION_JOBS,
  ...TOOL_JOBS,
  ...CONSOLE_JOBS,
  importScans,
  async computeStep(
    { step, inputs }: { step: ComputedStep; inputs: SessionInputs },
    context: JobContext,
  ): Promise<StoredResults[keyof AllResults]> {
    return dehydrate(await kindOf(inputs)[step](inputs, context.store, context), context.store);
  },
  async saveExport(
    { folder, inputs }: { folder: string; inputs: SessionInputs },
    { store }: JobContext,
  ): Promise<void> {
    writeFiles(folder, await kindOf(inputs).files(inputs, store));
  },
  async zipExport(inputs: SessionInputs, { store }: JobContext): Promise<Uint8Array<ArrayBuffer>> {
    const entries = [...(await kindOf(inputs).files(inputs, store))].map(
      ([name, content]) => [name, Buffer.from(content)] as const,
    );
    return new Uint8Array(zipSync(Object.fromEntries(entries), { level: 1 }));
  },
  async report(inputs: SessionInputs, { store }: JobContext): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(Buffer.from((await kindOf(inputs).files(inputs, store)).get('report.pdf') ?? ''));
  },
};
