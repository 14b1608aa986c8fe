// What listeners gave to mushrakit's own page, whether it came through the database, a download or a static site.
import { plural } from '../io/errors.ts';
import { type Attempt, checkNotes } from '../study/headphones.ts';
import { answersText, type RatingTable } from './row.ts';
import type { StoredTest } from './stored-test.ts';
import { type Answers, isPilot, type Panel } from './submission.ts';

export interface CollectedRater {
  id: string;
  startedAt: string | null;
  consentedAt: string | null;
  finishedAt: string | null;
  answers: Answers;
  panel: Panel;
  attempts: Attempt[];
  /** The trials that they were due, training included. A second sitting may have had others. webMUSHRA tells none. */
  plans: string[][];
  /** They began under an earlier release, and only their word says that it was in this test. */
  isTestUncertain?: boolean;
}

export interface CollectedRating {
  page: number;
  rater: string;
  /** The browser in which the page was rated. Null if it was not recorded. */
  sitting: string | null;
  trial: string;
  /** Null unless the test has several. */
  task: string | null;
  /** Null, as `slot` is, for a row of a table. */
  position: number | null;
  revision: number;
  timeMs: number | null;
  /** When the sitting first gave this page, as nearly as is known. */
  ratedAt: string | null;
  savedAt: string | null;
  slot: number | null;
  condition: string;
  score: number | null;
  /** Those that the listener went back on. */
  formerScores?: (number | null)[];
  plays: number | null;
  listenMs: number | null;
  comment: string | null;
  /** The file, once it has been put together with others. */
  source?: string;
  /** For a row of an earlier export, how many of the task's trials its rater was due, if that says. */
  trialsDue?: number;
}

export interface Collected {
  test?: StoredTest;
  raters: CollectedRater[];
  /** In the order saved, a page's signals together. */
  ratings: CollectedRating[];
}

/** As the database compares ids. */
export const raterKey = (id: string): string => id.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/** The real raters, or the pilot runs. */
export function partOf({ test, raters, ratings }: Collected, part: 'real' | 'pilot'): Collected {
  const belongs = (id: string): boolean => isPilot(id) === (part === 'pilot');
  return {
    test,
    raters: raters.filter(({ id }) => belongs(id)),
    ratings: ratings.filter(({ rater }) => belongs(rater)),
  };
}

export function pilotWarnings({ ratings }: { ratings: readonly { rater: string }[] }): string[] {
  const count = new Set(ratings.map(({ rater }) => rater).filter(isPilot)).size;
  return count > 0 ? [`${plural(count, 'pilot run')} ${count === 1 ? 'was' : 'were'} left out.`] : [];
}

export interface CollectedTable extends RatingTable {
  collected: Collected;
  /** In a receiver's log, whose post is on each line. */
  raterLines?: { rater: string; line: number }[];
}

export const isCollected = (table: RatingTable): table is CollectedTable => 'collected' in table;

const UNCERTAIN_TEST = { text: 'began before an upgrade, perhaps in another test with the same audio', isFlag: true };

/** Without pilot runs. A page's number stands for the line. */
export function collectedTable(collected: Collected, source: string, understood: string): CollectedTable {
  const { test, raters, ratings } = partOf(collected, 'real');
  const answers = new Map(raters.map((rater) => [rater.id, answersText(rater.answers)]));
  const plans = new Map(raters.map((rater) => [rater.id, rater.plans]));
  const rows = ratings.map(({ page, rater, trial, task, condition, score, timeMs, source: ownSource }) => ({
    source: ownSource ?? source,
    line: page,
    testId: test?.id ?? '',
    rater,
    trial,
    task: task ?? undefined,
    condition,
    score: score ?? undefined,
    timeMs: timeMs ?? undefined,
    answers: answers.get(rater) ?? '',
    plans: plans.get(rater),
  }));
  const rated = new Set(ratings.map(({ rater }) => rater));
  const raterNotes = raters
    .filter(({ id }) => rated.has(id))
    .flatMap(({ id, attempts, isTestUncertain }) =>
      [...checkNotes(attempts), ...(isTestUncertain ? [UNCERTAIN_TEST] : [])].map((note) => ({ rater: id, ...note })),
    );
  return { source, understood, rows, raterNotes, warnings: pilotWarnings(collected), collected };
}
