import { basename } from 'node:path';
import type { ScannerProfile } from '../../core/coils/profile.ts';
import { InputError } from '../../core/errors.ts';
import { sha256 } from '../../core/io/content-store.ts';
import { isStop } from '../../core/notice.ts';
import { withRoles } from '../../core/pipeline/import/roles.ts';
import { findSeries, type Series } from '../../core/pipeline/import/study.ts';
import type { PracticeRescan } from '../../core/pipeline/settings/choices.ts';
import { applyPreset, type Preset } from '../../core/pipeline/settings/presets.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import { VERDICT_WORDS } from '../../core/report/verification-files.ts';
import type { Task } from '../../core/task.ts';
import { type Step, STEPS, type StoredResults } from '../contract/results.ts';
import type { Estimate, Outcome, Progress, SessionView } from '../contract/sessions.ts';
import type { ComputedStep, ScanSource, SessionInputs } from '../jobs/inputs.ts';
import type { JobPool } from '../jobs/pool.ts';
import type { PatientStore } from '../store/patients.ts';
import type { PreferenceStore } from '../store/preferences.ts';
import type { ProfileStore } from '../store/profiles.ts';
import type { SessionChange, SessionRecord, SessionStore } from '../store/sessions.ts';
import { createIteration, recordProof } from './after-verifying.ts';
import { appliedKey, AppliedShims, asApplied } from './applied.ts';
import { type DeferredFiles, deferredInUse } from './deferred-series.ts';
import { NEW_SETTINGS, settingsFor, storable, withScanners } from './new-settings.ts';
import { sessionNotices } from './notices.ts';
import { SessionQueue } from './queue.ts';
import { currentSteps, inputsKey, revisionOf } from './staleness.ts';
import { checkReplacement } from './usable-map.ts';

export interface Services {
  readonly sessions: SessionStore;
  readonly patients: PatientStore;
  readonly scanners: ProfileStore<ScannerProfile>;
  readonly preferences: PreferenceStore;
  readonly jobs: JobPool;
  readonly deferredFiles: DeferredFiles;
}

const NO_SCANS = 'There are no scans yet. Import a folder first.';

const LABELS: Readonly<Record<ComputedStep, string>> = {
  fieldMap: 'Mapping the field',
  mask: 'Drawing the mask',
  shim: 'Shimming',
  export: 'Writing the values',
};

/** A step that runs for longer is given up once its settings have changed. A shorter one is cheaper to finish. */
const PATIENCE_MS = 1000;

/** Takes sessions through the five steps. Each session runs one job at a time. */
export class Wizard {
  readonly #services: Services;
  readonly #applied: AppliedShims;
  readonly #queue = new SessionQueue();

  constructor(services: Services) {
    this.#services = services;
    this.#applied = new AppliedShims(services.sessions);
  }

  create(name: string, isDraft = false): SessionView {
    const { sessions } = this.#services;
    return sessions.atomically(() => {
      const id = sessions.create(name, NEW_SETTINGS);
      if (isDraft) sessions.markDraft(id);
      return this.view(id);
    });
  }

  revision(id: string): string {
    return revisionOf(this.#services.sessions.get(id));
  }

  /** Refuses a request from a window that shows other scans or settings than the session has. One without a revision passes. */
  checkRevision(id: string, shown: string | undefined): void {
    if (shown !== undefined && shown !== this.revision(id))
      throw new InputError('This session was changed in another window. Look at it again, then repeat this.');
  }

  view(id: string): SessionView {
    const session = this.#services.sessions.get(id);
    const { keys, accepted, ...shown } = session;
    const { verification, ...results } = resultsOf(session);
    const isVerified = keys.verification === appliedKey(session);
    const view = {
      ...shown,
      results: isVerified ? { ...results, verification } : results,
      current: currentSteps(session),
    };
    return {
      ...view,
      revision: revisionOf(session),
      isApplied: keys.applied === inputsKey(session, 'shim'),
      notices: sessionNotices(view, accepted),
    };
  }

  change(id: string, change: SessionChange): SessionView {
    // Roles that name no image are refused here, before they can be saved.
    const session = this.#services.sessions.get(id);
    resultsOf({ ...session, ...change });
    const { settings } = change;
    this.#services.sessions.update(
      id,
      settings ? { ...change, settings: storable(settings, session.settings) } : change,
    );
    return this.view(id);
  }

