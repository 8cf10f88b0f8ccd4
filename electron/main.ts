/** The Electron shell: locked-down windows on the app's handler. It opens no port and has no preload script. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, Menu, protocol } from 'electron';
import { RESEARCH_NOTICE, VERSION } from '../core/about.ts';
import { messageOf } from '../core/errors.ts';
import { openApplication } from './application.ts';
import { GUIDE, HOME, mountOnScheme, SCHEME } from './shell/addresses.ts';
import { APP_ID } from './shell/app-id.ts';
import { nativeDialogs } from './shell/dialogs.ts';
import { lockDown } from './shell/lock-down.ts';
import { menuTemplate } from './shell/menu.ts';
import { bringForward, goTo, openWindow, showManual } from './shell/windows.ts';
import { dataFolder } from './store/data-folder.ts';

async function start(folder: string): Promise<void> {
  lockDown(showManual);
  const window = openWindow(1280, 1024);
  const application = openApplication(folder, nativeDialogs(window));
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
    void application.close().finally(() => app.exit());
  });
  await window.loadURL(HOME);
}

/** What Electron must be told before it is ready. */
function prepare(folder: string): void {
  app.setName('ShimDesk');
  if (process.platform === 'win32') app.setAppUserModelId(APP_ID);
  // The single-instance lock goes by this folder, so there is one instance for each set of sessions.
  const windowData = join(folder, 'window');
  mkdirSync(windowData, { recursive: true });
  app.setPath('userData', windowData);
  app.enableSandbox();
  // Many consoles have no graphics card. WebGL in software is unsafe for pages from the web, and none is ever loaded.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
}

async function run(): Promise<void> {
  const folder = dataFolder();
  prepare(folder);
  if (!app.requestSingleInstanceLock()) return app.quit();
  await app.whenReady();
  await start(folder);
}

// Not awaited: Electron becomes ready only after this module has finished loading.
run().catch((error: unknown) => {
  dialog.showErrorBox('ShimDesk cannot start', messageOf(error));
  app.exit(1);
});
