import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { Application } from './application.ts';

export interface BrowserMount {
  /** Holds the token. */
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves the app to this machine's browser. Other users of the machine lack the token, which starts every path.
 * Other web pages are stopped by the Origin check, and by the Host check if they rebind a name to 127.0.0.1.
 */
export async function mountOnLoopback(application: Application): Promise<BrowserMount> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const prefix = `/${randomBytes(24).toString('hex')}/`;

  const guarded = (request: Request): Response | Promise<Response> => {
    const url = new URL(request.url);
    const origin = request.headers.get('Origin');
    if (request.headers.get('Host') !== host || (origin !== null && origin !== `http://${host}`)) {
      return new Response('ShimDesk answers its own page only.', { status: 403 });
    }
    const offered = Buffer.from(url.pathname.slice(0, prefix.length));
    if (offered.length !== prefix.length || !timingSafeEqual(offered, Buffer.from(prefix))) {
      return new Response('Open the whole address that ShimDesk printed when it started.', { status: 403 });
    }
    url.pathname = url.pathname.slice(prefix.length - 1);
    const { method, headers, body } = request;
    return application.fetch(new Request(url, { method, headers, body, duplex: 'half' }));
  };
  server.on('request', getRequestListener(guarded, { overrideGlobalObjects: false }));

  return {
    url: `http://${host}${prefix}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
