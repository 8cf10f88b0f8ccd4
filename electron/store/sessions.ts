import { randomUUID } from 'node:crypto';
import { InputError } from '../../core/errors.ts';
import { parseSettings } from '../../core/pipeline/settings.ts';
import type { Aside, SessionHeader, Settings, Step, StoredResults } from '../api-types.ts';
import type { Connection } from './database.ts';

export interface SessionRecord extends SessionHeader {
  readonly settings: Settings;
  readonly results: StoredResults;
  /** For each result, the hash of all that it was computed from. */
  readonly keys: Partial<Record<Step | Aside, string>>;
}

export type SessionChange = Partial<Pick<SessionRecord, 'name' | 'step' | 'isSimulated' | 'settings'>>;

type HeaderRow = Omit<SessionHeader, 'isSimulated'> & { isSimulated: number };

const HEADER = 'id, name, updated_at AS updatedAt, step, is_simulated AS isSimulated';

export class SessionStore {
  readonly #database: Connection;

  constructor(database: Connection) {
    this.#database = database;
  }

  /** The last changed first. */
  list(): SessionHeader[] {
    const rows = this.#database
      .prepare<[], HeaderRow>(`SELECT ${HEADER} FROM sessions ORDER BY updated_at DESC`)
      .all();
    return rows.map((row) => ({ ...row, isSimulated: row.isSimulated === 1 }));
  }

  create(name: string, settings: Settings): string {
    const id = randomUUID();
    const now = new Date().toISOString();
    this.#database
      .prepare("INSERT INTO sessions VALUES (?, ?, ?, ?, 'import', 0, ?)")
      .run(id, name, now, now, JSON.stringify(settings));
    return id;
  }

  get(id: string): SessionRecord {
    const row = this.#database
      .prepare<[string], HeaderRow & { settings: string }>(
        `SELECT ${HEADER}, settings FROM sessions WHERE id = ?`,
      )
      .get(id);
    if (!row) throw new InputError('This session no longer exists. Choose another from the list.');
    const results = this.#database
      .prepare<[string], { step: Step; key: string; result: string }>(
        'SELECT step, inputs_key AS key, result FROM results WHERE session_id = ?',
      )
      .all(id);
    return {
      ...row,
      isSimulated: row.isSimulated === 1,
      settings: parseSettings(JSON.parse(row.settings)),
      results: Object.fromEntries(
        results.map(({ step, result }) => {
          const value = JSON.parse(result) as { slot?: string };
          return [value.slot ?? step, value];
        }),
      ),
      keys: Object.fromEntries(results.map(({ step, key }) => [step, key])),
    };
  }

  update(id: string, change: SessionChange): void {
    const { name, step, isSimulated, settings } = { ...this.get(id), ...change };
    this.#database
      .prepare(
        'UPDATE sessions SET name = ?, step = ?, is_simulated = ?, settings = ?, updated_at = ? WHERE id = ?',
      )
      .run(name, step, Number(isSimulated), JSON.stringify(settings), new Date().toISOString(), id);
  }

  saveResult(id: string, step: Step | Aside, key: string, result: StoredResults[keyof StoredResults]): void {
    this.#database
      .prepare('INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)')
      .run(id, step, key, JSON.stringify(result));
  }

  /** Puts new scans in place of the old, and drops all that was computed from those, in one transaction. */
  replaceScans(id: string, key: string, study: StoredResults['import'], change: SessionChange): void {
    this.#database.transaction(() => {
      this.#database.prepare('DELETE FROM results WHERE session_id = ?').run(id);
      this.saveResult(id, 'import', key, study);
      this.update(id, change);
    })();
  }
}
