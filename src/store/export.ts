// Stored ratings as CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.

import type { Manifest } from '../bundle/manifest.ts';
import { csvRows } from '../io/csv.ts';
import { columnKey } from '../io/table.ts';
import type { Collected, CollectedRater, CollectedRating } from '../ratings/collected.ts';
import { DUE_COLUMN, HEADPHONE_COLUMN, TASK_COLUMN, WEBMUSHRA_COLUMNS } from '../ratings/columns.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { checkNotes } from '../study/headphones.ts';
import { tasksOf, trialsDueBy, trialsDueIn } from '../study/tasks.ts';

/** Each rating's value, or null where it has none. */
type OptionalColumn = [name: string, values: unknown[]];

/**
 * How many of its task's trials each rating's rater was due. All are null if the bundle as it is now says the same, so
 * the column appears only where a reader with the bundle needs it.
 */
function trialsDueColumn({ raters, ratings }: Collected, manifest?: Manifest): OptionalColumn {
  const tasks = manifest ? tasksOf(manifest) : [];
  const dueNow = trialsDueIn(tasks, manifest?.settings.serve.trialsPerRater);
  const trialsOfTasks = tasks.map(({ trials }) => new Set(trials.map(({ id }) => id)));
  const dueByRater = new Map(
    raters
      .filter(({ plans }) => plans.length > 0)
      .map(({ id, plans }) => [id, trialsOfTasks.map((trials) => trialsDueBy(plans, trials))]),
  );
  const hasChanged =
    ratings.some(({ trialsDue }) => trialsDue) ||
    [...dueByRater.values()].some((due) => due.some((count, task) => count !== dueNow[task]));
  const dueFor = ({ rater, trial, trialsDue }: CollectedRating): number | null =>
    dueByRater.get(rater)?.[trialsOfTasks.findIndex((trials) => trials.has(trial))] ?? trialsDue ?? null;
  return [DUE_COLUMN, hasChanged ? ratings.map(dueFor) : []];
}

/** Only where someone took the test in more than one browser. */
function sittingColumn({ ratings }: Collected): OptionalColumn {
  const byRater = groupBy(ratings, ({ rater }) => rater);
  const hasSeveral = [...byRater.values()].some((ofRater) => distinct(ofRater, ({ sitting }) => sitting).length > 1);
  return ['sitting', hasSeveral ? ratings.map(({ sitting }) => sitting) : []];
}

const taskColumn = ({ ratings }: Collected): OptionalColumn => [TASK_COLUMN, ratings.map(({ task }) => task)];

/** The table, and after its own columns those of the optional ones that have any value. */
function withColumns([header, ...rows]: unknown[][], optional: OptionalColumn[]): string {
  const columns = optional.filter(([, values]) => values.some((value) => value !== null));
  return csvRows([
    [...header, ...columns.map(([name]) => name)],
    ...rows.map((row, i) => [...row, ...columns.map(([, values]) => values[i])]),
  ]);
}

/** A panel's ids and the headphone check, for a rater who has them. */
function factsOf({ panel, attempts }: CollectedRater): [column: string, value: string][] {
  const checks = checkNotes(attempts).map(({ text }) => text);
  return Object.entries(checks.length > 0 ? { ...panel, [HEADPHONE_COLUMN]: checks.join('; ') } : panel);
}

/** A column for each name that any rater has a value for. */
function raterColumns(raters: CollectedRater[], pairsOf: (rater: CollectedRater) => [string, string][]) {
  const values = new Map(raters.map((rater) => [rater.id, new Map(pairsOf(rater))]));
  const names = [...new Set([...values.values()].flatMap((own) => [...own.keys()]))];
  return { names, of: (rater: string) => names.map((name) => values.get(rater)?.get(name)) };
}

/** As webMUSHRA's own service writes mushra.csv, with a column for every question that anyone answered. */
export function webMushraCsv(collected: Collected, manifest?: Manifest): string {
  const { raters, ratings } = collected;
  const testId = collected.test?.id ?? manifest?.id;
  const questions = raterColumns(raters, ({ answers }) => answers);
  const facts = raterColumns(raters, factsOf);
  const [first, ...trailing] = WEBMUSHRA_COLUMNS;
  const isTaken = (question: string): boolean =>
    [...WEBMUSHRA_COLUMNS, ...facts.names].some((column) => columnKey(column) === columnKey(question));
  const table = [
    [
      first,
      ...questions.names.map((question) => (isTaken(question) ? `answer_${question}` : question)),
      ...facts.names,
      ...trailing,
    ],
    ...ratings.map(({ rater, trial, condition, score, timeMs, comment }) => [
      testId,
      ...questions.of(rater),
      ...facts.of(rater),
      ...[rater, trial, condition, score, timeMs, comment],
    ]),
  ];
  return withColumns(table, [trialsDueColumn(collected, manifest), taskColumn(collected)]);
}

/** With the order of pages and signals, counted from 0, and how each signal was listened to. */
export function detailsCsv(collected: Collected, manifest?: Manifest): string {
  const { raters, ratings } = collected;
  const testId = collected.test?.id ?? manifest?.id;
  const consents = new Map(raters.map(({ id, consentedAt }) => [id, consentedAt]));
  const facts = raterColumns(raters, factsOf);
  const header =
    'session_test_id,rater,trial,condition,score,position,slot,plays,listen_ms,rating_time,saved_at,consented_at';
  const table = [
    [...header.split(','), ...facts.names],
    ...ratings.map((row) => [
      ...[testId, row.rater, row.trial, row.condition, row.score],
      ...[row.position, row.slot, row.plays, row.listenMs, row.timeMs, row.savedAt, consents.get(row.rater)],
      ...facts.of(row.rater),
    ]),
  ];
  return withColumns(table, [sittingColumn(collected), trialsDueColumn(collected, manifest), taskColumn(collected)]);
}
