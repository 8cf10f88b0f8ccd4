/** DCMTK in the part of the scanner, on loopback. */
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { needing, programsNamed } from './needs.ts';

export const withDcmtk = needing("DCMTK's storescu and echoscu", programsNamed('storescu').length > 0);

export async function listening() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: server.address().port, close: () => once(server.close(), 'close') };
}

export async function freePort() {
  const { port, close } = await listening();
  await close();
  return port;
}

/** Whether the receiver answered a C-ECHO or, given a folder, took all its files. */
export function callReceiver(port, { folder, from = 'SCANNER', to = 'SHIMDESK' } = {}) {
  const peer = ['-aet', from, '-aec', to, '127.0.0.1', String(port)];
  const [program, args] = folder ? ['storescu', ['-R', '+sd', '+r', ...peer, folder]] : ['echoscu', peer];
  return new Promise((resolve) => execFile(program, args, (error) => resolve(!error)));
}
