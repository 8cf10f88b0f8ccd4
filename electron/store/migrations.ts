/** Entry n takes the database from `user_version` n to n + 1. Add to the end; never edit one that was released. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE sessions (
     id TEXT PRIMARY KEY,
     name TEXT NOT NULL,
     created_at TEXT NOT NULL,
     updated_at TEXT NOT NULL,
     step TEXT NOT NULL,
     is_simulated INTEGER NOT NULL,
     notes TEXT NOT NULL,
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
   CREATE TABLE preferences (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
   CREATE TABLE contents (hash TEXT PRIMARY KEY, named_at_ms INTEGER NOT NULL) STRICT, WITHOUT ROWID;
   CREATE TABLE origin (created_at_ms INTEGER NOT NULL) STRICT;
   INSERT INTO origin VALUES (round(unixepoch('subsec') * 1000));`,
];