  /** Records that the operator goes on in spite of a stop, if it still stands as they read it. */
  accept(id: string, read: { readonly code: string; readonly message: string }): SessionView {
    const stop = this.view(id).notices.find(
      ({ code, message }) => code === read.code && message === read.message,
    );
    if (!stop || !isStop(stop)) throw new InputError('That stop no longer stands. Read the present notices.');
    if (stop.code === 'outside-limits')
      throw new InputError('Values outside the limits cannot be accepted. Solve within the limits.');
    const { code, level, message } = stop;
    if (!stop.acceptedAt)
      this.#services.sessions.accept(id, { code, level, message, acceptedAt: new Date().toISOString() });
    return this.view(id);
  }

  /** Takes the library's present profiles in place of the session's own copies. */
  adoptScanners(id: string): SessionView {
    const { settings, results } = this.#services.sessions.get(id);
    return this.change(id, {
      settings: withScanners(settings, results.import ?? { series: [] }, this.#services.scanners.profiles()),
    });
  }

  /** Keeps the scans and the settings, so that every step is computed again. */
  forgetResults(id: string): SessionView {
    this.#services.sessions.drop(id, STEPS.slice(1));
    return this.view(id);
  }

  /** Takes a preset's choices and goes on to the export, unless the scans lack something that it needs. */
  adoptPreset(id: string, preset: Preset): Outcome {
    const session = this.view(id);
    const study = session.results.import;
    if (!study) throw new InputError(NO_SCANS);
    const { settings, lacking } = applyPreset(preset, study, {
      series: session.settings.fieldMap.series,
      voxel: session.settings.mask.voxel,
    });
    if (lacking.length > 0) return { session, failure: { step: 'import', message: lacking.join(' ') } };
    // What the operator has said of these scans still holds.
    const { series, roles, echoTimesS, patientPosition } = session.settings.fieldMap;
    const fieldMap = { ...settings.fieldMap, series, roles, echoTimesS, patientPosition };
    const { inUse, table } = session.settings.shim;
    const shim = { ...settings.shim, inUse, table };
    return {
      session: this.change(id, {
        step: 'export',
        settings: withScanners(
          { ...settings, fieldMap, mask: { ...settings.mask, asksForRegion: true }, shim },
          study,
          this.#services.scanners.profiles(),
        ),
      }),
    };
  }

  progress(id: string): Progress | undefined {
    return this.#queue.progress(id);
  }

  cancel(id: string): void {
    this.#queue.cancel(id);
  }

  /** If an import fails, or would take away its only field map, the session keeps the scans that it had. */
  async importScans(id: string, source: ScanSource): Promise<Outcome> {
    const { sessions, patients, scanners, preferences, jobs } = this.#services;
    const message = await this.#queue.run(id, async (task) => {
      const {
        study,
        patients: named,
        realNames,
        deferred,
      } = await jobs.run(
        'importScans',
        { source, mayDefer: true, dcm2niixPath: preferences.get().dcm2niixPath },
        task,
      );
      const present = sessions.get(id);
      checkReplacement(resultsOf(present).import, study);
      const settings = withScanners(settingsFor(study, source, present.settings), study, scanners.profiles());
      sessions.replaceScans(id, sha256(JSON.stringify(study)), study, {
        step: 'import',
        isSimulated: 'demo' in source,
        settings,
      });
      this.#services.deferredFiles.remember(deferred);
      patients.put(id, named);
      patients.putFiles(
        id,
        realNames,
        'paths' in source && typeof source.paths === 'string' ? basename(source.paths) : '',
      );
    });
    return this.#outcome(id, 'import', message);
  }

  /** Converts a series that was only listed. */
  async readSeries(id: string, seriesId: string): Promise<Outcome> {
    const message = await this.#queue.run(id, async (task) => {
      const session = this.#services.sessions.get(id);
      const series = findSeries(session.results.import ?? { series: [] }, seriesId);
      if (series.deferred) await this.#convert(session, series, task);
    });
    return this.#outcome(id, 'import', message);
  }

  /** The scans keep their key, since no result can have used that series. */
  async #convert(
    { id, keys, results: { import: study } }: SessionRecord,
    series: Series,
    task: Task,
  ): Promise<void> {
    const { sessions, jobs, preferences, deferredFiles } = this.#services;
    if (!study || !keys.import) throw new InputError(NO_SCANS);
    const { dcm2niixPath } = preferences.get();
    const converted = await jobs.run(
      'convertSeries',
      { study, series, paths: deferredFiles.of(series), dcm2niixPath },
      task,
    );
    sessions.saveResult(id, 'import', keys.import, converted);
  }

  /** Computes what is stale, up to a step. Settings that change meanwhile are taken up before it ends. */
  async compute(id: string, upTo: Step): Promise<Outcome> {
    let step: Step = 'import';
    const message = await this.#queue.run(id, async (task) => {
      for (;;) {
        const session = this.#services.sessions.get(id);
        const done = currentSteps(session).length;
        if (done > STEPS.indexOf(upTo)) return;
        step = STEPS[done];
        if (step === 'import' || !session.results.import) throw new InputError(NO_SCANS);
        const unread = deferredInUse(session.results.import, session.settings, step);
        if (unread) {
          await this.#convert(session, unread, task);
          continue;
        }
        // A new shim must not be built on a map with the sign that an earlier version gave it.
        if (
          step === 'shim' &&
          session.results.fieldMap?.notices.some(({ code }) => code === 'values-outdated')
        ) {
          this.forgetResults(id);
          continue;
        }
        task.onProgress?.(done / (STEPS.indexOf(upTo) + 1), LABELS[step]);
        await this.#computeStep(session, step, task);
      }
    });
    return this.#outcome(id, step, message);
  }

  /** For settings that need not be saved yet. Null if their field map is not ready, or there is no such shim. */
  async estimate(id: string, settings: Settings, signal?: AbortSignal): Promise<Estimate | null> {
    const session = { ...this.#services.sessions.get(id), settings };
    if (!currentSteps(session).includes('fieldMap')) return null;
    const { import: study, fieldMap, b1Map } = session.results;
    const inputs = this.#inputsOf({ ...session, results: { import: study, fieldMap, b1Map } });
    return this.#services.jobs.run('estimate', inputs, { signal }).catch((error: unknown) => {
      // The step that fails will say why.
      if (error instanceof InputError || signal?.aborted) return null;
      throw error;
    });
  }

  /** Notes that the operator has taken the present values. */
  markApplied(id: string): SessionView {
    this.inputsAfter(id, 'shim');
    this.#applied.record(this.#services.sessions.get(id));
    return this.view(id);
  }

  /** Checks the applied shim against a later field map. If no values were taken, the present ones are meant. */
  async verify(id: string, source: ScanSource | { readonly practice: PracticeRescan }): Promise<Outcome> {
    const { sessions, jobs } = this.#services;
    const message = await this.#queue.run(id, async (task) => {
      const present = sessions.get(id);
      if (present.settings.fieldMap.kind === 'b1') throw new InputError('Only a B0 shim can be verified.');
      // An earlier verdict stays in the history, and must not stand beside an error about this map.
      sessions.drop(id, ['verification']);
      const { applied } = present.results;
      if (!applied || (applied.isAssumed && currentSteps(present).includes('shim'))) {
        this.inputsAfter(id, 'shim');
        this.#applied.record(present, true);
      }
      const session = sessions.get(id);
      const { verification, deferred } = await jobs.run(
        'verify',
        { inputs: this.#inputsOf(asApplied(session)), source },
        task,
      );
      this.#services.deferredFiles.remember(deferred);
      const { verdict, series, statistics, learned } = verification;
      sessions.atomically(() => {
        sessions.saveResult(id, 'verification', appliedKey(session), verification);
        this.#applied.log(id, {
          kind: 'verified',
          text: `${VERDICT_WORDS[verdict]}, by series ${series}: RMS ${statistics.measured.rmseHz.toFixed(1)} Hz`,
        });
        if (learned && !session.isSimulated) recordProof(this.#services.scanners, learned);
      });
    });
    return this.#outcome(id, 'export', message);
  }

  /** A new session with the applied shim's choices, which shims what the verification measured. Asking again gives the same one. */
  iterate(id: string): SessionView {
    const { sessions } = this.#services;
    const { verification } = this.view(id).results;
    if (!verification) throw new InputError('Verify the shim first.');
    if (verification.obstacle) throw new InputError(verification.obstacle);
    const session = sessions.get(id);
    const made = this.#applied.iterationOf(session);
    if (made !== undefined) return this.view(made);
    return this.view(
      sessions.atomically(() => {
        const next = createIteration(this.#services, session, verification);
        this.#applied.log(id, { kind: 'iterated', text: sessions.get(next).name, sessionId: next });
        return next;
      }),
    );
  }

  /** What a job is given for the applied shim. */
  appliedInputs(id: string): SessionInputs {
    const session = this.#services.sessions.get(id);
    return session.results.applied
      ? this.#inputsOf(asApplied({ ...session, results: this.view(id).results }))
      : this.inputsAfter(id, 'shim');
  }

  /** What a job is given, provided that a step's result follows from the present settings. No other shim may leave. */
  inputsAfter(id: string, step: 'mask' | 'shim'): SessionInputs {
    const session = this.#services.sessions.get(id);
    if (!currentSteps(session).includes(step))
      throw new InputError(
        `The settings have changed since this ${step} was computed. Compute it again first.`,
      );
    const isVerified = session.keys.verification === inputsKey(session, 'shim');
    return this.#inputsOf({
      ...session,
      results: {
        ...session.results,
        applied: undefined,
        verification: isVerified ? session.results.verification : undefined,
      },
    });
  }

  /** Saves the result only if the settings still ask for it, so that a late one never replaces a newer one. */
  async #computeStep(session: SessionRecord, step: ComputedStep, task: Task): Promise<void> {
    const { sessions, jobs } = this.#services;
    const key = inputsKey(session, step);
    const isWanted = (): boolean => {
      try {
        return inputsKey(sessions.get(session.id), step) === key;
      } catch {
        return false;
      }
    };
    const outdated = new AbortController();
    const watch = setInterval(() => isWanted() || outdated.abort(), PATIENCE_MS);
    const signal = AbortSignal.any([outdated.signal, task.signal ?? outdated.signal]);
    try {
      const result = await jobs.run(
        'computeStep',
        { step, inputs: this.#inputsOf(session) },
        { ...task, signal },
      );
      if (isWanted()) sessions.saveResult(session.id, step, key, result);
      else sessions.discard(result);
    } catch (error) {
      if (task.signal?.aborted || (isWanted() && !outdated.signal.aborted)) throw error;
    } finally {
      clearInterval(watch);
    }
  }

  #inputsOf(session: SessionRecord): SessionInputs {
    const { dcm2niixPath, preludePath } = this.#services.preferences.get();
    return {
      settings: session.settings,
      results: resultsOf(session),
      accepted: session.accepted,
      session: { name: session.name, notes: session.notes },
      tools: { dcm2niixPath, preludePath: preludePath || undefined },
    };
  }

  #outcome(id: string, step: Step, message?: string): Outcome {
    return { session: this.view(id), failure: message === undefined ? undefined : { step, message } };
  }
}

/** The stored results, with the scans paired by the roles that the operator gave them. */
function resultsOf({ results, settings }: SessionRecord): StoredResults {
  const study = results.import;
  return study ? { ...results, import: { ...study, ...withRoles(study, settings.fieldMap.roles) } } : results;
}
