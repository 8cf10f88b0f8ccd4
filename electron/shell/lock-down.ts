import { app, session } from 'electron';
import { isManual, isPermitted, mayNavigate } from './addresses.ts';

/** Keeps every window to the app's own pages, and off the network. Call it before the first one opens. */
export function lockDown(showManual: (url: string) => void): void {
  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_, permission, origin) => isPermitted(permission, origin));
  defaultSession.setPermissionRequestHandler((_, permission, answer, { requestingUrl }) =>
    answer(isPermitted(permission, requestingUrl)),
  );
  defaultSession.webRequest.onBeforeRequest(
    { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] },
    (_, answer) => answer({ cancel: true }),
  );
  // The page saves its files through the API, which tells it of a failure.
  defaultSession.on('will-download', (event) => event.preventDefault());
  // Chromium would fetch a dictionary for each language, past the filter above.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);

  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(({ url }) => {
      if (isManual(url)) setImmediate(showManual, url);
      return { action: 'deny' };
    });
    contents.on('will-frame-navigate', (event) => {
      if (!mayNavigate(contents.getURL(), event.url)) event.preventDefault();
    });
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}
