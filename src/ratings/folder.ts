// Which files in a folder may hold ratings.
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { join, sep } from 'node:path';
import { statusOf } from '../io/files.ts';
import { holdsPosts, isPhpLog } from './post-log.ts';

const RATING_FILE = /\.(csv|tsv|txt|xlsx?|ods|sqlite|json|jsonl|ndjson|xml|zip)$/i;
/** Hidden files, and those that spreadsheets, file managers and SQLite keep for themselves. */
const SYSTEM_FILE = /(^|\/)(\.|~\$|__MACOSX\/)|(^|\/)(thumbs\.db|desktop\.ini)$|\.sqlite-(journal|wal|shm)$/i;
const OUR_FILE = /(^|\/)(report\.json|manifest\.json|PUBLISHED)$/;
/** What a report writes beside its report.json, whose folder is the first group. */
const REPORT_PART = /^(.*\/)?((tables|figures)\/[^/]+|report\.html)$/;
/** So much of a file with an unknown ending is searched for posts. */
const START_BYTES = 65_536;

export const isStore = (file: string): boolean => /\.sqlite$/i.test(file);
export const isArchive = (file: string): boolean => /\.zip$/i.test(file);

/** Of these paths within one folder or archive, with "/", those that someone may have put there to be read. In order. */
export function withoutSystemFiles(names: readonly string[]): string[] {
  const all = new Set(names);
  const isReportPart = (name: string): boolean => {
    const match = REPORT_PART.exec(name);
    return match !== null && all.has(`${match[1] ?? ''}report.json`);
  };
  return names.filter((name) => !SYSTEM_FILE.test(name) && !OUR_FILE.test(name) && !isReportPart(name)).sort();
}

/** By its ending, or else by its start: a receiver may give its log any name. */
export function mayHoldRatings(name: string, readStart: () => Buffer): boolean {
  if (RATING_FILE.test(name)) return true;
  const start = readStart().toString('latin1', 0, START_BYTES);
  return holdsPosts(start) || isPhpLog(start);
}

/** Empty for a file that cannot be read, which is then named like any other that is passed over. */
function startOf(file: string): Buffer {
  const start = Buffer.alloc(START_BYTES);
  let handle: number | undefined;
  try {
    handle = openSync(file, 'r');
    return start.subarray(0, readSync(handle, start));
  } catch {
    return Buffer.alloc(0);
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** The files in a folder and below it: those that may hold ratings, and the others. */
export function filesIn(folder: string): { ratingFiles: string[]; otherFiles: string[] } {
  const found = { ratingFiles: [] as string[], otherFiles: [] as string[] };
  if (!statusOf(folder)?.isDirectory()) return found;
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll(sep, '/'));
  for (const file of withoutSystemFiles(names).map((name) => join(folder, name))) {
    const status = statusOf(file);
    if (status?.isDirectory()) continue;
    const isRatingFile = status?.isFile() && mayHoldRatings(file, () => startOf(file));
    (isRatingFile ? found.ratingFiles : found.otherFiles).push(file);
  }
  return found;
}
