// Everything that was read from a bundle's results/ as one collection, for `export` and the experimenter's page.
import type { Manifest } from '../bundle/manifest.ts';
import { abridge, plural, quote } from '../io/errors.ts';
import {
  type Collected,
  type CollectedRater,
  type CollectedRating,
  isCollected,
  raterKey,
} from '../ratings/collected.ts';
import { DUE_COLUMN, HEADPHONE_COLUMN } from '../ratings/columns.ts';
import { withNamedRaters } from '../ratings/read.ts';
import { isSimulated, type RatingRow, type RatingTable } from '../ratings/row.ts';
import { combine } from '../ratings/settle.ts';
import type { Sources } from '../ratings/sources.ts';
import { hasId, type StoredTest } from '../ratings/stored-test.ts';
import type { Answers } from '../ratings/submission.ts';
import { pageKeyOf, withoutCopiedPages } from '../ratings/tables-beside.ts';
import { unreadWarnings } from '../ratings/unread.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { rewordingWarnings } from '../study/asked.ts';
import { taskNamesOf } from '../study/tasks.ts';
import { readContextOf } from './results.ts';

/** A table, such as webMUSHRA's, tells nothing of how a page was rated. */
function asRating({ line, rater, trial, task, condition, score, timeMs, extras }: RatingRow): CollectedRating {
  return {
    ...{ page: line, rater, trial, task: task ?? null, condition, score: score ?? null, timeMs: timeMs ?? null },
    ...{ sitting: null, position: null, revision: 0, slot: null, plays: null, listenMs: null, comment: null },
    ...{ ratedAt: null, savedAt: null, trialsDue: Number(extras?.[DUE_COLUMN]) || undefined },
  };
}

/** In an earlier export, `factColumns` stand among the answers, and they go back to where they came from. */
function asRater(id: string, rows: RatingRow[], factColumns: Set<string>): CollectedRater {
  const pairs: Answers = JSON.parse(rows.findLast((row) => row.answers)?.answers ?? '[]');
  return {
    ...{ id, startedAt: null, consentedAt: null, finishedAt: null, attempts: [], plans: [] },
    answers: pairs.filter(([name]) => !factColumns.has(name)),
    panel: Object.fromEntries(pairs.filter(([name]) => factColumns.has(name))),
  };
}

/** Leaves out a rater's trial where an earlier table has the very same rows for it. Within one table, every row stays. */
function withoutRepeatedTables(rows: RatingRow[]): RatingRow[] {
  const seen = new Set<string>();
  const repeats = new Set<RatingRow>();
  for (const page of groupBy(rows, (row) => `${row.source}\0${pageKeyOf(row)}`).values()) {
    const content = JSON.stringify([pageKeyOf(page[0]), page.map(({ condition, score }) => [condition, score])]);
    if (seen.has(content)) for (const row of page) repeats.add(row);
    seen.add(content);
  }
  return rows.filter((row) => !repeats.has(row));
}

function withRows(collected: Collected, rows: RatingRow[]): Collected {
  const knownIds = new Map(collected.raters.map(({ id }) => [raterKey(id), id]));
  const factColumns = new Set([HEADPHONE_COLUMN, ...collected.raters.flatMap(({ panel }) => Object.keys(panel))]);
  const newRaters = [...groupBy(rows, ({ rater }) => raterKey(rater))]
    .filter(([key]) => !knownIds.has(key))
    .map(([, ofRater]) => asRater(ofRater[0].rater, ofRater, factColumns));
  for (const { id } of newRaters) knownIds.set(raterKey(id), id);
  const ratings = rows.map((row) => ({ ...asRating(row), rater: knownIds.get(raterKey(row.rater)) ?? row.rater }));
  return {
    test: collected.test,
    raters: [...collected.raters, ...newRaters],
    ratings: [...collected.ratings, ...ratings],
  };
}

/** Why a table does not belong among a test's real ratings, if it does not. `analyze` stops at such a table. */
function reasonToLeaveOut({ rows }: RatingTable, test?: StoredTest): string | undefined {
  if (!test) return "a table is exported only with the bundle's manifest.";
  if (rows.some(isSimulated)) return 'it has simulated ratings.';
  const stray = rows.find(({ testId }) => testId && !hasId(test, testId));
  return stray && `it has rows from the test ${quote(stray.testId)}, not ${quote(test.id)}.`;
}

/** Pilot runs included. The warnings name all that was not read. */
export function gather(sources: Sources, manifest?: Manifest): { collected: Collected; warnings: string[] } {
  const test = manifest && readContextOf(manifest).test;
  const unread = [...sources.unread];
  const usable = sources.tables.filter((table) => {
    const reason = isCollected(table) ? undefined : reasonToLeaveOut(table, test);
    if (reason) unread.push({ source: table.source, reason });
    return !reason;
  });
  const parts = usable.filter(isCollected).map((table) => table.collected);
  const stored = parts.length === 1 ? parts[0] : combine(parts);
  const warnings = [...unreadWarnings(unread), ...sources.warnings];
  if (!manifest || !test) return { collected: stored, warnings };

  const tables = withoutCopiedPages(usable, test).filter((table) => !isCollected(table));
  warnings.push(...tables.flatMap((table) => table.warnings ?? []), ...rewordingWarnings(manifest));
  const collected = withRows(stored, withoutRepeatedTables(withNamedRaters(tables, undefined, warnings)));
  const tasks = taskNamesOf(manifest);
  const ratings = collected.ratings.map((rating) => ({ ...rating, task: tasks.get(rating.trial) ?? rating.task }));
  return { collected: { ...collected, ratings }, warnings };
}

/** Raters who have two scores for one signal. Pages that shared an id where they were rated are not among them. */
export function retakeWarnings({ ratings }: Collected, manifest?: Manifest): string[] {
  const sharedIds = Object.entries(manifest?.aliases.trials ?? {}).flatMap(([name, ids]) =>
    ids.length > 1 ? name : [],
  );
  const bySignal = groupBy(
    ratings.filter(({ trial }) => !sharedIds.includes(trial)),
    (rating) => `${pageKeyOf(rating)}\0${rating.condition}`,
  );
  const repeated = [...bySignal.values()].filter((scores) => scores.length > 1);
  const raters = distinct(repeated, ([{ rater }]) => rater);
  if (raters.length === 0) return [];
  return [
    `${plural(raters.length, 'rater')} rated a page again, as in a second browser (${abridge(raters)}). Both versions are exported, and "analyze" uses the first.`,
  ];
}
