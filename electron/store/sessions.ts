import { randomUUID } from 'node:crypto';
import { codeOf, InputError } from '../../core/errors.ts';
import type { Patient } from '../../core/formats/identity.ts';
import { hashesIn } from '../../core/io/content-store.ts';
import type { Acceptance } from '../../core/notice.ts';
import { parseSettings, type Settings } from '../../core/pipeline/settings/schema.ts';
import type { Aside, Step, StoredResults } from '../contract/results.ts';
import type { SessionHeader } from '../contract/sessions.ts';
import type { Connection } from './database.ts';
import { upgraded } from './earlier-results.ts';
import { eraseTraces, noteDeletion } from './erasure.ts';
import { explained, isDamage } from './faults.ts';
import { withRoom } from './room.ts';
import { voxelsIn } from './stored.ts';

export interface SessionRecord extends SessionHeader {
  readonly settings: Settings;
  readonly results: StoredResults;
  /** For each result, the hash of all that it was computed from. */
  readonly keys: Partial<Record<Step | Aside, string>>;
  /** The stops that the operator has accepted since the scans were imported. */
  readonly accepted: readonly Acceptance[];
}

export type SessionChange = Partial<
  Pick<SessionRecord, 'name' | 'notes' | 'step' | 'isSimulated' | 'settings'>
>;

export interface ResultRow {
  readonly step: string;
  readonly key: string;
  readonly result: object;
}

/** A session apart from its place in a database: what is duplicated, and what travels in a file. */
export interface SessionCopy extends Required<SessionChange> {
  readonly rows: readonly ResultRow[];
}

type HeaderRow = Omit<SessionHeader, 'isSimulated'> & { isSimulated: number };

const HEADER = 'id, name, notes, updated_at AS updatedAt, step, is_simulated AS isSimulated';

/** A row among the results that keeps a session off the list. Scans, a new name or notes remove it. */
const DRAFT = 'draft';
const DRAFTS = `SELECT session_id FROM results WHERE step = '${DRAFT}'`;
const MATCHES = `id NOT IN (${DRAFTS}) AND (@search = '' OR has_words(name || ' ' || notes, @search))`;

/** A row among the results, so that it travels with them and goes when the scans are replaced. */
const ACCEPTED = 'accepted';

/** Another such row, which only the setting `keepsPatients` writes. */
export const PATIENTS = 'patients';

function acceptancesIn(rows: readonly ResultRow[]): readonly Acceptance[] {
  return (
    (rows.find(({ step }) => step === ACCEPTED)?.result as { stops?: Acceptance[] } | undefined)?.stops ?? []
  );
}

/** Text without its case and accents. SQLite's own LIKE knows the case of ASCII letters only. */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
    .toUpperCase();
}

export function withExportFolder(settings: Settings, folder: string | undefined): Settings {
  return { ...settings, export: { ...settings.export, folder } };
}

function gone(): InputError {
  return new InputError('This session no longer exists. Choose another from the list.');
}

export class SessionStore {
  readonly #database: Connection;
  /** The error that showed the file to be damaged, after which nothing is written. */
  #damage: unknown;
  /** Is told the voxels of each result that is replaced or discarded. Other rows may still name them. */
  onRetire?: (hashes: readonly string[]) => void;
  /** The export folders that are held here only, by session. */
  readonly #privateFolders = new Map<string, string>();
  /** A request reads its session many times, and the settings hold every stroke of the brush. */
  #lastRead?: { readonly json: string; readonly settings: Settings };
  isPrivateFolder?: (folder: string) => boolean;

  constructor(database: Connection) {
    this.#database = database;
    database.function('has_words', { deterministic: true }, (text: string, search: string) => {
      const within = folded(text);
      return Number(search.split(/\s+/).every((word) => within.includes(word)));
    });
  }

  /** The database's file. */
  get path(): string {
    return this.#database.name;
  }

  get isOpen(): boolean {
    return this.#database.open;
  }

