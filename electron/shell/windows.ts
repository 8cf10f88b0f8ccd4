import { BrowserWindow, dialog, screen } from 'electron';

/** A sandboxed window that shows once it has something to show. On a console's monitor it stays clear of the task bar. */
export function openWindow(width: number, height: number): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    width: Math.min(width, room.width),
    height: Math.min(height, room.height),
    minWidth: Math.min(1024, room.width),
    minHeight: Math.min(720, room.height),
    show: false,
    backgroundColor: '#0e1116',
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  window.once('ready-to-show', () => window.show());
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (reason !== 'clean-exit') void offerReload(window, reason);
  });
  return window;
}

async function offerReload(window: BrowserWindow, reason: string): Promise<void> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'error',
    message: `The window has stopped (${reason}). The session is saved.`,
    buttons: ['Open it again', 'Close'],
  });
  if (response === 0) window.reload();
  else window.close();
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.focus();
}

export function goTo(window: BrowserWindow, url: string): void {
  // An address that differs only in its hash may reject as an aborted load, though the page follows it.
  window.loadURL(url).catch(() => undefined);
  if (window.isVisible() || window.isMinimized()) bringForward(window);
}

let manualWindow: BrowserWindow | undefined;

/** The manual has one window of its own, so that it can be read beside the session. */
export function showManual(url: string): void {
  manualWindow ??= openWindow(1100, 900).once('closed', () => (manualWindow = undefined));
  goTo(manualWindow, url);
}
