/** The inbox's thread: it runs the receiver, looks into the folders, and reports what has arrived. */
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../core/errors.ts';
import { sha256 } from '../../core/io/content-store.ts';
import { writeFile } from '../../core/io/files.ts';
import { type Arrival, findArrivals } from '../../core/pipeline/import/arrivals.ts';
import type { InboxSettings, InboxState } from '../contract/inbox.ts';
import { FolderIndex } from './folder-index.ts';
import type { Receiver } from './receiver.ts';

export interface InboxTask extends InboxSettings {
  readonly receivedFolder: string;
}

export interface SourceReport extends Omit<InboxState, 'arrivals'> {
  readonly source: 'folder' | 'receiver';
  /** Whether anyone has called the receiver, even if only to be refused. */
  readonly wasCalled?: boolean;
  readonly arrivals: readonly (Arrival & { readonly isOld: boolean })[];
}

const LOOK_MS = 400;
/** After a sender has hung up. A scanner may call again at once with the next series. */
const RECEIVED_SETTLE_S = 1;
const KEEP_RECEIVED_MS = 24 * 3600e3;
const COMPANIONS = /\.(resp|rda|spar)$|SarData.*\.mat$/i;

const { folder, settleS, receiver: settings, receivedFolder } = workerData as InboxTask;
let wasCalled = false;
const report = (found: SourceReport): void => parentPort?.postMessage({ ...found, wasCalled });

/** @param stateNow how long files must have been quiet, and what else is wrong */
async function watch(
  source: SourceReport['source'],
  title: string,
  path: string,
  stateNow: () => { settleS: number; problems: string[] },
): Promise<never> {
  const index = new FolderIndex(path);
  for (;;) {
    const startMs = performance.now();
    try {
      const { dicom, others, notes } = await index.look();
      const { settleS, problems } = stateNow();
      const { arrivals, incomplete } = findArrivals(dicom, settleS);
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
      report({ source, sources: [title], problems, notes, incomplete, arrivals: completed });
    } catch (error) {
      report({ source, sources: [], problems: [messageOf(error)], incomplete: 0, arrivals: [] });
    }
    // A large or slow folder is looked at less often.
    await sleep(Math.min(5000, Math.max(LOOK_MS, performance.now() - startMs)));
  }
}

/** Received files name their patients, and a session has its own copy of what it needs. */
async function dropOldFiles(): Promise<void> {
  for (const name of await readdir(receivedFolder)) {
    const path = join(receivedFolder, name);
    if (Date.now() - (await stat(path)).mtimeMs > KEEP_RECEIVED_MS) await rm(path);
  }
}

async function receive(): Promise<void> {
  const { aeTitle, address, port, senders } = settings;
  let problem =
    senders.length === 0 ? 'The receiver refuses everyone, since no sender is listed.' : undefined;
  let receiver: Receiver;
  try {
    await mkdir(receivedFolder, { recursive: true });
    receiver = await (
      await import('./receiver.ts')
    ).startReceiver(settings, {
      store: (instanceUid, file) =>
        writeFile(join(receivedFolder, `${sha256(instanceUid).slice(0, 32)}.dcm`), file),
      report: (latest) => ([problem, wasCalled] = [latest, true]),
    });
  } catch (error) {
    const problems = [`The receiver cannot listen on ${address}, port ${port}: ${whyNot(error)}`];
    return report({ source: 'receiver', sources: [], problems, incomplete: 0, arrivals: [] });
  }
  await watch('receiver', `Receiving as ${aeTitle} on ${address}, port ${port}`, receivedFolder, () => ({
    settleS: receiver.isReceiving() ? Math.max(settleS, RECEIVED_SETTLE_S) : RECEIVED_SETTLE_S,
    problems: problem ? [problem] : [],
  }));
}

function whyNot(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return 'another program uses that port. Choose another.';
  if (code === 'EADDRNOTAVAIL') return 'this computer has no such address. Give one of its own.';
  return code === 'EACCES' ? 'permission is denied. Choose another port, above 1023.' : messageOf(error);
}

// There may be no such folder, and a file that cannot be removed now is tried again.
const tidy = (): Promise<void> => dropOldFiles().catch(() => undefined);
await tidy();
setInterval(tidy, 3600e3).unref();
await Promise.all([
  folder && watch('folder', `Watching ${folder}`, folder, () => ({ settleS, problems: [] })),
  settings.isOn && receive(),
]);
