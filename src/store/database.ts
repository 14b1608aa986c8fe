// The SQLite file in which `serve` keeps ratings.
import { createRequire } from 'node:module';
import type Database from 'libsql';
import { InputError, newerFormat } from '../io/errors.ts';

export const BUSY_WAIT_MS = 10_000;

/** Each step raises the version by one. A new file takes all of them, so old and new files end up alike. */
const UPGRADES = [
  `
  CREATE TABLE test (id TEXT NOT NULL, fingerprint TEXT NOT NULL);
  CREATE TABLE raters (
    id TEXT PRIMARY KEY COLLATE NOCASE, token TEXT UNIQUE, plan TEXT, started_at TEXT NOT NULL,
    consented_at TEXT, finished_at TEXT, answers TEXT
  );
  CREATE TABLE pages (
    id INTEGER PRIMARY KEY, rater TEXT NOT NULL COLLATE NOCASE, trial TEXT NOT NULL, position INTEGER NOT NULL,
    digest TEXT NOT NULL, time_ms INTEGER, saved_at TEXT NOT NULL, UNIQUE (rater, trial, digest)
  );
  CREATE TABLE ratings (
    page INTEGER NOT NULL, slot INTEGER NOT NULL, condition TEXT NOT NULL, score REAL, plays INTEGER,
    listen_ms INTEGER, comment TEXT, PRIMARY KEY (page, slot)
  ) WITHOUT ROWID;
`,
  `
  ALTER TABLE pages ADD COLUMN comment TEXT;
  CREATE TABLE tasks (trial TEXT PRIMARY KEY, task TEXT NOT NULL);
`,
  `
  ALTER TABLE raters ADD COLUMN panel TEXT;
  ALTER TABLE raters ADD COLUMN attempts TEXT;
  ALTER TABLE pages ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
  CREATE TABLE experimenter (token TEXT NOT NULL);
  INSERT INTO experimenter VALUES (lower(hex(randomblob(16))));
`,
  `
  ALTER TABLE test ADD COLUMN asked TEXT;
  ALTER TABLE pages ADD COLUMN sitting TEXT;
  ALTER TABLE pages ADD COLUMN rated_at TEXT;
`,
];

export function versionOf(db: Connection): number {
  return selectAll<{ user_version: number }>(db, 'PRAGMA user_version')[0].user_version;
}

/** With no step left it still writes the version, which shows that the file can be written. */
function upgrade(db: Connection): void {
  db.exec('BEGIN IMMEDIATE');
  db.exec(`${UPGRADES.slice(versionOf(db)).join('')} PRAGMA user_version = ${UPGRADES.length}; COMMIT;`);
}

export type Connection = Database.Database;

export function selectAll<Row>(db: Connection, sql: string, ...values: (string | number)[]): Row[] {
  return db.prepare(sql).all(values) as Row[];
}

export const isBusy = (error: unknown): boolean => /^SQLITE_BUSY/.test(String((error as { code?: string }).code));

export function unwritable(file: string, error: unknown): InputError {
  return isBusy(error)
    ? new InputError(file, 'another program holds the ratings open.', 'Close that program, and try again.')
    : new InputError(
        file,
        `ratings cannot be written here (${(error as Error).message}).`,
        'Check the free space, and the permissions of the file and its folder.',
      );
}

/** libsql comes as a binary for each of a few platforms. */
function loadDriver(file: string): typeof Database {
  try {
    return createRequire(import.meta.url)('libsql');
  } catch (error) {
    throw new InputError(
      file,
      `the database needs libsql, whose binary for ${process.platform} on ${process.arch} is missing or does not load (${(error as Error).message.split('\n')[0]}).`,
      'Install mushrakit again with its optional dependencies, or use another computer. "mushrakit site test" needs no database.',
    );
  }
}

/**
 * Opens the file, and with `create` sets it up or upgrades it. It has a rollback journal rather than a write-ahead
 * log, so that committed ratings never lie in a second file, which someone copying their results would miss.
 */
export function openDatabase(file: string, create = false): Connection {
  const Driver = loadDriver(file);
  let db: Connection | undefined;
  try {
    db = new Driver(file);
    db.exec(`PRAGMA busy_timeout = ${BUSY_WAIT_MS}; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;`);
    const version = versionOf(db);
    if (version > UPGRADES.length) throw newerFormat(file, version);
    if (create) db.exec('PRAGMA journal_mode = TRUNCATE');
    if (create) upgrade(db);
    selectAll(db, 'SELECT fingerprint FROM test');
    return db;
  } catch (error) {
    if (db?.inTransaction) db.exec('ROLLBACK');
    db?.close();
    if (error instanceof InputError) throw error;
    const isDamaged = /^SQLITE_(NOTADB|CORRUPT|ERROR)/.test(String((error as { code?: string }).code));
    if (isBusy(error) || (create && !isDamaged)) throw unwritable(file, error);
    throw new InputError(
      file,
      `the ratings cannot be opened (${(error as Error).message}).`,
      'Check the disk and the permissions, or restore a backup.',
    );
  }
}
