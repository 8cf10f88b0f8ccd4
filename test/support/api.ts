import { onTestFinished } from 'vitest';
import { openApplication } from '../../dist/electron/application.js';
import { scratch } from './folders.ts';

/** The built app's handler, as the window would call it. Its workers cannot run from the source. */
export function openApi(dataFolder = scratch(), dialogs = undefined) {
  const application = openApplication(dataFolder, dialogs);
  let closing;
  const close = () => (closing ??= application.close());
  onTestFinished(close);
  const send = (method, path, body, headers) =>
    application.fetch(
      new Request(`http://app/api/${path}`, {
        method,
        headers,
        body: body instanceof Uint8Array ? body : JSON.stringify(body),
      }),
    );
  const call = async (...request) => (await send(...request)).json();
  return { application, send, call, close, dataFolder };
}
