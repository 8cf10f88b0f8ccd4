import { decode } from 'fast-png';
import { mountOnLoopback } from '../../dist/electron/shell/browser-mount.js';
import { dialogsInto, selfTest } from '../../dist/electron/shell/self-test.js';
import { openApi } from './api.ts';
import { openPage } from './browser.ts';
import { scratch } from './folders.ts';

function pixelsIn({ data, width, channels }, area) {
  const rgba = [];
  for (let y = Math.ceil(area.y); y < area.y + area.height - 1; y++)
    for (let x = Math.ceil(area.x); x < area.x + area.width - 1; x++) {
      const at = channels * (x + width * y);
      rgba.push(data[at], data[at + 1], data[at + 2], 255);
    }
  return Uint8Array.from(rgba);
}

/** Runs the desktop's self-test with Chromium for its window, and closes the app. The demo's session stays in the data folder. */
export async function selfTested(viewport) {
  const saved = scratch();
  const { application, dataFolder, close } = openApi(scratch(), dialogsInto(saved));
  const mount = await mountOnLoopback(application);
  try {
    const page = await openPage(mount.url);
    await page.setViewportSize(viewport);
    // Screenshots are slow, so one serves all the views that are looked at in a row.
    let screen;
    const window = {
      evaluate: (expression) => ((screen = undefined), page.evaluate(expression)),
      capture: async (area) => pixelsIn((screen ??= decode(await page.screenshot())), area),
      reload: () => page.reload(),
    };
    const report = await selfTest(window, saved);
    const route = new URL(page.url()).hash;
    await page.goto('about:blank');
    return { page, report, route, dataFolder };
  } finally {
    await mount.close();
    await close();
  }
}
