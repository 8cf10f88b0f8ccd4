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
import { History } from './history.svelte.ts';
import { isSame } from './same.ts';
import { unresolved } from './unresolved.ts';
import { Writes } from './writes.ts';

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
/** A verification's stop is about values already applied. */
const isHoldingBack = (notice: SessionNotice): boolean => isOpenStop(notice) && notice.step !== 'verify';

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
  /** Another window's change has come on screen, and may have cost the operator's last action here. */
  changedElsewhere = $state<'shown' | 'refused'>();
  readonly history: History;

  #pending = $state(0);
  readonly #writes: Writes;
  #latest = 0;
  /** Whether a request has failed since a result last came on screen. */
  #wasRefused = false;
  #stopUpload = new AbortController();

  /** @param earlier the session that was last on screen, whose history goes on if it is this one, with the same mask */
  constructor(view: SessionView, earlier?: OpenSession) {
    const isResumed = earlier?.view.id === view.id && isSame(earlier.settings.mask, view.settings.mask);
    this.history = isResumed ? earlier.history : new History();
    this.#writes = new Writes(view);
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

  /** The end of the one colour scale on which every step shows the field. It suits the mask, once there is one. */
  get fieldLimitHz(): number {
    const { mask, shim, fieldMap } = this.view.results;
    return mask?.limitHz ?? shim?.limitHz ?? fieldMap?.limitHz ?? 100;
  }

  get canVerify(): boolean {
    const { applied, shim } = this.view.results;
    return (
      !this.isB1 && (applied !== undefined || (this.isCurrent('shim') && shim?.brokenLimits.length === 0))
    );
  }

  /** Whether a stop stands that the operator has not accepted. */
  get isStopped(): boolean {
    return this.view.notices.some(isHoldingBack);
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
      name === 'import' || isSame(this.settings[name], this.view.settings[name]);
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

  /** A change of the mask can be undone. */
  change<Name extends keyof Settings>(step: Name, change: Partial<Settings[Name]>): void {
    const settings = { ...this.settings, [step]: { ...this.settings[step], ...change } };
    if (step === 'mask') this.history.record(this.settings, settings);
    this.#set(settings);
  }

  /** @param otherwise the mask to go back to when no edit is remembered */
  undo(otherwise = this.settings.mask): void {
    this.#set(this.history.undo(this.settings, { ...this.settings, mask: otherwise }));
  }

  redo(): void {
    this.#set(this.history.redo(this.settings));
  }

  /** Saves a change, if any, and computes what the step on screen needs. */
  refresh(patch: SessionPatch = {}): void {
    const { id } = this.view;
    const isChange = Object.keys(patch).length > 0;
    if (isChange) this.changedElsewhere = undefined;
    const saved = this.#writes.inTurn(async (shown, isOvertaken) => {
      if (!isChange || (patch.settings && isOvertaken)) return api.session(id);
      const session = await api.changeSession(shown, patch);
      if (patch.settings) this.#writes.saved(session);
      return session;
    });
    void this.#run(async () => {
      const session = await saved;
      const needsNothing = this.step === 'import' || (this.isVerifying && session.results.applied);
      return needsNothing || session.current.includes(this.step) ? { session } : api.compute(id, this.step);
    });
  }

  /** Takes up what another window has changed. @param wasRefused whether an action has just failed, perhaps for that */
  async catchUp(wasRefused = false): Promise<void> {
    const ticket = this.#latest;
    const revision = this.isBusy ? undefined : await api.revision(this.view.id).catch(() => undefined);
    if (!revision || ticket !== this.#latest || this.#writes.knows({ revision })) return;
    this.#wasRefused = wasRefused;
    this.refresh();
  }

  async importScans(scans: PickedScans): Promise<void> {
    await this.#run(() =>
      this.#writes.inTurn(async (shown) => {
        const outcome = await api.importScans(shown, await this.#sourceOf(scans));
        if (!outcome.failure && outcome.session.revision !== shown.revision) {
          this.#takeOver(outcome.session);
          this.history.clear();
        }
        return outcome;
      }),
    );
    if (this.failure) this.takenArrival = undefined;
  }

  async readSeries(id: string): Promise<void> {
    await this.#run(async () => api.readSeries((await this.#writes.shown()).id, id));
  }

  /** Freezes the values on screen as those that Verify checks. */
  async markApplied(): Promise<void> {
    const { isApplied, results } = await api.markApplied(await this.#writes.shown());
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

  /** Hands the export over once it follows from the settings on screen, so that a click just after typing counts. */
  async withExport(use: (session: SessionView) => Promise<unknown>): Promise<void> {
    this.changedElsewhere = undefined;
    await this.#run(async () => {
      const { id } = await this.#writes.shown();
      const { settings } = this;
      const outcome = await api.compute(id, 'export');
      const { session, failure } = outcome;
      if (failure || session.notices.some(isHoldingBack)) return outcome;
      if (!isSame(settings, session.settings) || !this.#writes.knows(session))
        throw new Error(
          'The settings have changed, so nothing was saved. Look at the values, then try again.',
        );
      this.view = session;
      await use(session);
      return { session: await api.session(id) };
    });
  }

  async recompute(): Promise<void> {
    await this.#run(async () => {
      await api.forgetResults((await this.#writes.shown()).id);
      return api.compute(this.view.id, this.step);
    });
  }

  async accept({ code, message }: SessionNotice): Promise<void> {
    await this.#run(async () => ({
      session: await api.accept((await this.#writes.shown()).id, { code, message }),
    }));
  }

  /** Takes a preset's choices, and goes straight to the export. */
  async usePreset(name: string): Promise<void> {
    await this.#run(async () => {
      const { session, failure } = await this.#writes.inTurn(async (shown) => {
        const outcome = await api.adoptPreset(shown, name);
        if (outcome.failure) return outcome;
        this.history.record(this.settings, outcome.session.settings, name);
        this.#takeOver(outcome.session);
        [this.view, this.step] = [outcome.session, outcome.session.step];
        return outcome;
      });
      return failure ? { session, failure } : api.compute(session.id, this.step);
    });
  }

  async verify(scans: PickedScans | PracticeRescan): Promise<void> {
    if (unresolved.reveal()) return;
    this.goTo('verify');
    await this.#run(async () => {
      const shown = await this.#writes.shown();
      if (!this.view.results.applied) await api.compute(shown.id, 'export');
      return typeof scans === 'string'
        ? api.practise(shown, scans)
        : api.verify(shown, await this.#sourceOf(scans));
    });
  }

  /** Keeps a copy of a file that the operator chose, and hands over its name there. */
  async attach(file: File, use: (attachment: Attachment) => void): Promise<void> {
    await this.attempt(async () => use(await api.attach(file)));
  }

  /** Runs an action of the step on screen, and shows its failure there. */
  async attempt(action: () => Promise<unknown>): Promise<void> {
    await action().catch((error: unknown) => {
      this.failure = { step: this.step, message: messageOf(error) };
      return this.catchUp(true);
    });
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

  #set(settings: Settings): void {
    if (settings === this.settings) return;
    this.settings = settings;
    this.refresh({ settings });
  }

  /** Shows settings that were not made on this screen. */
  #takeOver(session: SessionView): void {
    this.settings = session.settings;
    this.#writes.restart(session);
  }

  /** Follows another window. An undo must not write over its work. */
  #giveWay(session: SessionView): void {
    if (!isSame(this.settings.mask, session.settings.mask)) this.history.clear();
    this.#takeOver(session);
    this.changedElsewhere = this.#wasRefused ? 'refused' : (this.changedElsewhere ?? 'shown');
    this.refresh();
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
    const outcome = await request().catch(async (error: unknown) => {
      this.#wasRefused = true;
      const failure = { step: this.step, message: messageOf(error) };
      return { session: await api.session(this.view.id).catch(() => this.view), failure };
    });
    // A name must never stand over another person's scans, so the two go on screen together.
    const facts = await api.scanFacts(this.view.id).catch(() => undefined);
    clearInterval(poll);
    if (ticket === this.#latest) {
      const isNews = outcome.session !== this.view && !this.#writes.knows(outcome.session);
      [this.view, this.failure, this.facts] = [outcome.session, outcome.failure, facts];
      if (isNews) this.#giveWay(outcome.session);
      this.#wasRefused = false;
    }
    if (--this.#pending === 0) this.progress = undefined;
  }
}
