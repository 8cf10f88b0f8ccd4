import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, InputError, messageOf } from '../../core/errors.ts';
import { ensureFolder, rename } from '../../core/io/files.ts';
import { eraseTraces } from './erasure.ts';
import { damagedDatabase, explained } from './faults.ts';
import { MIGRATIONS } from './migrations.ts';
import { fillReserve, withReserve } from './room.ts';

export type Connection = Database.Database;

export function openDatabase(dataFolder: string, migrations = MIGRATIONS): Connection {
  const path = join(dataFolder, 'shimdesk.sqlite');
  const database = withReserve(path, () => connect(path, migrations));
  eraseTraces(database, Infinity);
  fillReserve(path);
  return database;
}

function connect(path: string, migrations: readonly string[]): Connection {
  const dataFolder = dirname(path);
  let database: Connection | undefined;
  try {
    ensureFolder(dataFolder);
    if (existsSync(path)) inspect(path, migrations.length);
    database = new Database(path);
    // The file shrinks when a session is deleted. This can be chosen only while it is empty.
    if (versionOf(database) === 0) database.pragma('auto_vacuum = FULL');
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = FULL');
    database.pragma('foreign_keys = ON');
    // What is deleted may have named a patient.
    database.pragma('secure_delete = ON');
    migrate(database, migrations);
    return database;
  } catch (error) {
    database?.close();
    const fault = explained(error, path);
    if (fault instanceof InputError) throw fault;
    throw new InputError(`Cannot open ${path}: ${messageOf(error)}. Check the folder and its permissions.`);
  }
}

/** A connection that cannot change the file, not even by folding the log into it as it closes. */
export function openReader(path: string): Connection {
  return new Database(path, { readonly: true });
}

function versionOf(database: Connection): number {
  return Number(database.pragma('user_version', { simple: true }));
}

/** Refuses a file that is newer, damaged or another program's, before anything can write to it. */
function inspect(path: string, latest: number): void {
  const reader = openReader(path);
  try {
    const version = versionOf(reader);
    if (version > latest)
      throw new InputError(`${path} was written by a newer ShimDesk. Update this one; nothing was changed.`);
    if (reader.pragma('quick_check(1)', { simple: true }) !== 'ok')
      throw damagedDatabase(path, 'its pages do not fit together');
    if (version <= 0 && reader.prepare('SELECT 1 FROM sqlite_schema').get())
      throw new InputError(`${path} is not ShimDesk's database. Move it away; nothing was changed.`);
  } catch (error) {
    // A start that was killed while it made the file leaves a journal, which only a writer can roll back.
    if (codeOf(error) !== 'SQLITE_READONLY_ROLLBACK') throw error;
  } finally {
    reader.close();
  }
}

function migrate(database: Connection, migrations: readonly string[]): void {
  const version = versionOf(database);
  if (version === migrations.length) return;
  const backup = version > 0 ? backUp(database, version) : undefined;
  try {
    database
      .transaction(() => {
        // Read again under the lock, since another ShimDesk may have started at the same moment.
        for (const migration of migrations.slice(versionOf(database))) database.exec(migration);
        database.pragma(`user_version = ${migrations.length}`);
      })
      .immediate();
  } catch (error) {
    if (backup === undefined || explained(error) instanceof InputError) throw error;
    throw new InputError(
      `Cannot bring ${database.name} up to date (${messageOf(error)}). It is as it was, and a copy is in ${backup}. ` +
        'Go on with the ShimDesk that you had before, and report this.',
    );
  }
}

/** Writes a whole copy into `backups`, and gives its path. */
function backUp(database: Connection, version: number): string {
  const folder = join(dirname(database.name), 'backups');
  const path = join(folder, `shimdesk-v${version}-${new Date().toISOString().replace(/[:.]/g, '')}.sqlite`);
  const partial = `${path}.part`;
  try {
    mkdirSync(folder, { recursive: true });
    database.prepare('VACUUM INTO ?').run(partial);
    const handle = openSync(partial, 'r+');
    try {
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
    rename(partial, path);
    return path;
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new InputError(
      `Cannot back up ${database.name} into ${folder} (${messageOf(error)}), so it was not brought up to date. ` +
        'Free some space or check that folder, then start again.',
    );
  }
}
