#!/usr/bin/env node
/** `npm start`: opens the Electron window or, without Electron, serves the same app to a browser. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { main } from '../core/cli/main.ts';
import { InputError } from '../core/errors.ts';
import { bundledNode } from './shell/bundled-node.ts';
import { electronBinary, electronPackage } from './shell/electron-binary.ts';
import { startingFolder } from './store/data-folder.ts';

/** SIGHUP comes when the terminal is closed, on Windows too. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Only a person at a terminal can say yes. */
async function agrees(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} [y/N] `).catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

async function offerDownload(): Promise<string | undefined> {
  const folder = electronPackage();
  if (folder && (await agrees('The desktop window needs Electron, a download of over 100 MB. Fetch it now?')))
    spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'inherit' });
  return electronBinary();
}

async function dataFolder(): Promise<string> {
  const { folder, fault } = startingFolder();
  if (!fault || (await agrees(`${fault}\nUse the usual folder this time, ${folder}?`))) return folder;
  throw new InputError(`${fault} To use the usual folder this time, set SHIMDESK_DATA to ${folder}.`);
}

function openWindow(binary: string, isSelfTest: boolean): void {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const args = [fileURLToPath(new URL('main.js', import.meta.url)), ...(isSelfTest ? ['--self-test'] : [])];
  if (spawnSync(binary, args, { stdio: 'inherit', env }).status !== 0)
    throw new InputError('The window closed with an error. To use a browser instead: npm start -- --browser');
}

function openInBrowser(url: string): void {
  const { platform, env } = process;
  if (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) return;
  const [program, ...args] =
    platform === 'win32'
      ? [join(env.SystemRoot ?? 'C:\\Windows', 'System32', 'rundll32.exe'), 'url.dll,FileProtocolHandler']
      : [platform === 'darwin' ? '/usr/bin/open' : 'xdg-open'];
  // With no browser to open, the printed address is all that is needed.
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

async function serveUnderBundledNode(): Promise<void> {
  const node = bundledNode();
  if (node === undefined)
    throw new InputError(
      `The app needs Node 22 or newer, and this is ${process.version}. Install a newer one from nodejs.org.`,
    );
  const child = spawn(node, [...process.argv.slice(1), '--browser'], { stdio: 'inherit' });
  // Windows tells the child of Ctrl+C itself, and `kill` there would end it before it has cleared up.
  for (const signal of STOP_SIGNALS)
    process.on(signal, () => process.platform === 'win32' || child.kill(signal));
  const [code] = (await once(child, 'exit')) as [number | null];
  process.exit(code ?? 1);
}

async function serve(open: boolean): Promise<void> {
  // On an older Node the SQLite addon crashes without a word, so nothing that loads it is imported before this check.
  if (Number(process.versions.node.split('.')[0]) < 22) return serveUnderBundledNode();
  const application = (await import('./application.ts')).openApplication(await dataFolder());
  const mount = await (await import('./shell/browser-mount.ts')).mountOnLoopback(application);
  const stop = async (): Promise<void> => {
    await mount.close();
    await application.close();
    process.exit();
  };
  let stopping: Promise<void> | undefined;
  for (const signal of STOP_SIGNALS) process.on(signal, () => void (stopping ??= stop()));
  console.log(`ShimDesk is running at ${mount.url}\nPress Ctrl+C to stop it.`);
  if (open) openInBrowser(mount.invitation);
}

await main(
  new Command('shimdesk-app')
    .description('Start the ShimDesk app. SHIMDESK_DATA names another folder for its sessions.')
    .option('--browser', 'serve it to a browser on this machine instead of opening a window')
    .option('--no-open', 'only print the address')
    .option('--self-test', 'run the demo in the window, from import to export, and report')
    .action(async ({ browser, open, selfTest }: { browser?: true; open: boolean; selfTest?: true }) => {
      // `npm start --browser`, without the separating dashes, reaches a script as this variable.
      const wantsBrowser = browser ?? process.env.npm_config_browser === 'true';
      const binary = wantsBrowser ? undefined : (electronBinary() ?? (await offerDownload()));
      const isSelfTest = selfTest ?? process.env.npm_config_self_test === 'true';
      if (binary) openWindow(binary, isSelfTest);
      else if (isSelfTest)
        throw new InputError(
          'The self-test needs the desktop window. Leave out --browser, and fetch Electron with: npx install-electron',
        );
      else await serve(open);
    }),
);
