// Everything that was read from a bundle's results/ as one collection, for `export` and the experimenter's page.
import type { Manifest } from '../bundle/manifest.ts';
import { abridge, plural } from '../io/errors.ts';
import {
  type Collected,
  type CollectedRater,
  type CollectedRating,
  isCollected,
  raterKey,
} from '../ratings/collected.ts';
import { joinSources } from '../ratings/read.ts';
import type { RatingRow } from '../ratings/row.ts';
import { combine } from '../ratings/settle.ts';
import type { Sources } from '../ratings/sources.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { taskNamesOf } from '../study/tasks.ts';

type Score = Pick<RatingRow, 'rater' | 'trial' | 'condition'> & { score?: number | null };

const scoreKey = ({ rater, trial, condition, score }: Score): string =>
  JSON.stringify([raterKey(rater), trial, condition, score ?? null]);

/** A table, such as webMUSHRA's, tells nothing of how a page was rated. */
function asRating({ line, rater, trial, task, condition, score, timeMs, testId }: RatingRow): CollectedRating {
  return {
    ...{ page: line, rater, trial, task: task ?? null, condition, score: score ?? null, timeMs: timeMs ?? null },
    ...{ sitting: null, position: null, revision: 0, slot: null, plays: null, listenMs: null, comment: null },
    ...{ ratedAt: null, savedAt: null, testId: testId || undefined },
  };
}

function asRater(id: string, rows: RatingRow[]): CollectedRater {
  const answers = JSON.parse(rows.findLast((row) => row.answers)?.answers ?? '[]');
  return { id, startedAt: null, consentedAt: null, finishedAt: null, answers, panel: {}, attempts: [], plans: [] };
}

/** Adds the rows of tables. One that is there already, as in an earlier export, is not added again. */
function withRows(collected: Collected, rows: RatingRow[]): Collected {
  if (rows.length === 0) return collected;
  const knownScores = new Set(collected.ratings.map(scoreKey));
  const freshRows = [...groupBy(rows, scoreKey)].filter(([key]) => !knownScores.has(key)).map(([, [first]]) => first);
  const knownIds = new Map(collected.raters.map(({ id }) => [raterKey(id), id]));
  const newRaters = [...groupBy(freshRows, ({ rater }) => rater)]
    .filter(([id]) => !knownIds.has(raterKey(id)))
    .map(([id, ofRater]) => asRater(id, ofRater));
  return {
    test: collected.test,
    raters: [...collected.raters, ...newRaters],
    ratings: [
      ...collected.ratings,
      ...freshRows.map((row) => ({ ...asRating(row), rater: knownIds.get(raterKey(row.rater)) ?? row.rater })),
    ],
  };
}

/** Pilot runs included. The warnings name all that was not read. */
export function gather(sources: Sources, manifest?: Manifest): { collected: Collected; warnings: string[] } {
  const parts = sources.tables.filter(isCollected).map((table) => table.collected);
  const { rows, warnings } = joinSources({ ...sources, tables: sources.tables.filter((table) => !isCollected(table)) });
  const collected = withRows(parts.length === 1 ? parts[0] : combine(parts), rows);
  if (!manifest) return { collected, warnings };
  const tasks = taskNamesOf(manifest);
  const ratings = collected.ratings.map((rating) => ({ ...rating, task: tasks.get(rating.trial) ?? rating.task }));
  return { collected: { ...collected, ratings }, warnings };
}

/** Raters who have two scores for one signal. */
export function retakeWarnings({ ratings }: Collected): string[] {
  const bySignal = groupBy(ratings, ({ rater, trial, condition }) => `${rater}\0${trial}\0${condition}`);
  const repeated = [...bySignal.values()].filter((scores) => scores.length > 1);
  const raters = distinct(repeated, ([{ rater }]) => rater);
  if (raters.length === 0) return [];
  return [
    `${plural(raters.length, 'rater')} rated a page again, as in a second browser (${abridge(raters)}). Both versions are exported, and "analyze" uses the first.`,
  ];
}
