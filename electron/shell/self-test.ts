/** The steps of `--self-test`. They know a window only by `TestWindow`, so that a browser test can run them too. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.ts';
import type { Dialogs } from '../routes/services.ts';

export interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface TestWindow {
  /** The value of an expression in the page. */
  evaluate(expression: string): Promise<unknown>;
  /** What the screen shows there, as RGBA or BGRA. */
  capture(area: Area): Promise<Uint8Array>;
  reload(): Promise<void>;
}

export interface SelfTestReport {
  readonly hasPassed: boolean;
  readonly text: string;
}

const STEP_MS = 90_000;
/** The demo's head fills about 40% of a view. The crosshair, the letters and the mask's outline alone fill 2%. */
const LEAST_LIT_SHARE = 0.15;

const IS_IDLE = `document.querySelector('main[aria-busy=false]') && !document.querySelector('[aria-busy=true]')`;
/** An error, or what the viewer says in place of its images. */
const COMPLAINT = `document.querySelector('[role=alert], .viewer .notice')?.innerText`;
const VIEWS = `[...document.querySelectorAll('.pane')].map((pane) => pane.getBoundingClientRect().toJSON())`;
const VALUES = `[...document.querySelectorAll('tbody tr')].map((row) => row.cells[1].innerText).join(' ')`;

/** Dialogs that nobody need answer: all is saved into one folder. */
export const dialogsInto = (folder: string): Dialogs => ({
  chooseFolder: async () => folder,
  chooseZip: async () => undefined,
  chooseFile: async (name) => join(folder, name),
});

function litShare(pixels: Uint8Array): number {
  let lit = 0;
  for (let at = 0; at < pixels.length; at += 4) if (Math.max(...pixels.subarray(at, at + 3)) > 60) lit++;
  return (4 * lit) / pixels.length;
}

/** Does what an operator would, and gives up at the page's first complaint or when told to. */
class Operator {
  readonly #window: TestWindow;
  readonly #signal: AbortSignal;
  awaited = 'the window';

  constructor(window: TestWindow, signal: AbortSignal) {
    this.#window = window;
    this.#signal = signal;
  }

  async until<Found>(what: string, look: () => Found | Promise<Found>): Promise<NonNullable<Found>> {
    for (this.awaited = what; ; await sleep(100, undefined, { signal: this.#signal })) {
      const complaint = await this.#window.evaluate(COMPLAINT);
      if (typeof complaint === 'string') throw new Error(complaint.replace(/\s+/g, ' '));
      const found = await look();
      if (found) return found;
    }
  }

  /** The value of an expression, once the page has nothing more to do and there is one. */
  read(what: string, expression: string): Promise<unknown> {
    return this.until(what, () => this.#window.evaluate(`${IS_IDLE} && ${expression}`));
  }

  async press(label: string): Promise<void> {
    const click = `[...document.querySelectorAll('a, button:enabled')]
      .filter((control) => control.textContent.trim().endsWith(${JSON.stringify(label)}))
      .some((control) => (control.click(), true))`;
    await this.until(`the button "${label}"`, () => this.#window.evaluate(click));
  }

  async next(step: string): Promise<void> {
    await this.press(`Next: ${step}`);
    await this.read(
      `the step ${step}`,
      `document.querySelector('[aria-current=step]')?.textContent.includes('${step}')`,
    );
  }

  /** A black view raises no error, so this looks at the screen. */
  async seeImages(): Promise<string> {
    await this.read('the viewer', `${VIEWS}.length`);
    const count = await this.until('an image in every view', async () => {
      const views = (await this.#window.evaluate(VIEWS)) as Area[];
      for (const view of views) if (!(litShare(await this.#window.capture(view)) > LEAST_LIT_SHARE)) return 0;
      return views.length;
    });
    return `${count} views drawn`;
  }
}

/** Each step gives what it found. */
function stepsOf(
  window: TestWindow,
  folder: string,
): Record<string, (operator: Operator) => Promise<string>> {
  const viewing = (step: string) => async (operator: Operator) => {
    await operator.next(step);
    return operator.seeImages();
  };
  let values: unknown;
  return {
    async Import(operator) {
      await operator.press('Try the demo');
      await operator.read(
        'the converted scans',
        `document.querySelector('.actions .primary:enabled') !== null`,
      );
      return "the demo's DICOM converted";
    },
    'Field map': viewing('Field map'),
    Mask: viewing('Mask'),
    Shim: viewing('Shim'),
    async Export(operator) {
      await operator.next('Export');
      values = await operator.read('the shim values', VALUES);
      await operator.press('Applied');
      await operator.read('the values to count as applied', `document.body.innerText.includes('as applied')`);
      await operator.press('Save all files');
      await operator.read('the files', `document.body.innerText.includes('Saved in')`);
      const summary = readFileSync(join(folder, readdirSync(folder)[0], 'summary.json'), 'utf8');
      const { before, after } = JSON.parse(summary) as Record<'before' | 'after', { stdHz: number }>;
      const gain = `SD ${before.stdHz.toFixed(1)} to ${after.stdHz.toFixed(1)} Hz`;
      if (!(after.stdHz < 0.6 * before.stdHz)) throw new Error(`The shim is too poor: ${gain}.`);
      return `all files saved, ${gain}`;
    },
    async Report(operator) {
      await operator.press('Report');
      const name = await operator.until('the report', () =>
        readdirSync(folder).find((file) => file.endsWith('report.pdf')),
      );
      if (!/^%PDF[^]*%%EOF\s*$/.test(readFileSync(join(folder, name), 'latin1')))
        throw new Error(`${name} is not whole.`);
      return 'saved as a single file';
    },
    async Reload(operator) {
      await window.reload();
      if ((await operator.read('the saved session', VALUES)) !== values)
        throw new Error('The session came back with other values.');
      return 'the session came back with the same values';
    },
  };
}

/**
 * Takes the demo from import to export, and stops at the first step that fails.
 *
 * @param window shows the home screen of an app with `dialogsInto(folder)`
 * @param folder is empty
 */
export async function selfTest(
  window: TestWindow,
  folder: string,
  stepMs = STEP_MS,
): Promise<SelfTestReport> {
  const lines: string[] = [];
  for (const [name, step] of Object.entries(stepsOf(window, folder))) {
    const end = new AbortController();
    const operator = new Operator(window, end.signal);
    // A page that hangs answers nothing, so the limit stands outside the step.
    const limit = sleep(stepMs, undefined, { signal: end.signal }).then(() =>
      Promise.reject(new Error(`Waited ${stepMs / 1000} s for ${operator.awaited}.`)),
    );
    try {
      lines.push(`ok      ${name}: ${await Promise.race([step(operator), limit])}`);
    } catch (error) {
      lines.push(`FAILED  ${name}: ${messageOf(error)}`, 'The self-test failed.');
      return { hasPassed: false, text: lines.join('\n') };
    } finally {
      end.abort();
    }
  }
  return { hasPassed: true, text: [...lines, 'The self-test passed.'].join('\n') };
}
