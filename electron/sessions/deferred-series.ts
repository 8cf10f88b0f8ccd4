import { sep } from 'node:path';
import type { DeferredPaths } from '../../core/pipeline/import/deferred.ts';
import type { Series, Study } from '../../core/pipeline/import/study.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { ComputedStep } from '../jobs/inputs.ts';

/** An upload is a copy of the whole study, and stays for as long as it is remembered here. */
const REMEMBERED_IMPORTS = 3;

/** Where the files of deferred series lie. A path can name a patient, so they are held in memory only. */
export class DeferredFiles {
  #imports: DeferredPaths[] = [];

  remember(paths: DeferredPaths): void {
    if (Object.keys(paths).length > 0) this.#imports = [paths, ...this.#imports].slice(0, REMEMBERED_IMPORTS);
  }

  of({ deferred = '' }: Series): readonly string[] | undefined {
    return this.#imports.find((paths) => deferred in paths)?.[deferred];
  }

  liesIn(folder: string): boolean {
    return this.#imports.some((paths) =>
      Object.values(paths).some(([path]) => path.startsWith(folder + sep)),
    );
  }
}

/** A deferred series that a step needs, which the settings name by its id or its description. */
export function deferredInUse(
  study: Study,
  { fieldMap, mask, shim, export: files }: Settings,
  step: ComputedStep,
): Series | undefined {
  const names = {
    fieldMap: Object.keys(fieldMap.roles),
    mask: [mask.image],
    shim: [shim.target],
    export: [files.maxIntensitySeries],
  }[step];
  return study.series.find(
    ({ id, description, deferred }) =>
      deferred && names.some((name) => name === id || name?.toLowerCase() === description.toLowerCase()),
  );
}
