import { type ChildProcess, fork } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { siblingModule } from '../../core/io/scratch.ts';
import type { SourceMessage, SourceReport, SourceTask } from './source-process.ts';

/** Well over the longest pause between two looks. */
const SILENCE_MS = 15_000;
/** A process that waits for a share may outlast even its killing. It is then left behind. */
const ENDING_MS = 1000;

const failure = (problem: string): SourceReport => ({
  sources: [],
  problems: [problem],
  incomplete: 0,
  arrivals: [],
});

/** A source of the inbox, as the main process sees it. Nothing here touches its folder. */
export class Source {
  readonly #folder: string;
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown>;
  #report?: SourceReport;
  #heardMs = performance.now();

  constructor(task: SourceTask, onReport: (report: SourceReport) => void) {
    this.#folder = task.folder;
    this.#child = fork(siblingModule(import.meta.url, 'source-process'), [JSON.stringify(task)], {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
      // Inside the app, the running program is Electron, which this turns into plain Node.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    }).on('message', (message: SourceMessage) => {
      this.#heardMs = performance.now();
      if (message !== 'working') onReport((this.#report = message));
    });
    this.#ended = new Promise((resolve) => this.#child.on('error', resolve).once('exit', resolve)).then(
      () => {
        this.#report = failure(
          `The ${task.receiver ? 'receiver' : `watch on ${task.folder}`} has stopped. Start ShimDesk again.`,
        );
      },
    );
  }

  /** A silent folder offers nothing, since an import from it would hang too. */
  report(): SourceReport | undefined {
    const hasFailed = this.#report?.sources.length === 0;
    return hasFailed || performance.now() - this.#heardMs < SILENCE_MS
      ? this.#report
      : failure(
          `${this.#folder} has stopped answering. Check its network or drive; it is watched again once it answers.`,
        );
  }

  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await Promise.race([this.#ended, sleep(ENDING_MS, undefined, { ref: false })]);
    this.#child.unref();
    this.#child.channel?.unref();
  }
}
