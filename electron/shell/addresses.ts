/** Where the desktop's windows are, and where they may go. */
import type { Application } from '../application.ts';

export const SCHEME = 'shimdesk';
const ORIGIN = `${SCHEME}://app`;
export const HOME = `${ORIGIN}/`;
export const GUIDE = `${HOME}manual/app.html`;

const isOwn = (url: string): boolean => url === ORIGIN || url.startsWith(HOME);

export const isManual = (url: string): boolean => url.startsWith(`${HOME}manual/`);

/** The app's page moves by its hash alone, which is no navigation. */
export const mayNavigate = (from: string, to: string): boolean => isManual(from) && isManual(to);

/** The copy button is the only thing that the page needs leave for. */
export const isPermitted = (permission: string, url: string): boolean =>
  permission === 'clipboard-sanitized-write' && isOwn(url);

/** The handler of the private scheme. Electron names the origin that asks, unless the shell itself does. */
export function mountOnScheme(
  application: Application,
): (request: Request & { readonly initiatorOrigin?: string }) => Promise<Response> {
  return async (request) =>
    isOwn(request.url) && isOwn(request.initiatorOrigin ?? ORIGIN)
      ? application.fetch(request)
      : new Response(null, { status: 403 });
}
