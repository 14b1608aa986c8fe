// Tables that lie beside the database and listeners' files of one test. Often they are its own earlier exports.
import { groupBy } from '../stats/group.ts';
import { type CollectedRating, isCollected, raterKey } from './collected.ts';
import type { RatingRow, RatingTable } from './row.ts';
import { hasId, type StoredTest } from './stored-test.ts';

export const pageKeyOf = ({ rater, trial }: { rater: string; trial: string }): string => `${raterKey(rater)}\0${trial}`;

/** Whether a table's rows for one rater and trial only repeat what was stored, or what the listener has changed since. */
function isCopy(rows: RatingRow[], stored: CollectedRating[]): boolean {
  const isStored = (row: RatingRow): boolean =>
    stored.some(
      ({ condition, score, formerScores = [] }) =>
        condition === row.condition && [score, ...formerScores].includes(row.score ?? null),
    );
  return rows.every(isStored);
}

/**
 * What mushrakit's own page stored is the original. A table's copy of a page is left out, and if a table has other
 * scores for one, the tables come last, so that those scores are the retake.
 */
export function withoutCopiedPages(tables: readonly RatingTable[], test: StoredTest): RatingTable[] {
  const originals = tables.filter(isCollected);
  if (originals.length === 0 || originals.length === tables.length) return [...tables];
  const storedPages = groupBy(
    originals.flatMap(({ collected }) => collected.ratings),
    pageKeyOf,
  );
  let hasRetakes = false;
  const trimmed = tables.map((table) => {
    if (isCollected(table)) return table;
    const ofThisTest = table.rows.filter((row) => !row.testId || hasId(test, row.testId));
    const copies = new Set<RatingRow>();
    for (const [key, rows] of groupBy(ofThisTest, pageKeyOf)) {
      const stored = storedPages.get(key);
      if (stored && isCopy(rows, stored)) for (const row of rows) copies.add(row);
      else if (stored) hasRetakes = true;
    }
    return { ...table, rows: table.rows.filter((row) => !copies.has(row)) };
  });
  return hasRetakes ? [...originals, ...trimmed.filter((table) => !isCollected(table))] : trimmed;
}
