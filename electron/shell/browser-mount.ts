import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { Application } from '../application.ts';

export interface BrowserMount {
  /** Holds the token. */
  readonly url: string;
  /** Leads to `url` once. It is the address to start a browser with, since other users can read a command line. */
  readonly invitation: string;
  close(): Promise<void>;
}

const secretPath = (): string => `/${randomBytes(24).toString('hex')}/`;

function startsWithSecret(path: string, secret: string): boolean {
  const offered = Buffer.from(path.slice(0, secret.length));
  return offered.length === secret.length && timingSafeEqual(offered, Buffer.from(secret));
}

/**
 * Serves the app to this machine's browser. Other users of the machine lack the token, which starts every path.
 * Other web pages are stopped by the Origin check, and by the Host check if they rebind a name to 127.0.0.1.
 */
export async function mountOnLoopback(application: Application): Promise<BrowserMount> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [prefix, invitation] = [secretPath(), secretPath()];
  let isInvited = true;

  const guarded = (request: Request): Response | Promise<Response> => {
    const url = new URL(request.url);
    const origin = request.headers.get('Origin');
    if (request.headers.get('Host') !== host || (origin !== null && origin !== `http://${host}`)) {
      return new Response('ShimDesk answers its own page only.', { status: 403 });
    }
    if (isInvited && startsWithSecret(url.pathname, invitation)) {
      isInvited = false;
      return Response.redirect(`http://${host}${prefix}`, 303);
    }
    if (!startsWithSecret(url.pathname, prefix)) {
      return new Response('Open the whole address that ShimDesk printed when it started.', { status: 403 });
    }
    url.pathname = url.pathname.slice(prefix.length - 1);
    // Without its abort signal, as in Electron, so that what works here works there.
    const { method, headers, body } = request;
    return application.fetch(new Request(url, { method, headers, body, duplex: 'half' }));
  };
  server.on('request', getRequestListener(guarded, { overrideGlobalObjects: false }));

  return {
    url: `http://${host}${prefix}`,
    invitation: `http://${host}${invitation}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
