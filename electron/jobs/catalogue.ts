/** The work that runs off the main thread. */
import { zipSync } from 'fflate';
import { writeFiles } from '../../core/io/files.ts';
import type { Results as AllResults, StoredResults } from '../contract/results.ts';
import { dehydrate } from '../store/stored.ts';
import { compare } from './compare.ts';
import { HARDWARE_JOBS } from './hardware.ts';
import { convertSeries, importScans } from './import.ts';
import type { ComputedStep, JobContext, SessionInputs } from './inputs.ts';
import { SESSION_JOBS } from './session-file.ts';
import { kindOf } from './steps.ts';
import { TOOL_JOBS } from './tools.ts';
import { verify } from './verify.ts';

export const JOBS = {
  ...HARDWARE_JOBS,
  ...SESSION_JOBS,
  ...TOOL_JOBS,
  compareStrategies: compare,
  verify,
  importScans,
  convertSeries,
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
