import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where sessions are kept. The window and the browser use the same place, so either shows the other's sessions. */
export function dataFolder(): string {
  const { SHIMDESK_DATA, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (SHIMDESK_DATA) return resolve(SHIMDESK_DATA);
  if (process.platform === 'win32')
    return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'ShimDesk');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'ShimDesk');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'shimdesk');
}
