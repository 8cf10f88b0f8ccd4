import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.ts';

export type Connection = Database.Database;

/** Entry n takes the database from `user_version` n to n + 1. Add to the end; never edit one that was released. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE sessions (
     id TEXT PRIMARY KEY,
     name TEXT NOT NULL,
     created_at TEXT NOT NULL,
     updated_at TEXT NOT NULL,
     step TEXT NOT NULL,
     is_simulated INTEGER NOT NULL,
     settings TEXT NOT NULL
   ) STRICT;
   CREATE INDEX sessions_by_update ON sessions (updated_at);
   CREATE TABLE results (
     session_id TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
     step TEXT NOT NULL,
     inputs_key TEXT NOT NULL,
     result TEXT NOT NULL,
     PRIMARY KEY (session_id, step)
   ) STRICT;
   CREATE TABLE profiles (
     kind TEXT NOT NULL,
     name TEXT NOT NULL COLLATE NOCASE,
     profile TEXT NOT NULL,
     PRIMARY KEY (kind, name)
   ) STRICT;
   CREATE TABLE preferences (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;`,
];

export function openDatabase(dataFolder: string): Connection {
  const path = join(dataFolder, 'shimdesk.sqlite');
  let database: Connection | undefined;
  try {
    mkdirSync(dataFolder, { recursive: true });
    database = new Database(path);
    migrate(database, path);
    return database;
  } catch (error) {
    database?.close();
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot open ${path}: ${messageOf(error)}. Restore it from a backup, or move it away to start afresh.`,
    );
  }
}

function migrate(database: Connection, path: string): void {
  const version = Number(database.pragma('user_version', { simple: true }));
  if (version > MIGRATIONS.length)
    throw new InputError(`${path} was written by a newer ShimDesk. Update this one; nothing was changed.`);
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.pragma('foreign_keys = ON');
  database.transaction(() => {
    for (const migration of MIGRATIONS.slice(version)) database.exec(migration);
    database.pragma(`user_version = ${MIGRATIONS.length}`);
  })();
}
