import { once } from 'node:events';
import { release } from 'node:os';
import { app, type BrowserWindow, dialog } from 'electron';
import { VERSION } from '../../core/about.ts';
import { selfTest, type TestWindow } from './self-test.ts';

function testWindowOf({ webContents }: BrowserWindow): TestWindow {
  // A window that another one covers would otherwise stop drawing.
  webContents.setBackgroundThrottling(false);
  return {
    evaluate: (expression) => webContents.executeJavaScript(expression),
    async capture(area) {
      const [x, y, width, height] = [area.x, area.y, area.width, area.height].map(Math.round);
      return (await webContents.capturePage({ x, y, width, height })).toBitmap();
    },
    async reload() {
      webContents.reload();
      await once(webContents, 'did-finish-load');
    },
  };
}

/** Runs the self-test in the real window and tells the outcome. Gives whether it passed. */
export async function selfTestIn(window: BrowserWindow, folder: string): Promise<boolean> {
  const { hasPassed, text } = await selfTest(testWindowOf(window), folder);
  const { electron } = process.versions;
  const message = `ShimDesk ${VERSION}, Electron ${electron}, ${process.platform} ${release()}`;
  console.log(`${message}\n${text}`);
  // A packaged program on Windows prints to no terminal.
  if (app.isPackaged && !process.env.CI && !window.isDestroyed())
    await dialog.showMessageBox(window, {
      type: hasPassed ? 'info' : 'error',
      title: 'Self-test',
      message,
      detail: text,
    });
  return hasPassed;
}
