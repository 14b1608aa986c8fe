// The database as one more kind of rating file. SQLite is loaded only when one turns up.

import { type Collected, collectedTable } from '../ratings/collected.ts';
import { filesIn, isArchive, isStore } from '../ratings/folder.ts';
import type { RatingTable } from '../ratings/row.ts';
import { type Mismatch, mismatchOf, type StoredTest } from '../ratings/stored-test.ts';
import { UnusableFile } from '../ratings/unread.ts';

/** A database in which nobody has saved a page fits any test. */
export function mismatchOfStore({ test: rated, ratings }: Collected, test: StoredTest): Mismatch | undefined {
  return rated && ratings.length > 0 ? mismatchOf(rated, test) : undefined;
}

export function asTableOf(stored: Collected, file: string): RatingTable {
  return collectedTable(stored, file, 'ratings saved by mushrakit serve');
}

export async function readStored(file: string, test?: StoredTest): Promise<RatingTable> {
  const { readStore } = await import('./stored.ts');
  const stored = readStore(file);
  const mismatch = test && mismatchOfStore(stored, test);
  if (mismatch) throw new UnusableFile(file, mismatch);
  return asTableOf(stored, file);
}

/** A database in which nobody has saved a page does not count, nor does an archive of other things. */
export async function holdsRatings(folder: string): Promise<boolean> {
  for (const file of filesIn(folder).ratingFiles) {
    if (isStore(file) && (await readStored(file)).rows.length === 0) continue;
    if (isArchive(file) && !(await import('../ratings/archive.ts')).mayArchiveRatings(file)) continue;
    return true;
  }
  return false;
}
