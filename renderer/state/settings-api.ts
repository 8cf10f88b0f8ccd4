import type { Attachment, Preferences } from '../../electron/contract/index.ts';
import { call } from './client.ts';

export const settingsApi = {
  save: (change: Partial<Preferences>) => call('PUT /preferences', { body: change }),
  chooseDataFolder: (folder: string) => call('PUT /data-folder', { body: { folder } }),
  askForFolder: () => call('POST /folder-dialog'),
  received: () => call('GET /received'),
  clearReceived: () => call('DELETE /received'),
  dependencies: () => call('GET /dependencies'),
};

export const presetsApi = {
  list: () => call('GET /presets'),
  save: (name: string, sessionId: string, replaces?: string) =>
    call('POST /presets', { body: { name, sessionId, replaces } }),
  remove: (name: string) => call('DELETE /presets', { query: { name } }),
  file: (name: string) => call('GET /presets/file', { query: { name } }),
  read: (file: Attachment) => call('POST /presets/read', { body: file }),
};
