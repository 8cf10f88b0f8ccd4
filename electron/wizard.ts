import type { ScannerProfile } from '../core/coils/profile.ts';
import { InputError } from '../core/errors.ts';
import { sha256 } from '../core/io/content-store.ts';
import { withRoles } from '../core/pipeline/roles.ts';
import type { Task } from '../core/task.ts';
import type { Outcome, Progress, SessionView, Step, StoredResults } from './api-types.ts';
import type { ComputedStep, ScanSource, SessionInputs } from './job-functions.ts';
import type { JobPool } from './job-pool.ts';
import { NEW_SETTINGS, settingsFor, withScanners } from './new-settings.ts';
import { currentSteps, inputsKey, STEPS } from './staleness.ts';
import type { PreferenceStore } from './store/preferences.ts';
import type { ProfileStore } from './store/profiles.ts';
import type { SessionChange, SessionRecord, SessionStore } from './store/sessions.ts';

export interface Services {
  readonly sessions: SessionStore;
  readonly scanners: ProfileStore<ScannerProfile>;
  readonly preferences: PreferenceStore;
  readonly jobs: JobPool;
}

interface Running {
  readonly stop: AbortController;
  readonly finished: Promise<unknown>;
  progress?: Progress;
}

const LABELS: Readonly<Record<ComputedStep, string>> = {
  fieldMap: 'Mapping the field',
  mask: 'Drawing the mask',
  shim: 'Shimming',
  export: 'Writing the values',
};

/** Takes sessions through the five steps. Each session runs one job at a time. */
export class Wizard {
  readonly #services: Services;
  readonly #running = new Map<string, Running>();

  constructor(services: Services) {
    this.#services = services;
  }

  create(name: string): SessionView {
    return this.view(this.#services.sessions.create(name, NEW_SETTINGS));
  }

  view(id: string): SessionView {
    const session = this.#services.sessions.get(id);
    const { keys, ...shown } = session;
    return { ...shown, results: resultsOf(session), current: currentSteps({ ...shown, keys }) };
  }

  change(id: string, change: SessionChange): SessionView {
    // Roles that name no image are refused here, before they can be saved.
    resultsOf({ ...this.#services.sessions.get(id), ...change });
    this.#services.sessions.update(id, change);
    return this.view(id);
  }

  /** Takes the library's present profiles in place of the session's own copies. */
  adoptScanners(id: string): SessionView {
    const { settings, results } = this.#services.sessions.get(id);
    return this.change(id, {
      settings: withScanners(settings, results.import ?? { series: [] }, this.#services.scanners.profiles()),
    });
  }

  progress(id: string): Progress | undefined {
    return this.#running.get(id)?.progress;
  }

  cancel(id: string): void {
    this.#running.get(id)?.stop.abort();
  }

  /** If an import fails, the session keeps the scans that it had. */
  importScans(id: string, source: ScanSource): Promise<Outcome> {
    const { sessions, scanners, preferences, jobs } = this.#services;
    return this.#job(
      id,
      () => 'import',
      async (task) => {
        const study = await jobs.run(
          'importScans',
          { source, dcm2niixPath: preferences.get().dcm2niixPath },
          task,
        );
        const settings = withScanners(
          settingsFor(study, source, sessions.get(id).settings),
          study,
          scanners.profiles(),
        );
        sessions.replaceScans(id, sha256(JSON.stringify(study)), study, {
          step: 'import',
          isSimulated: 'demo' in source,
          settings,
        });
      },
    );
  }

  /** Computes what is stale, up to a step. Settings that change meanwhile are taken up before it ends. */
  compute(id: string, upTo: Step): Promise<Outcome> {
    const { sessions, jobs } = this.#services;
    let step: Step = 'import';
    return this.#job(
      id,
      () => step,
      async (task) => {
        for (;;) {
          const session = sessions.get(id);
          const done = currentSteps(session).length;
          if (done > STEPS.indexOf(upTo)) return;
          step = STEPS[done];
          if (step === 'import') throw new InputError('There are no scans yet. Import a folder first.');
          task.onProgress?.(done / (STEPS.indexOf(upTo) + 1), LABELS[step]);
          const result = await jobs.run('computeStep', { step, inputs: inputsOf(session) }, task);
          sessions.saveResult(id, step, inputsKey(session, step), result);
        }
      },
    );
  }

  /** What an export is made from. Only a shim that follows from the present settings may leave. */
  exportInputs(id: string): SessionInputs {
    const session = this.#services.sessions.get(id);
    if (!currentSteps(session).includes('shim'))
      throw new InputError('The settings have changed since this shim was computed. Compute it again first.');
    return inputsOf(session);
  }

  async #job(id: string, stepOf: () => Step, work: (task: Task) => Promise<void>): Promise<Outcome> {
    const earlier = this.#running.get(id)?.finished;
    const stop = new AbortController();
    const onProgress = (fraction: number, label: string): void =>
      void (running.progress = { fraction, label });
    const attempt = async (): Promise<Outcome['failure']> => {
      await earlier;
      try {
        await work({ signal: stop.signal, onProgress });
        return undefined;
      } catch (error) {
        if (stop.signal.aborted) return { step: stepOf(), message: 'Cancelled.' };
        if (error instanceof InputError) return { step: stepOf(), message: error.message };
        throw error;
      }
    };
    const outcome = attempt();
    const running: Running = { stop, finished: outcome.catch(() => undefined) };
    const before = this.#running.get(id);
    stop.signal.addEventListener('abort', () => before?.stop.abort());
    this.#running.set(id, running);
    try {
      const failure = await outcome;
      return { session: this.view(id), failure };
    } finally {
      if (this.#running.get(id) === running) this.#running.delete(id);
    }
  }
}

function inputsOf(session: SessionRecord): SessionInputs {
  return { settings: session.settings, results: resultsOf(session) };
}

/** The stored results, with the scans paired by the roles that the operator gave them. */
function resultsOf({ results, settings }: SessionRecord): StoredResults {
  const study = results.import;
  return study ? { ...results, import: { ...study, ...withRoles(study, settings.fieldMap.roles) } } : results;
}
