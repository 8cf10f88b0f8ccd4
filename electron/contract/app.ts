/** What holds for all sessions. */
import type { InboxSettings } from './inbox.ts';

export interface Preferences {
  /** Empty for the bundled build. */
  readonly dcm2niixPath: string;
  /** Empty for FSL's own, or the one on PATH. */
  readonly preludePath: string;
  readonly inbox: InboxSettings;
  /** The preset that the inbox offers. */
  readonly arrivalPreset: string;
  /** Whether the home screen shims a new field map without a click. */
  readonly opensArrivals: boolean;
  /** Whether a session stores its patient's name and ID. Otherwise they are known only until the app is closed. */
  readonly keepsPatients: boolean;
}

export interface PresetEntry {
  readonly name: string;
  readonly summary: string;
  readonly kind: 'b0' | 'b1';
  readonly isBuiltIn: boolean;
}

export interface AppInfo {
  readonly version: string;
  readonly notice: string;
  /** Without them, the page uploads folders and downloads results. */
  readonly hasNativeDialogs: boolean;
  readonly dataFolder: string;
  /** The one that the next start will use. Absent if the environment names it. */
  readonly nextDataFolder?: string;
  /** In the portable build, the data folder that it can keep beside itself. */
  readonly portableFolder?: string;
  readonly dataFolderNotice?: string;
  readonly preferences: Preferences;
}
