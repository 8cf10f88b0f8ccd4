/** What a job is given. Inputs and results cross between threads as stored values, so no voxel is copied. */
import { InputError } from '../../core/errors.ts';
import type { ContentStore } from '../../core/io/content-store.ts';
import type { ToolPaths } from '../../core/io/dependencies.ts';
import type { Acceptance } from '../../core/notice.ts';
import type { SessionText } from '../../core/pipeline/export/provenance.ts';
import type { Results } from '../../core/pipeline/export/step.ts';
import type { Demo } from '../../core/pipeline/settings/choices.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { Task } from '../../core/task.ts';
import type { Results as AllResults, Step, StoredResults } from '../contract/results.ts';
import type { Stored } from '../contract/stored.ts';
import { hydrate } from '../store/stored.ts';

export interface JobContext extends Task {
  readonly store: ContentStore;
}

export interface SessionInputs {
  readonly settings: Settings;
  readonly results: StoredResults;
  readonly accepted: readonly Acceptance[];
  readonly session?: SessionText;
  readonly tools: ToolPaths;
}

export type ScanSource =
  | { readonly paths: string | readonly string[]; readonly notCopied?: readonly string[] }
  | { readonly demo: Demo };

export type ComputedStep = Exclude<Step, 'import'>;

export function resultOf<Name extends keyof AllResults>(
  { results }: SessionInputs,
  name: Name,
  store: ContentStore,
): AllResults[Name] {
  return hydrate(results[name] as Stored<AllResults[Name]>, store);
}

export function shimInputsOf(inputs: SessionInputs, store: ContentStore): Omit<Results, 'shim'> {
  return {
    study: resultOf(inputs, 'import', store),
    fieldMap: resultOf(inputs, 'fieldMap', store),
    mask: resultOf(inputs, 'mask', store),
  };
}

/** The command line writes a result that is outside the limits, with a warning. The app never does. */
export function exportable(inputs: SessionInputs, store: ContentStore): Results {
  const shim = resultOf(inputs, 'shim', store);
  if (shim.brokenLimits.length === 0) return { ...shimInputsOf(inputs, store), shim };
  throw new InputError(
    `This shim cannot be exported: ${shim.brokenLimits.join('; ')}. Go back and let it keep to the limits.`,
  );
}
