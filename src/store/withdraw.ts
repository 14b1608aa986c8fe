// Erasing a rater. Nothing else deletes ratings.
import { openDatabase, unwritable } from './database.ts';

/** It works while a server runs, and on every version of the file. */
export function eraseRater(file: string, id: string): void {
  const db = openDatabase(file);
  try {
    // Earlier updates left copies of the rater's row in free space, which only rewriting the file removes. It comes
    // first as well, so that a failure leaves the rater to be found and erased again.
    db.exec('PRAGMA secure_delete = ON');
    db.exec('VACUUM; BEGIN EXCLUSIVE');
    db.prepare('DELETE FROM ratings WHERE page IN (SELECT id FROM pages WHERE rater = ?)').run([id]);
    db.prepare('DELETE FROM pages WHERE rater = ?').run([id]);
    db.prepare('DELETE FROM raters WHERE id = ?').run([id]);
    db.exec('COMMIT; VACUUM');
  } catch (error) {
    throw unwritable(file, error);
  } finally {
    if (db.inTransaction) db.exec('ROLLBACK');
    db.close();
  }
}
