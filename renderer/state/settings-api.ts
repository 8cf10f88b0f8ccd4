import type { AppInfo, Attachment, Dependency, Preferences, PresetEntry } from '../../electron/contract/index.ts';
import { json } from './api.ts';

const named = (name: string): string => `?name=${encodeURIComponent(name)}`;

export const settingsApi = {
  save: (change: Partial<Preferences>) => json<AppInfo>('PUT', 'preferences', change),
  chooseDataFolder: (folder: string) => json<AppInfo>('PUT', 'data-folder', { folder }),
  askForFolder: () => json<string | null>('POST', 'folder-dialog'),
  dependencies: () => json<Dependency[]>('GET', 'dependencies'),
};

export const presetsApi = {
  list: () => json<PresetEntry[]>('GET', 'presets'),
  save: (name: string, sessionId: string, replaces?: string) =>
    json<PresetEntry[]>('POST', 'presets', { name, sessionId, replaces }),
  remove: (name: string) => json<PresetEntry[]>('DELETE', `presets${named(name)}`),
  file: (name: string) => json<string>('GET', `presets/file${named(name)}`),
  read: (file: Attachment) => json<PresetEntry[]>('POST', 'presets/read', file),
};
