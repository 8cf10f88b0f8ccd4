import { BUILT_IN_SCANNERS, type ScannerProfile } from '../../core/coils/profile.ts';
import type { Connection } from './database.ts';

export class ProfileStore {
  readonly #database: Connection;

  /** Brings the built-in profiles up to this version's. One that a user stored under the same id stays. */
  constructor(database: Connection) {
    this.#database = database;
    const upsert = database.prepare(
      'INSERT INTO scanner_profiles VALUES (?, 1, ?) ON CONFLICT DO UPDATE SET profile = excluded.profile WHERE is_built_in',
    );
    database.transaction(() =>
      BUILT_IN_SCANNERS.forEach((profile) => upsert.run(profile.id, JSON.stringify(profile))),
    )();
  }

  scanners(): ScannerProfile[] {
    const rows = this.#database
      .prepare<[], { profile: string }>('SELECT profile FROM scanner_profiles ORDER BY id')
      .all();
    return rows.map(({ profile }) => JSON.parse(profile) as ScannerProfile);
  }
}
