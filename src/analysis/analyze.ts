import { basename } from 'node:path';
import { abridge, InputError, quote } from '../io/errors.ts';
import { distinct } from '../stats/group.ts';
import { rewordingWarnings } from '../study/asked.ts';
import type { StatisticsOptions } from './analyze-task.ts';
import { analyzeTask } from './analyze-task.ts';
import { commandOf, shownSelection } from './command.ts';
import type { DesignOptions } from './design.ts';
import { tasksFromManifest, tasksFromRows } from './design.ts';
import type { Inputs } from './inputs.ts';
import { namingFor } from './raters.ts';
import type { Analysis, TaskResult } from './result.ts';
import { SIMULATED_WARNING } from './result.ts';
import type { ScreeningChoices } from './screen-tasks.ts';
import { screenTasks } from './screen-tasks.ts';
import type { TidyOptions } from './tidy.ts';
import { tidyRatings } from './tidy.ts';

export interface AnalysisOptions extends TidyOptions, DesignOptions, ScreeningChoices, StatisticsOptions {}

/** Raters whom one task's screening caught, and another cannot. */
function unscreenedWarnings(task: TaskResult, tasks: TaskResult[]): string[] {
  if (task.settings.reference !== null) return [];
  const kept = new Set(task.raters.filter((rater) => rater.kept).map(({ id }) => id));
  const caught = tasks.flatMap(({ raters }) =>
    raters.filter((rater) => !rater.kept && rater.referenceTrials > 0 && kept.has(rater.id)),
  );
  if (caught.length === 0) return [];
  const ids = abridge(distinct(caught, ({ id }) => id));
  return [
    `Kept here, though excluded from a task that has a hidden reference: ${ids}. Use --exclude to leave a rater out of all.`,
  ];
}

export function analyze(inputs: Inputs, options: AnalysisOptions = {}): Analysis {
  const manifest = inputs.bundle?.manifest;
  const tidy = tidyRatings(inputs, options);
  const { raterIds, testId, simulated, counts, splits } = tidy;
  const designs = manifest
    ? tasksFromManifest(tidy.ratings, options, manifest, tidy.unselected)
    : tasksFromRows(tidy, options, inputs.key);
  const sources = [
    ...inputs.tables.map(({ source }) => source),
    ...inputs.files,
    ...inputs.unread.map(({ source }) => source),
  ];
  // Raters whom --where left out may be named in it, so they get numbers too.
  const everyone = options.where
    ? [...new Set([...raterIds, ...distinct(inputs.rows, ({ rater }) => rater)])]
    : raterIds;
  const name = namingFor(everyone, sources, { anonymize: options.anonymize, simulated });
  const context = { name, splits, raterNotes: inputs.tables.flatMap(({ raterNotes = [] }) => raterNotes) };
  if (
    options.anonymize &&
    splits.some(
      ({ name: split, valueIn }) => split === 'file' || tidy.ratings.every((row) => valueIn(row) === row.rater),
    )
  )
    throw new InputError(
      '--by',
      'this would name raters or their files in an anonymous report.',
      'Leave out one of the two flags.',
    );
  const [rated, unrated] = [true, false].map((hasRatings) =>
    designs.filter((task) => task.ratings.length > 0 === hasRatings),
  );
  const results = screenTasks(rated, raterIds, options, manifest).map((task) => analyzeTask(task, options, context));
  const tasks = results.map((task) => ({
    ...task,
    warnings: [...task.warnings, ...unscreenedWarnings(task, results)],
  }));
  const hasSeveral = designs.length > 1;
  const [{ id: firstTask, ...first }] = tasks;
  return {
    testId: manifest?.id ?? testId,
    title:
      manifest?.title ??
      (testId || (options.anonymize || inputs.files.length > 1 ? 'Listening test' : basename(inputs.files[0]))),
    simulated,
    inputs: inputs.tables.map(({ source, understood }) => ({ source: name.text(source), understood })),
    rows: counts,
    where: shownSelection(options, everyone, name),
    command: commandOf(inputs.paths, options, everyone, name),
    ...(hasSeveral && { task: firstTask }),
    ...first,
    ...(hasSeveral && { tasks }),
    warnings: [
      ...(simulated ? [SIMULATED_WARNING] : []),
      ...[...inputs.warnings, ...tidy.warnings].map(name.text),
      ...(manifest ? rewordingWarnings(manifest) : []),
      ...unrated.map(({ id }) => `Nobody has rated the task ${quote(id)} yet.`),
      ...tasks.flatMap(({ id, warnings }) => warnings.map((warning) => (hasSeveral ? `${id}: ${warning}` : warning))),
    ],
  };
}
