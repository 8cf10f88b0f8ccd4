import { z } from 'zod';
import type { Preferences } from '../contract/app.ts';
import { inboxSettings, typedPath } from '../contract/inbox-settings.ts';
import type { Connection } from './database.ts';
import { withRoom } from './room.ts';

export const preferencesSchema = z.object({
  dcm2niixPath: typedPath.default(''),
  preludePath: typedPath.default(''),
  inbox: inboxSettings.prefault({}),
  arrivalPreset: z.string().default('Brain'),
  opensArrivals: z.boolean().default(false),
  keepsPatients: z.boolean().default(false),
});

const TAKEN = 'takenArrivals';
const REACHED = 'reachedReceiver';

export class PreferenceStore {
  readonly #database: Connection;

  constructor(database: Connection) {
    this.#database = database;
  }

  get(): Preferences {
    return preferencesSchema.parse(this.#read());
  }

  /** On a full disk too, since the receiver may be what fills it. */
  set(preferences: Preferences): void {
    withRoom(this.#database, () => this.#write(preferences));
  }

  /** The keys of the latest field maps that were used or dismissed, which the inbox offers no more. */
  takenArrivals(): string[] {
    return z.array(z.string()).default([]).parse(this.#read()[TAKEN]);
  }

  takeArrival(key: string): void {
    this.#write({ [TAKEN]: [...this.takenArrivals().slice(-500), key] });
  }

  /** The address and port on which the receiver was last called. */
  reachedReceiver(): string | undefined {
    return z.string().optional().parse(this.#read()[REACHED]);
  }

  setReachedReceiver(place: string): void {
    this.#write({ [REACHED]: place });
  }

  #read(): Record<string, unknown> {
    const rows = this.#database
      .prepare<[], { name: string; value: string }>('SELECT name, value FROM preferences')
      .all();
    return Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value) as unknown]));
  }

  #write(values: object): void {
    const put = this.#database.prepare('INSERT OR REPLACE INTO preferences VALUES (?, ?)');
    this.#database.transaction(() =>
      Object.entries(values).forEach(([name, value]) => put.run(name, JSON.stringify(value))),
    )();
  }
}
