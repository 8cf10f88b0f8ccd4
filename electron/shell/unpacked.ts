import type { openApplication } from '../application.ts';

/** The address of a packaged file's copy on the disk. Any other address stays as it is. */
export const outsideArchive = (url: string): string => url.replace(/^(.*\/app\.asar)\//, '$1.unpacked/');

/**
 * Loads the application from real files, so that every path that it or its libraries hand to a worker or a fork is one
 * too. Electron reads its archive for the main process, but does not promise that for an ES module in those.
 */
export async function loadApplication(): Promise<typeof openApplication> {
  const url = outsideArchive(new URL('../application.js', import.meta.url).href);
  return ((await import(url)) as typeof import('../application.ts')).openApplication;
}
