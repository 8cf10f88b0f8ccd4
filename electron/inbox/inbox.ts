import { existsSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { InputError, messageOf } from '../../core/errors.ts';
import { siblingModule } from '../../core/io/scratch.ts';
import { scannerName, studyStart } from '../../core/pipeline/import/origin.ts';
import { ageOf } from '../../core/pipeline/import/scan-time.ts';
import type { InboxState } from '../contract/inbox.ts';
import type { PreferenceStore } from '../store/preferences.ts';
import { firewallNotes } from './firewall.ts';
import type { InboxTask, SourceReport } from './inbox-worker.ts';

const FRESH_MS = 30_000;

/** The field maps that have arrived by themselves and were not taken up yet. */
export class Inbox {
  readonly #preferences: PreferenceStore;
  readonly #receivedFolder: string;
  readonly #reports = new Map<SourceReport['source'], SourceReport>();
  readonly #foundMs = new Map<string, number>();
  #worker?: Worker;
  #failure?: string;
  #restart: Promise<unknown> = Promise.resolve();

  constructor(preferences: PreferenceStore, receivedFolder: string) {
    this.#preferences = preferences;
    this.#receivedFolder = receivedFolder;
    this.#start();
  }

  /** Takes up the present preferences. The old thread ends first, so that its port is free. */
  async restart(): Promise<void> {
    await (this.#restart = this.#restart.then(() => this.#stop()).then(() => this.#start()));
  }

  async close(): Promise<void> {
    await (this.#restart = this.#restart.then(() => this.#stop()));
  }

  state(): InboxState {
    const reports = [...this.#reports.values()];
    const taken = this.#preferences.takenArrivals();
    const waiting = new Map(this.#arrivals().map((arrival) => [arrival.key, arrival]));
    for (const key of taken) waiting.delete(key);
    return {
      sources: reports.flatMap(({ sources }) => sources),
      problems: this.#failure ? [this.#failure] : reports.flatMap(({ problems }) => problems),
      notes: [
        ...reports.flatMap(({ notes = [] }) => notes),
        ...firewallNotes(this.#reports.get('receiver'), this.#preferences),
      ],
      incomplete: reports.reduce((total, { incomplete }) => total + incomplete, 0),
      arrivals: [...waiting.values()]
        .sort((a, b) => b.acquired.localeCompare(a.acquired))
        .map(({ key, seriesNumber, description, acquired, identity, isOld }) => ({
          key,
          seriesNumber,
          description,
          acquired,
          study: {
            patient: { name: identity.name, id: identity.id },
            started: studyStart(identity),
            scanner: scannerName(identity),
          },
          age: ageOf(acquired, Date.now()),
          isFresh: !isOld && Date.now() - (this.#foundMs.get(key) ?? 0) < FRESH_MS,
        })),
    };
  }

  pathsOf(key: string): readonly string[] {
    const arrival = this.#arrivals().find((one) => one.key === key);
    if (arrival) return arrival.paths;
    throw new InputError('That field map has changed or left the inbox. Choose it from the list again.');
  }

  dismiss(key: string): void {
    this.#preferences.takeArrival(key);
  }

  #arrivals(): SourceReport['arrivals'] {
    return [...this.#reports.values()].flatMap(({ arrivals }) => arrivals);
  }

  #start(): void {
    const workerData: InboxTask = { ...this.#preferences.get().inbox, receivedFolder: this.#receivedFolder };
    // With the receiver off, what it once received is still cleared away.
    if (!workerData.folder && !workerData.receiver.isOn && !existsSync(this.#receivedFolder)) return;
    this.#worker = new Worker(siblingModule(import.meta.url, 'inbox-worker'), { workerData, execArgv: [] })
      .on('message', (report: SourceReport) => {
        this.#reports.set(report.source, report);
        for (const { key } of report.arrivals)
          if (!this.#foundMs.has(key)) this.#foundMs.set(key, Date.now());
      })
      .on('error', (error) => {
        this.#reports.clear();
        this.#failure = `The inbox has stopped (${messageOf(error)}). Start ShimDesk again.`;
      });
  }

  async #stop(): Promise<void> {
    await this.#worker?.terminate();
    this.#reports.clear();
    this.#worker = this.#failure = undefined;
  }
}
