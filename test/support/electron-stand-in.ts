/**
 * Takes Electron's place in a process that imports this first, to try the order and the outcomes of a start. It proves
 * nothing of Electron itself. What the operator would see is printed, a line of JSON each. `STAND_IN` holds its answers.
 */
import { EventEmitter } from 'node:events';
import { registerHooks } from 'node:module';

registerHooks({
  resolve: (name, context, next) =>
    name === 'electron' ? { url: import.meta.url, shortCircuit: true } : next(name, context),
});

const { hasLock = true, button = 0, staysOpen = false } = JSON.parse(process.env.STAND_IN ?? '{}');
const tell = (seen) => console.log(JSON.stringify(seen));
const nothing = () => undefined;
const paths = {};
let [isReady, handle] = [false, undefined];

const early = () => {
  if (isReady) throw new Error('Electron takes this only before it is ready.');
};
let becomeReady;
const whenReady = () => (becomeReady ??= new Promise((done) => setImmediate(() => done((isReady = true)))));

export const app = Object.assign(new EventEmitter(), {
  setName: nothing,
  setAppUserModelId: nothing,
  enableSandbox: early,
  disableDomainBlockingFor3DAPIs: early,
  commandLine: { appendSwitch: early },
  setPath: (name, path) => (early(), (paths[name] = path)),
  getPath: (name) => paths[name],
  requestSingleInstanceLock: () => (tell({ asksForLock: true }), hasLock),
  whenReady,
  quit: () => app.emit('will-quit', { preventDefault: nothing }) || app.exit(),
  exit: (code = 0) => process.exit(code),
});

export const protocol = { registerSchemesAsPrivileged: early, handle: (_, handler) => (handle = handler) };
export const Menu = { setApplicationMenu: nothing, buildFromTemplate: nothing };
export const screen = { getPrimaryDisplay: () => ({ workAreaSize: { width: 1280, height: 1024 } }) };
const anything = new Proxy(nothing, { get: () => anything });
export const session = anything;

export const dialog = {
  // On Linux, one that comes earlier goes to stderr alone.
  showErrorBox: (_, error) => isReady && tell({ error }),
  showMessageBox: async ({ message, buttons }) => (
    tell({ question: message, buttons }),
    { response: button }
  ),
};

export class BrowserWindow extends EventEmitter {
  webContents = new EventEmitter();
  loadURL = async () => undefined;
  isDestroyed = () => false;
  isMinimized = () => false;
  focus = () => tell({ comesForward: true });

  async show() {
    const { dataFolder } = await (await handle(new Request('shimdesk://app/api/info'))).json();
    tell({ opens: dataFolder });
    if (staysOpen) process.on('message', () => app.emit('second-instance'));
    else app.quit();
  }
}
