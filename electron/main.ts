/** The Electron shell: locked-down windows on the app's handler. It opens no port and has no preload script. */
import { join } from 'node:path';
import { app, type BrowserWindow, dialog, Menu, protocol } from 'electron';
import { RESEARCH_NOTICE, VERSION } from '../core/about.ts';
import { messageOf } from '../core/errors.ts';
import { ensureFolder } from '../core/io/files.ts';
import { makeScratchFolder, removeScratchFolder } from '../core/io/scratch.ts';
import type { Application } from './application.ts';
import type { Dialogs } from './routes/services.ts';
import { GUIDE, HOME, mountOnScheme, SCHEME } from './shell/addresses.ts';
import { APP_ID } from './shell/app-id.ts';
import { acceptsUsualFolder, nativeDialogs } from './shell/dialogs.ts';
import { lockDown } from './shell/lock-down.ts';
import { menuTemplate } from './shell/menu.ts';
import { dialogsInto } from './shell/self-test.ts';
import { takeLock } from './shell/single-instance.ts';
import { loadApplication } from './shell/unpacked.ts';
import { selfTestIn } from './shell/window-self-test.ts';
import { bringForward, goTo, openWindow, showManual } from './shell/windows.ts';
import { startingFolder } from './store/data-folder.ts';

/** What Electron must be told before it is ready. */
function prepare(): void {
  app.setName('ShimDesk');
  if (process.platform === 'win32') app.setAppUserModelId(APP_ID);
  app.enableSandbox();
  // Many consoles have no graphics card. WebGL in software is unsafe for pages from the web, and none is ever loaded.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  // After a few graphics resets Chromium would refuse WebGL until the next start.
  app.disableDomainBlockingFor3DAPIs();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
}

/** The single-instance lock goes by this folder, so there is one instance for each set of sessions. */
function keepWindowDataIn(folder: string): void {
  ensureFolder(join(folder, 'window'));
  app.setPath('userData', join(folder, 'window'));
}

async function open(
  folder: string,
  dialogsOf: (window: BrowserWindow) => Dialogs,
): Promise<{ window: BrowserWindow; application: Application }> {
  const openApplication = await loadApplication();
  lockDown(showManual);
  const window = openWindow(1280, 1024);
  const application = openApplication(folder, dialogsOf(window));
  protocol.handle(SCHEME, mountOnScheme(application));

  const actions = {
    show: (route: string) => goTo(window, HOME + route),
    guide: () => showManual(GUIDE),
    about: () =>
      void dialog.showMessageBox(window, {
        title: 'About ShimDesk',
        message: `ShimDesk ${VERSION}`,
        detail: RESEARCH_NOTICE,
      }),
  };
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(actions, process.platform)));
  app.on('second-instance', () => window.isDestroyed() || bringForward(window));
  window.once('closed', () => app.quit());
  // Every way of quitting passes here, which is not so of `window-all-closed`.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void application.close().finally(() => app.exit(Number(process.exitCode ?? 0)));
  });
  await window.loadURL(HOME);
  // With broken graphics the first frame, which shows the window, may never come.
  window.show();
  return { window, application };
}

async function run(): Promise<void> {
  const { folder, fault } = startingFolder();
  keepWindowDataIn(folder);
  if (!(await takeLock())) return app.quit();
  await app.whenReady();
  if (fault && !(await acceptsUsualFolder(fault, folder))) return app.quit();
  await open(folder, nativeDialogs);
}

/** In a data folder of its own, so that it can run beside the app and touches no session. */
async function runSelfTest(): Promise<void> {
  // A window that is closed early has not passed.
  process.exitCode = 1;
  const folder = makeScratchFolder();
  const saved = join(folder, 'saved');
  ensureFolder(saved);
  keepWindowDataIn(folder);
  await app.whenReady();
  const { window, application } = await open(folder, () => dialogsInto(saved));
  const hasPassed = await selfTestIn(window, saved);
  await application.close();
  await removeScratchFolder(folder);
  app.exit(hasPassed ? 0 : 1);
}

async function fail(error: unknown): Promise<void> {
  console.error(`ShimDesk cannot start. ${messageOf(error)}`);
  // Any earlier, Linux would show no box.
  await app.whenReady();
  dialog.showErrorBox('ShimDesk cannot start', messageOf(error));
  app.exit(1);
}

prepare();
// Not awaited: Electron becomes ready only after this module has finished loading.
(process.argv.includes('--self-test') ? runSelfTest() : run()).catch(fail);
