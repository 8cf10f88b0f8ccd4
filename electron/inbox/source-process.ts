/**
 * One source of the inbox: it watches a folder or runs the receiver, and reports what has arrived. It is a process,
 * since a thread that waits for a share which has stopped answering cannot be ended, and keeps the app from quitting.
 */
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.ts';
import { type Arrival, findArrivals } from '../../core/pipeline/import/arrivals.ts';
import type { InboxState, ReceiverSettings } from '../contract/inbox.ts';
import { FolderIndex } from './folder-index.ts';
import type { Refusals } from './negotiation.ts';
import { makePrivate, ReceivedFiles } from './received.ts';
import type { Receiver } from './receiver.ts';

export interface SourceTask {
  readonly folder: string;
  readonly settleS: number;
  /** Given if the folder is the receiver's own. */
  readonly receiver?: Required<ReceiverSettings>;
}

/** See `findArrivals`. */
interface Waits {
  readonly settleS: number;
  readonly countedS?: number;
}

export interface SourceReport extends Omit<InboxState, 'arrivals'> {
  /** Whether anyone has called the receiver, even if only to be refused. */
  readonly wasCalled?: boolean;
  readonly arrivals: readonly (Arrival & { readonly isOld: boolean })[];
}

/** `working` comes during a long look, to show that the folder still answers. */
export type SourceMessage = SourceReport | 'working';

const [FOLDER_PAUSE_MS, RECEIVER_PAUSE_MS, LONGEST_PAUSE_MS] = [400, 100, 5000];
/** While nothing changes, each kind of look takes about this share of a core, unless the pause would be too long. */
const IDLE_SHARE = 0.005;
/** A file that is rewritten in place does not change its folder, so each one is asked about at least this often. */
const LONGEST_TRUST_MS = 30_000;
const WORKING_MS = 1000;
/** After a sender has hung up. A scanner may call again at once with the next series. */
const RECEIVED_WAITS: Waits = { settleS: 1, countedS: 0.2 };
const COMPANIONS = /\.(resp|rda|spar)$|SarData.*\.mat$/i;

const { folder, settleS, receiver: receiverSettings } = JSON.parse(process.argv[2]) as SourceTask;
let wasCalled = false;
let sentMs = 0;

function send(message: SourceMessage): void {
  sentMs = performance.now();
  process.send?.(message, () => undefined);
}

const reportFailure = (problem: string): void =>
  send({ sources: [], problems: [problem], incomplete: 0, arrivals: [], wasCalled });

type State = Refusals & { readonly waits: Waits };

function showWorking(): void {
  if (performance.now() - sentMs > WORKING_MS) send('working');
}

/** @returns whether everything has been quiet for long enough that another look would tell the same */
async function report(title: string, index: FolderIndex, stateNow: () => State): Promise<boolean> {
  const { dicom, others, notes, quietS } = await index.look(showWorking);
  const { waits, problem, note } = stateNow();
  const { arrivals, incomplete } = findArrivals(dicom, waits.settleS, waits.countedS);
  const isOld = new Set(dicom.filter((file) => file.isOld).map((file) => file.path));
  const completed = arrivals.map((arrival) => {
    const folders = new Set(arrival.paths.map(dirname));
    const beside = others.filter((other) => COMPANIONS.test(other) && folders.has(dirname(other)));
    return {
      ...arrival,
      paths: [...arrival.paths, ...beside],
      isOld: arrival.paths.every((one) => isOld.has(one)),
    };
  });
  send({
    sources: [title],
    problems: problem ? [problem] : [],
    notes: note ? [...notes, note] : notes,
    incomplete,
    arrivals: completed,
    wasCalled,
  });
  return quietS >= waits.settleS;
}

/** @param stateNow how long files must have been quiet, and what else there is to tell */
async function watch(title: string, pauseMs: number, stateNow: () => State): Promise<never> {
  const index = new FolderIndex(folder);
  let [trustedUntilMs, reported] = [0, ''];
  for (;;) {
    const startMs = performance.now();
    const tookMs = (): number => performance.now() - startMs;
    const state = JSON.stringify([stateNow(), wasCalled]);
    const isIdle = startMs < trustedUntilMs && state === reported && !index.hasOtherEntries(showWorking);
    if (!isIdle) {
      reported = state;
      const isQuiet = await report(title, index, stateNow).catch((error: unknown) =>
        reportFailure(messageOf(error)),
      );
      trustedUntilMs = isQuiet ? startMs + Math.min(LONGEST_TRUST_MS, tookMs() / IDLE_SHARE) : 0;
    }
    // A large or slow folder is looked at less often.
    await sleep(Math.min(LONGEST_PAUSE_MS, Math.max(pauseMs, tookMs() / (isIdle ? IDLE_SHARE : 1))));
  }
}

async function receive(settings: Required<ReceiverSettings>): Promise<void> {
  const { aeTitle, address, port, senders } = settings;
  const files = new ReceivedFiles(folder, settings.capGb);
  let refusals: Refusals =
    senders.length === 0 ? { problem: 'The receiver refuses everyone, since no sender is listed.' } : {};
  let receiver: Receiver;
  try {
    process.umask(0o077);
    makePrivate(folder);
    receiver = await (
      await import('./receiver.ts')
    ).startReceiver(settings, {
      store: (instanceUid, file) => files.store(instanceUid, file),
      report: (latest) => ([refusals, wasCalled] = [latest, true]),
    });
  } catch (error) {
    return reportFailure(`The receiver cannot listen on ${address}, port ${port}: ${whyNot(error)}`);
  }
  await watch(`Receiving as ${aeTitle} on ${address}, port ${port}`, RECEIVER_PAUSE_MS, () => ({
    ...refusals,
    waits: receiver.isReceiving() ? { settleS: Math.max(settleS, RECEIVED_WAITS.settleS) } : RECEIVED_WAITS,
  }));
}

function whyNot(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return 'another program uses that port. Choose another.';
  if (code === 'EADDRNOTAVAIL') return 'this computer has no such address. Give one of its own.';
  return code === 'EACCES' ? 'permission is denied. Choose another port, above 1023.' : messageOf(error);
}

// An orderly exit would wait for a call to the share.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
if (!process.connected) process.exit();
// A file in a watched folder can have its full length before it has its content, so no header shortens the wait there.
await (receiverSettings
  ? receive(receiverSettings)
  : watch(`Watching ${folder}`, FOLDER_PAUSE_MS, () => ({ waits: { settleS } })));