  /** Those with every word of the search in their name or notes, the last changed first. */
  list(search = '', limit = -1): SessionHeader[] {
    const rows = this.#guarded(() =>
      this.#database
        .prepare<{ search: string; limit: number }, HeaderRow>(
          `SELECT ${HEADER} FROM sessions WHERE ${MATCHES} ORDER BY updated_at DESC, rowid DESC LIMIT @limit`,
        )
        .all({ search: folded(search), limit }),
    );
    return rows.map((row) => ({ ...row, isSimulated: row.isSimulated === 1 }));
  }

  count(search = ''): number {
    const query = `SELECT count(*) FROM sessions WHERE ${MATCHES}`;
    return this.#guarded(() =>
      Number(
        this.#database
          .prepare(query)
          .pluck()
          .get({ search: folded(search) }),
      ),
    );
  }

  create(name: string, settings: Settings): string {
    return this.add({ name, notes: '', step: 'import', isSimulated: false, settings, rows: [] });
  }

  /** Makes a new session of a copy, whole or not at all. @param check may throw to undo it */
  add(copy: SessionCopy, check?: (id: string) => void): string {
    const { name, notes, step, isSimulated, settings, rows } = copy;
    const id = randomUUID();
    const now = new Date().toISOString();
    this.atomically(() => {
      this.#database
        .prepare(
          `INSERT INTO sessions (id, name, created_at, updated_at, step, is_simulated, notes, settings)
           VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
        )
        .run(id, name, now, now, step, Number(isSimulated), notes, this.#storable(id, settings));
      for (const row of rows) this.#putRow(id, row);
      check?.(id);
    });
    return id;
  }

  /** Keeps a session off the list, if nothing was done in it since it was made. */
  markDraft(id: string): void {
    this.atomically(() =>
      this.#database
        .prepare(
          `INSERT OR IGNORE INTO results SELECT id, '${DRAFT}', '', '{}' FROM sessions
           WHERE id = ? AND updated_at = created_at AND NOT EXISTS (SELECT 1 FROM results WHERE session_id = id)`,
        )
        .run(id),
    );
  }

  removeDrafts(beforeMs: number): void {
    this.#guarded(() =>
      this.#database
        .prepare(`DELETE FROM sessions WHERE id IN (${DRAFTS}) AND updated_at < ?`)
        .run(new Date(beforeMs).toISOString()),
    );
  }

  get(id: string): SessionRecord {
    const session = this.#session(id);
    const all = this.#rows(id);
    const rows = all.filter(({ step }) => step !== ACCEPTED && step !== PATIENTS);
    return {
      ...session,
      accepted: acceptancesIn(all),
      results: Object.fromEntries(
        rows.map(({ step, result }) => [(result as { slot?: string }).slot ?? step, upgraded(step, result)]),
      ),
      keys: Object.fromEntries(rows.map(({ step, key }) => [step, key])),
    };
  }

  copyOf(id: string): SessionCopy {
    const { name, notes, step, isSimulated, settings } = this.#session(id);
    return { name, notes, step, isSimulated, settings, rows: this.#rows(id) };
  }

  update(id: string, change: SessionChange): void {
    this.atomically(() => {
      const { name, notes, step, isSimulated, settings } = { ...this.#session(id), ...change };
      this.#database
        .prepare(
          'UPDATE sessions SET name = ?, notes = ?, step = ?, is_simulated = ?, settings = ?, updated_at = ? WHERE id = ?',
        )
        .run(
          name,
          notes,
          step,
          Number(isSimulated),
          this.#storable(id, settings),
          new Date().toISOString(),
          id,
        );
      if (change.name ?? change.notes) this.drop(id, [DRAFT]);
    });
  }

  saveResult(id: string, step: Step | Aside, key: string, result: StoredResults[keyof StoredResults]): void {
    this.atomically(() => {
      if (!this.has(id)) throw gone();
      const replaced = this.#database
        .prepare<[string, string], string>('SELECT result FROM results WHERE session_id = ? AND step = ?')
        .pluck()
        .get(id, step);
      this.#putRow(id, { step, key, result: result as object });
      this.onRetire?.(voxelsIn(replaced ?? ''));
    });
  }

  /** For a result that came too late to be saved. */
  discard(result: StoredResults[keyof StoredResults]): void {
    const hashes = voxelsIn(JSON.stringify(result));
    this.release(hashes);
    this.onRetire?.(hashes);
  }

  accept(id: string, acceptance: Acceptance): void {
    this.atomically(() =>
      this.#putRow(id, {
        step: ACCEPTED,
        key: '',
        result: { stops: [...this.get(id).accepted, acceptance] },
      }),
    );
  }

  patientsOf(id: string): Readonly<Record<string, Patient>> {
    return (this.#rows(id).find(({ step }) => step === PATIENTS)?.result ?? {}) as Record<string, Patient>;
  }

  keepPatients(id: string, patients: Readonly<Record<string, Patient>>): void {
    this.atomically(() => this.#putRow(id, { step: PATIENTS, key: '', result: patients }));
  }

  /** From every session. */
  erasePatients(): void {
    this.#erase(() => this.#database.prepare('DELETE FROM results WHERE step = ?').run(PATIENTS));
  }

  drop(id: string, steps: readonly (Step | Aside | typeof DRAFT)[]): void {
    this.atomically(() => {
      for (const step of steps)
        this.#database.prepare('DELETE FROM results WHERE session_id = ? AND step = ?').run(id, step);
    });
  }

  has(id: string): boolean {
    return (
      this.#guarded(() => this.#database.prepare('SELECT 1 FROM sessions WHERE id = ?').get(id)) !== undefined
    );
  }

  /** Several changes, all or none. */
  atomically<Result>(changes: () => Result): Result {
    return this.#guarded(() => this.#database.transaction(changes).immediate());
  }

  /** Puts new scans in place of the old, and drops all that was computed from those, in one transaction. */
  replaceScans(id: string, key: string, study: StoredResults['import'], change: SessionChange): void {
    this.atomically(() => {
      this.#database.prepare('DELETE FROM results WHERE session_id = ?').run(id);
      this.saveResult(id, 'import', key, study);
      this.update(id, change);
    });
  }

  /** Its images stay until they are swept. */
  remove(id: string): void {
    this.#erase(() => {
      if (this.#database.prepare('DELETE FROM sessions WHERE id = ?').run(id).changes === 0) throw gone();
    });
  }

  /** Notes that whoever put these contents is done with them, so that from now on only a row keeps them. */
  release(hashes: readonly string[]): void {
    this.atomically(() => {
      const put = this.#database.prepare('INSERT OR REPLACE INTO contents VALUES (?, ?)');
      for (const hash of hashes) put.run(hash, Date.now());
    });
  }

  /** Drops what `release` noted of contents that are gone. */
  forget(hashes: readonly string[]): void {
    this.atomically(() => {
      const drop = this.#database.prepare('DELETE FROM contents WHERE hash = ?');
      for (const hash of hashes) drop.run(hash);
    });
  }

  /** A deletion that works on a full disk too, and leaves nothing to be read. */
  #erase(deletion: () => void): void {
    withRoom(this.#database, () =>
      this.atomically(() => {
        deletion();
        noteDeletion(this.#database);
      }),
    );
    eraseTraces(this.#database);
  }

  #session(id: string): SessionHeader & { settings: Settings } {
    const row = this.#guarded(() =>
      this.#database
        .prepare<[string], HeaderRow & { settings: string }>(
          `SELECT ${HEADER}, settings FROM sessions WHERE id = ?`,
        )
        .get(id),
    );
    if (!row) throw gone();
    if (this.#lastRead?.json !== row.settings)
      this.#lastRead = { json: row.settings, settings: parseSettings(this.#parsed(row.settings)) };
    const [stored, folder] = [this.#lastRead.settings, this.#privateFolders.get(id)];
    return {
      ...row,
      isSimulated: row.isSimulated === 1,
      settings: folder === undefined ? stored : withExportFolder(stored, folder),
    };
  }

  #rows(id: string): ResultRow[] {
    const rows = this.#guarded(() =>
      this.#database
        .prepare<[string], { step: string; key: string; result: string }>(
          `SELECT step, inputs_key AS key, result FROM results WHERE session_id = ? AND step != '${DRAFT}' ORDER BY step`,
        )
        .all(id),
    );
    return rows.map((row) => ({ ...row, result: this.#parsed(row.result) }));
  }

  #putRow(id: string, { step, key, result }: ResultRow): void {
    this.#database
      .prepare('INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)')
      .run(id, step, key, this.#naming(result));
  }

  #storable(id: string, settings: Settings): string {
    const { folder } = settings.export;
    const isPrivate = folder !== undefined && this.isPrivateFolder?.(folder);
    if (isPrivate) this.#privateFolders.set(id, folder);
    else this.#privateFolders.delete(id);
    return this.#naming(isPrivate ? withExportFolder(settings, undefined) : settings);
  }

  /** A value as the JSON of a row, which takes over the contents that it names. */
  #naming(value: object): string {
    const json = JSON.stringify(value);
    this.release(hashesIn(json));
    return json;
  }

  #parsed(json: string): object {
    try {
      return JSON.parse(json) as object;
    } catch {
      throw new InputError(
        `This session's record in ${this.path} is damaged. Restore the data folder from a backup, or import the scans into a new session.`,
      );
    }
  }

  #guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      // Writing to a damaged file spreads the damage.
      if (isDamage(error)) {
        this.#damage = error;
        this.#database.pragma('query_only = ON');
      }
      throw explained(this.#damage && codeOf(error) === 'SQLITE_READONLY' ? this.#damage : error, this.path);
    }
  }
}
