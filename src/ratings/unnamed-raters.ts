// Older webMUSHRA files have no session_uuid, so raters have to be told apart by the order of the rows.
import { InputError } from '../io/errors.ts';
import { placeOf, type RatingRow } from './row.ts';

const sameSitting = (a: RatingRow, b: RatingRow): boolean => a.testId === b.testId && a.answers === b.answers;

/** Runs of rows that were rated together on one page. */
function pagesOf(rows: readonly RatingRow[]): RatingRow[][] {
  const pages: RatingRow[][] = [];
  let seen = new Set<string>();
  for (const [i, row] of rows.entries()) {
    if (i === 0 || row.trial !== rows[i - 1].trial || !sameSitting(row, rows[i - 1]) || seen.has(row.condition)) {
      pages.push([]);
      seen = new Set();
    }
    pages[pages.length - 1].push(row);
    seen.add(row.condition);
  }
  return pages;
}

/** One file's rows by submission. A new one starts when the answers change or a trial repeats, or at a fixed count. */
export function splitSubmissions(rows: readonly RatingRow[], trialsPerRater?: number): RatingRow[][] {
  const pages = pagesOf(rows);
  if (trialsPerRater && pages.length % trialsPerRater !== 0) {
    const problem = `the file's ${pages.length} trials do not divide into raters of ${trialsPerRater}.`;
    throw new InputError(placeOf(rows[0]), problem, 'Check --trials-per-rater; it counts training pages too.');
  }
  const submissions: RatingRow[][][] = [];
  let trials = new Set<string>();
  for (const [i, page] of pages.entries()) {
    const [{ trial }] = page;
    if (
      trialsPerRater ? i % trialsPerRater === 0 : i === 0 || trials.has(trial) || !sameSitting(page[0], pages[i - 1][0])
    ) {
      submissions.push([]);
      trials = new Set();
    }
    submissions[submissions.length - 1].push(page);
    trials.add(trial);
  }
  return submissions.map((submission) => submission.flat());
}

/** Names each submission's rater by its place. A submission repeated down to its timings keeps the first one's name. */
export function nameRaters(submissions: readonly RatingRow[][], warnings: string[]): RatingRow[] {
  if (submissions.length === 0) return [];
  const names = new Map<unknown, string>();
  const named = submissions.flatMap((rows) => {
    const timed = rows.every((row) => row.timeMs !== undefined);
    const identity = timed ? JSON.stringify(rows.map(({ source: _, line: __, ...content }) => content)) : rows;
    const rater = names.get(identity) ?? `rater-${names.size + 1}`;
    names.set(identity, rater);
    return rows.map((row) => ({ ...row, rater }));
  });
  const sizes = [...new Set(submissions.map((rows) => rows.length))].sort((a, b) => a - b);
  warnings.push(
    `There is no session_uuid column, so raters were told apart by the order of the rows: ${names.size} found.`,
  );
  if (sizes.length > 1) {
    warnings.push(
      `Those raters have unequal numbers of rows (${sizes[0]} to ${sizes.at(-1)}), so the split may be wrong. Set it with --trials-per-rater.`,
    );
  }
  return named;
}
