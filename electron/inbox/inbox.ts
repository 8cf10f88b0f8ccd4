import { existsSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { scannerName, studyStart } from '../../core/pipeline/import/origin.ts';
import { ageOf } from '../../core/pipeline/import/scan-time.ts';
import type { InboxState, Received } from '../contract/inbox.ts';
import type { PreferenceStore } from '../store/preferences.ts';
import { firewallNotes } from './firewall.ts';
import { KEEP_MS, makePrivate, removeReceived } from './received.ts';
import type { SourceReport } from './source-process.ts';
import { Source } from './source.ts';

const FRESH_MS = 30_000;
const TIDY_MS = 3600e3;
const CAP_GB = 5;

/** The field maps that have arrived by themselves and were not taken up yet. */
export class Inbox {
  readonly #preferences: PreferenceStore;
  readonly #receivedFolder: string;
  readonly #foundMs = new Map<string, number>();
  readonly #tidying: NodeJS.Timeout;
  #folder?: Source;
  #receiver?: Source;
  #last: Promise<unknown> = Promise.resolve();

  constructor(preferences: PreferenceStore, receivedFolder: string) {
    this.#preferences = preferences;
    this.#receivedFolder = receivedFolder;
    // With the receiver off, what it once received is still guarded and cleared away.
    if (existsSync(receivedFolder)) makePrivate(receivedFolder);
    const tidy = (): void => void removeReceived(receivedFolder, KEEP_MS);
    tidy();
    this.#tidying = setInterval(tidy, TIDY_MS).unref();
    this.#start();
  }

  /** Takes up the present preferences. The old receiver ends first, so that its port is free. */
  restart(): Promise<void> {
    return this.#inTurn(() => this.#stop().then(() => this.#start()));
  }

  close(): Promise<void> {
    clearInterval(this.#tidying);
    return this.#inTurn(() => this.#stop());
  }

  state(): InboxState {
    const reports = this.#reports();
    const taken = this.#preferences.takenArrivals();
    const waiting = new Map(this.#arrivals().map((arrival) => [arrival.key, arrival]));
    for (const key of taken) waiting.delete(key);
    return {
      sources: reports.flatMap(({ sources }) => sources),
      problems: reports.flatMap(({ problems }) => problems),
      notes: [
        ...reports.flatMap(({ notes = [] }) => notes),
        ...firewallNotes(this.#receiver?.report(), this.#preferences),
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

  async received(): Promise<Received> {
    const { capGb = CAP_GB } = this.#preferences.get().inbox.receiver;
    return { bytes: await removeReceived(this.#receivedFolder, KEEP_MS), capGb };
  }

  /** The receiver stops meanwhile, so that no series is left with only its later half. */
  async clearReceived(): Promise<Received> {
    await this.#inTurn(async () => {
      await this.#stop();
      await removeReceived(this.#receivedFolder, -Infinity);
      this.#start();
    });
    return this.received();
  }

  #reports(): SourceReport[] {
    return [this.#folder, this.#receiver].flatMap((source) => source?.report() ?? []);
  }

  #arrivals(): SourceReport['arrivals'] {
    return this.#reports().flatMap(({ arrivals }) => arrivals);
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => undefined);
    return done;
  }

  #start(): void {
    const { folder, settleS, receiver } = this.#preferences.get().inbox;
    const onReport = ({ arrivals }: SourceReport): void => {
      for (const { key } of arrivals) if (!this.#foundMs.has(key)) this.#foundMs.set(key, Date.now());
    };
    if (folder) this.#folder = new Source({ folder, settleS }, onReport);
    if (receiver.isOn)
      this.#receiver = new Source(
        { folder: this.#receivedFolder, settleS, receiver: { ...receiver, capGb: receiver.capGb ?? CAP_GB } },
        onReport,
      );
  }

  async #stop(): Promise<void> {
    const sources = [this.#folder, this.#receiver];
    this.#folder = this.#receiver = undefined;
    await Promise.all(sources.map(async (source) => source?.stop()));
  }
}
