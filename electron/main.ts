/** The Electron shell: one locked-down window on the app's handler. It opens no port and has no preload script. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, BrowserWindow, dialog, Menu, protocol, session } from 'electron';
import { RESEARCH_NOTICE, VERSION } from '../core/about.ts';
import { messageOf } from '../core/errors.ts';
import { openApplication } from './application.ts';
import { dataFolder } from './data-folder.ts';
import { menuTemplate } from './menu.ts';

const SCHEME = 'shimdesk';
const HOME = `${SCHEME}://app/`;

const FOLDER_TITLES = {
  import: 'Choose the folder with the scans',
  export: 'Choose where to save the shim',
  setting: 'Choose a folder',
};

function lockDown(): void {
  // The copy button is the only thing that the page needs leave for.
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  session.defaultSession.setPermissionCheckHandler((_, permission) => isAllowed(permission));
  session.defaultSession.setPermissionRequestHandler((_, permission, answer) =>
    answer(isAllowed(permission)),
  );
  session.defaultSession.webRequest.onBeforeRequest(
    { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] },
    (_, answer) => answer({ cancel: true }),
  );
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    // The page moves by its hash, which raises neither event.
    contents.on('will-frame-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

async function start(): Promise<void> {
  lockDown();
  const window = new BrowserWindow({
    width: 1280,
    height: 1024,
    minWidth: 1024,
    minHeight: 720,
    show: false,
    backgroundColor: '#0e1116',
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  const application = openApplication(dataFolder(), {
    async chooseFolder(purpose) {
      const { filePaths } = await dialog.showOpenDialog(window, {
        title: FOLDER_TITLES[purpose],
        properties: purpose === 'import' ? ['openDirectory'] : ['openDirectory', 'createDirectory'],
      });
      return filePaths.at(0);
    },
    async chooseZip() {
      const filters = [{ name: 'Zip', extensions: ['zip'] }];
      return (
        await dialog.showOpenDialog(window, {
          title: 'Choose the zip with the scans',
          filters,
          properties: ['openFile'],
        })
      ).filePaths.at(0);
    },
  });
  protocol.handle(SCHEME, (request) =>
    request.url.startsWith(HOME) ? application.fetch(request) : new Response(null, { status: 404 }),
  );

  const actions = {
    // Loading an address that differs only in its hash may reject as an aborted load, though the page follows it.
    show: (route: string) => void window.loadURL(HOME + route).catch(() => undefined),
    about: () =>
      void dialog.showMessageBox(window, {
        title: 'About ShimDesk',
        message: `ShimDesk ${VERSION}`,
        detail: RESEARCH_NOTICE,
      }),
  };
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(actions, process.platform)));
  app.on('second-instance', () => {
    if (window.isMinimized()) window.restore();
    window.focus();
  });
  app.on('window-all-closed', () => void application.close().finally(() => app.quit()));
  window.once('ready-to-show', () => window.show());
  await window.loadURL(HOME);
}

function giveUp(error: unknown): void {
  dialog.showErrorBox('ShimDesk cannot start', messageOf(error));
  app.exit(1);
}

app.setName('ShimDesk');
// The single-instance lock goes by this folder, so there is one instance for each set of sessions.
try {
  const windowData = join(dataFolder(), 'window');
  mkdirSync(windowData, { recursive: true });
  app.setPath('userData', windowData);
} catch (error) {
  giveUp(error);
}
if (app.requestSingleInstanceLock()) {
  app.enableSandbox();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
  // Not awaited: Electron becomes ready only after this module has finished loading.
  app.whenReady().then(start).catch(giveUp);
} else {
  app.quit();
}
