import { z } from 'zod';
import type { Preferences } from '../api-types.ts';
import type { Connection } from './database.ts';

export const preferencesSchema = z.object({ dcm2niixPath: z.string().trim().default('') });

export class PreferenceStore {
  readonly #database: Connection;

  constructor(database: Connection) {
    this.#database = database;
  }

  get(): Preferences {
    const rows = this.#database
      .prepare<[], { name: string; value: string }>('SELECT name, value FROM preferences')
      .all();
    return preferencesSchema.parse(
      Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value) as unknown])),
    );
  }

  set(preferences: Preferences): void {
    const put = this.#database.prepare('INSERT OR REPLACE INTO preferences VALUES (?, ?)');
    this.#database.transaction(() =>
      Object.entries(preferences).forEach(([name, value]) => put.run(name, JSON.stringify(value))),
    )();
  }
}
