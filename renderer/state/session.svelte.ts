import type {
  Attachment,
  ImportSource,
  Outcome,
  PracticeRescan,
  Progress,
  ScanFacts,
  SessionNotice,
  SessionPatch,
  SessionView,
  Settings,
  Step,
} from '../../electron/contract/index.ts';
import { messageOf } from '../format.ts';
import { api } from './api.ts';
import { type PickedScans, upload } from './folders.ts';
import { unresolved } from './unresolved.ts';

export const STEP_TITLES: Readonly<Record<Step, string>> = {
  import: 'Import',
  fieldMap: 'Field map',
  mask: 'Mask',
  shim: 'Shim',
  export: 'Export',
};
export const STEPS = Object.keys(STEP_TITLES) as Step[];

const POLL_MS = 150;

const isOpenStop = ({ level, acceptedAt }: SessionNotice): boolean => level === 'stop' && !acceptedAt;

/** The session on screen. Every change is saved at once, and the step that is showing is brought up to date. */
export class OpenSession {
  /** As the main process last reported it. */
  view: SessionView;
  /** As the operator last set them, which may be ahead of `view`. */
  settings: Settings;
  step: Step;
  /** The export step has given way to the check that follows it. */
  isVerifying = $state(false);
  /** The key of the inbox's field map that is being read. */
  takenArrival = $state<string>();
  /** Whose the scans are. */
  facts = $state.raw<ScanFacts>();
  progress = $state.raw<Progress>();
  failure = $state.raw<Outcome['failure']>();

  #pending = $state(0);
  #saves: Promise<unknown> = Promise.resolve();
  #latest = 0;
  #stopUpload = new AbortController();

  constructor(view: SessionView) {
    this.view = $state.raw(view);
    this.settings = $state.raw(view.settings);
    this.step = $state(view.step);
  }

  get isBusy(): boolean {
    return this.#pending > 0;
  }

  get isB1(): boolean {
    return this.settings.fieldMap.kind === 'b1';
  }

  get canVerify(): boolean {
    const { applied, shim } = this.view.results;
    return (
      !this.isB1 && (applied !== undefined || (this.isCurrent('shim') && shim?.brokenLimits.length === 0))
    );
  }

  /** Whether a stop stands that the operator has not accepted. One of a verification is about values already applied. */
  get isStopped(): boolean {
    return this.view.notices.some((notice) => isOpenStop(notice) && notice.step !== 'verify');
  }

  get showsValues(): boolean {
    return this.isCurrent('shim') && !this.isStopped;
  }

  /** Those of the step on screen, and the open stops before it. The export, which is read last, repeats them all. */
  get noticesInView(): SessionNotice[] {
    return this.view.notices.filter((notice) => {
      if (this.isVerifying || notice.step === 'verify') return this.isVerifying && notice.step === 'verify';
      const isEarlier = STEPS.indexOf(notice.step) < STEPS.indexOf(this.step);
      return notice.step === this.step || (isEarlier && (this.step === 'export' || isOpenStop(notice)));
    });
  }

  /** The worst that a step has to tell. An accepted stop is still worth a look. */
  levelAt(step: SessionNotice['step']): 'stop' | 'check' | undefined {
    const own = this.view.notices.filter((notice) => notice.step === step && notice.level !== 'note');
    return own.some(isOpenStop) ? 'stop' : own.length > 0 ? 'check' : undefined;
  }

  /** What is stated of the field map is kept under this, and so never passes to another. */
  get scanKey(): string | undefined {
    return this.view.results.fieldMap?.scanKey;
  }

  ofThisScan<Stated extends { scanKey?: string }>(stated?: Stated): Stated | undefined {
    return (stated?.scanKey ?? this.scanKey) === this.scanKey ? stated : undefined;
  }

  /** The series that show anatomy, each as its id and its title. */
  get companions(): (readonly [string, string])[] {
    return (this.view.results.import?.series ?? [])
      .filter(
        ({ fault, roles }) => !fault && roles.some((role) => ['epi', 'anatomy', 'magnitude'].includes(role)),
      )
      .map(({ id, description }) => [id, id === description ? id : `${id} · ${description}`]);
  }

  /** Whether a step's result follows from the settings on screen. */
  isCurrent(step: Step): boolean {
    const upToStep = STEPS.slice(0, STEPS.indexOf(step) + 1);
    const isSaved = (name: Step): boolean =>
      name === 'import' || canonical(this.settings[name]) === canonical(this.view.settings[name]);
    return this.view.current.includes(step) && upToStep.every(isSaved);
  }

  /** A field whose text is not in use holds the operator on its step. */
  goTo(screen: Step | 'verify'): void {
    if (unresolved.reveal()) return;
    this.isVerifying = screen === 'verify';
    this.step = screen === 'verify' ? 'export' : screen;
    this.refresh({ step: this.step });
  }

  rename(name: string): void {
    this.refresh({ name });
  }

  change<Name extends keyof Settings>(step: Name, change: Partial<Settings[Name]>): void {
    this.settings = { ...this.settings, [step]: { ...this.settings[step], ...change } };
    this.refresh({ settings: this.settings });
  }

