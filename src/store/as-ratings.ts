// The database as one more kind of rating file. SQLite is loaded only when one turns up.

import { type Collected, collectedTable } from '../ratings/collected.ts';
import { filesIn, isStore } from '../ratings/folder.ts';
import type { RatingTable } from '../ratings/row.ts';
import { mismatchOf, type StoredTest } from '../ratings/stored-test.ts';
import { UnusableFile } from '../ratings/unread.ts';

export function asTableOf(stored: Collected, file: string, test?: StoredTest): RatingTable {
  const mismatch = test && stored.test && stored.ratings.length > 0 && mismatchOf(stored.test, test);
  if (mismatch) throw new UnusableFile(file, mismatch);
  return collectedTable(stored, file, 'ratings saved by mushrakit serve');
}

export async function readStored(file: string, test?: StoredTest): Promise<RatingTable> {
  const { readStore } = await import('./stored.ts');
  return asTableOf(readStore(file), file, test);
}

/** A database in which nobody has saved a page does not count. */
export async function holdsRatings(folder: string): Promise<boolean> {
  for (const file of filesIn(folder).ratingFiles)
    if (!isStore(file) || (await readStored(file)).rows.length > 0) return true;
  return false;
}
