import type { ContentStore } from '../../core/io/content-store.ts';
import type { CoilProfile } from '../../core/pipeline/settings/hardware.ts';
import type { Preset } from '../../core/pipeline/settings/presets.ts';
import { Inbox } from '../inbox/inbox.ts';
import type { Services } from '../sessions/wizard.ts';
import { ProfileStore } from '../store/profiles.ts';
import { Uploads } from './uploads.ts';

/** The desktop's own dialogs. The path of scans that the user picks there stays in the main process. */
export interface Dialogs {
  chooseFolder(purpose: 'import' | 'export' | 'setting'): Promise<string | undefined>;
  chooseZip(): Promise<string | undefined>;
  /** Where to save a file. The dialog itself asks before one is replaced. */
  chooseFile(name: string): Promise<string | undefined>;
}

/** All that the routes call on. */
export interface ApiServices extends Services {
  readonly coils: ProfileStore<CoilProfile>;
  readonly presets: ProfileStore<Preset>;
  readonly inbox: Inbox;
  readonly dataFolder: string;
  readonly images: ContentStore;
  readonly uploads: Uploads;
  readonly dialogs?: Dialogs;
}