  /** Saves a change, if any, and computes what the step on screen needs. */
  refresh(patch: SessionPatch = {}): void {
    const { id } = this.view;
    // Saves go in the order in which they were made, whatever became of the one before.
    const saved = this.#saves.then(() =>
      Object.keys(patch).length > 0 ? api.changeSession(id, patch) : api.session(id),
    );
    this.#saves = saved.catch(() => undefined);
    void this.#run(async () => {
      const session = await saved;
      const needsNothing = this.step === 'import' || (this.isVerifying && session.results.applied);
      return needsNothing || session.current.includes(this.step) ? { session } : api.compute(id, this.step);
    });
  }

  async importScans(scans: PickedScans): Promise<void> {
    await this.#run(async () => api.importScans(this.view.id, await this.#sourceOf(scans)));
    this.settings = this.view.settings;
  }

  /** Freezes the present values as those that Verify checks. */
  async markApplied(): Promise<void> {
    if (this.isB1) return;
    const { isApplied, results } = await api.markApplied(this.view.id);
    this.view = {
      ...this.view,
      isApplied,
      results: {
        ...this.view.results,
        applied: results.applied,
        history: results.history,
        verification: results.verification,
      },
    };
  }

  async recompute(): Promise<void> {
    await this.#run(async () => {
      await api.forgetResults(this.view.id);
      return api.compute(this.view.id, this.step);
    });
  }

  async accept({ code, message }: SessionNotice): Promise<void> {
    await this.#run(async () => ({ session: await api.accept(this.view.id, { code, message }) }));
  }

  /** Takes a preset's choices, and goes straight to the export. */
  async usePreset(name: string): Promise<void> {
    await this.#run(async () => {
      await this.#saves;
      const outcome = await api.adoptPreset(this.view.id, name);
      if (outcome.failure) return outcome;
      this.view = outcome.session;
      ({ settings: this.settings, step: this.step } = outcome.session);
      return api.compute(this.view.id, this.step);
    });
  }

  async verify(scans: PickedScans | PracticeRescan): Promise<void> {
    if (unresolved.reveal()) return;
    this.goTo('verify');
    await this.#run(async () => {
      await this.#saves;
      const { id, results } = this.view;
      if (!results.applied) await api.compute(id, 'export');
      return typeof scans === 'string'
        ? api.practise(id, scans)
        : api.verify(id, await this.#sourceOf(scans));
    });
  }

  /** Keeps a copy of a file that the operator chose, and hands over its name there. */
  async attach(file: File, use: (attachment: Attachment) => void): Promise<void> {
    await this.attempt(async () => use(await api.attach(file)));
  }

  /** Runs an action of the step on screen, and shows its failure there. */
  async attempt(action: () => Promise<unknown>): Promise<void> {
    await action().catch((error: unknown) => (this.failure = { step: this.step, message: messageOf(error) }));
  }

  /** The map grows older while the screen stands still. */
  async renewAge(): Promise<void> {
    const ticket = this.#latest;
    const facts = this.isBusy ? undefined : await api.scanFacts(this.view.id).catch(() => undefined);
    if (!facts || ticket !== this.#latest) return;
    if (facts.map?.age?.isDoubtful === this.facts?.map?.age?.isDoubtful) this.facts = facts;
    else this.refresh();
  }

  cancel(): void {
    this.#stopUpload.abort();
    void this.attempt(async () => void (await api.cancel(this.view.id)));
  }

  async #sourceOf(scans: PickedScans): Promise<ImportSource> {
    if ('kind' in scans) {
      if (scans.kind === 'inbox') this.takenArrival = scans.key;
      return scans;
    }
    this.#stopUpload = new AbortController();
    const onProgress = (fraction: number): void =>
      void (this.progress = { fraction, label: 'Copying files' });
    return { kind: 'upload', id: await upload(scans, onProgress, this.#stopUpload.signal) };
  }

  /** Of several requests under way, only the newest may put its result on screen. */
  async #run(request: () => Promise<Outcome>): Promise<void> {
    const ticket = ++this.#latest;
    this.#pending++;
    const poll = setInterval(async () => {
      const progress = ticket === this.#latest ? await api.progress(this.view.id).catch(() => null) : null;
      if (progress && this.isBusy) this.progress = progress;
    }, POLL_MS);
    const outcome = await request().catch((error: unknown) => ({
      session: this.view,
      failure: { step: this.step, message: messageOf(error) },
    }));
    // A name must never stand over another person's scans, so the two go on screen together.
    const facts = await api.scanFacts(this.view.id).catch(() => undefined);
    clearInterval(poll);
    if (ticket === this.#latest)
      [this.view, this.failure, this.facts] = [outcome.session, outcome.failure, facts];
    if (--this.#pending === 0) this.progress = undefined;
  }
}

/** JSON in which the order of keys does not matter. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, entry: unknown) =>
    typeof entry === 'object' && entry !== null && !Array.isArray(entry)
      ? Object.fromEntries(Object.entries(entry).sort(([a], [b]) => a.localeCompare(b)))
      : entry,
  );
}
