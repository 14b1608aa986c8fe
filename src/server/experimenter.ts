// The experimenter's page: who has started, who has finished, and who passes screening so far.

import { timingSafeEqual } from 'node:crypto';
import { Router } from 'express';
import { type TaskRatings, tasksFromManifest } from '../analysis/design.ts';
import { screenTasks } from '../analysis/screen-tasks.ts';
import { describeScreening } from '../analysis/screening.ts';
import { tidyRatings } from '../analysis/tidy.ts';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import { renderPage } from '../io/page.ts';
import { isCollected, partOf, pilotWarnings } from '../ratings/collected.ts';
import { joinSources } from '../ratings/read.ts';
import type { RatingTable } from '../ratings/row.ts';
import type { Sources } from '../ratings/sources.ts';
import { htmlTable, tableOf } from '../report/tables/table.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { detailsCsv, webMushraCsv } from '../store/export.ts';
import { gather, retakeWarnings } from '../store/gather.ts';
import { readContextOf, readResults } from '../store/results.ts';
import { checkNotes } from '../study/headphones.ts';
import { trialsDueBy } from '../study/tasks.ts';
import type { Hosted } from './hosted.ts';

const MOST_ROWS = 1000;

async function sourcesOf({ folder, manifest, store }: Hosted): Promise<Sources> {
  return readResults(folder, manifest, await store.collected());
}

/** The scores that `analyze` would count. Where a table would stop it, those of the other files, and its message. */
function countedScores({ folder, manifest }: Hosted, sources: Sources): { tasks: TaskRatings[]; warnings: string[] } {
  const training = new Set(manifest.trainingTrials.map(({ id }) => id));
  const tasksIn = (tables: RatingTable[]): TaskRatings[] => {
    const files = joinSources({ ...sources, tables }, readContextOf(manifest).test);
    const hasScores = files.rows.some(({ score, trial }) => score !== undefined && !training.has(trial));
    const ratings = hasScores ? tidyRatings({ ...files, paths: [], bundle: { folder, manifest } }, {}).ratings : [];
    return tasksFromManifest(ratings, {}, manifest);
  };
  try {
    return { tasks: tasksIn(sources.tables), warnings: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = `The tables in results/ are not counted here, as "analyze" stops at this: ${error.message}`;
    return { tasks: tasksIn(sources.tables.filter(isCollected)), warnings: [warning] };
  }
}

async function overview(hosted: Hosted, token: string): Promise<string> {
  const { manifest } = hosted;
  const sources = await sourcesOf(hosted);
  const { collected, warnings } = gather(sources, manifest);
  const stored = partOf(collected, 'real');
  const raterIds = stored.raters.map(({ id }) => id);
  const counted = countedScores(hosted, sources);
  const tasks = screenTasks(counted.tasks, raterIds, { includeUnfinished: true }, manifest);
  const named = (task: string, text: string): string => (tasks.length > 1 ? `${task}: ${text}` : text);
  const byRater = tasks.map(({ ratings }) => groupBy(ratings, ({ rater }) => rater));
  const trialIds = new Set(manifest.trials.map(({ id }) => id));
  const raters = stored.raters.map((rater, i) => {
    const begun = tasks.filter((_, task) => byRater[task].has(rater.id));
    const dueIn = ({ design }: TaskRatings): number => design.trialsDueOf?.get(rater.id) ?? design.trialsDue ?? 0;
    return {
      ...rater,
      trialsDue:
        rater.plans.length > 0 ? trialsDueBy(rater.plans, trialIds) : tasks.reduce((sum, task) => sum + dueIn(task), 0),
      kept: begun.length > 0 && begun.every(({ verdicts }) => verdicts[i].kept),
      remarks: [
        ...begun.flatMap(({ id, verdicts }) =>
          [...verdicts[i].reasons, ...verdicts[i].flags].map((text) => named(id, text)),
        ),
        ...checkNotes(rater.attempts).map(({ text }) => text),
      ],
      trials: distinct(
        byRater.flatMap((own) => own.get(rater.id) ?? []),
        ({ trial }) => trial,
      ).length,
    };
  });
  // A table such as webMUSHRA's tells no times, so there it is the trials that show who finished.
  const finished = raters.filter(
    ({ startedAt, finishedAt, trials, trialsDue }) => finishedAt || (!startedAt && trials >= trialsDue),
  );
  const time = (stamp: string | null): string => stamp?.slice(0, 16).replace('T', ' ') ?? '';
  const table = tableOf('Raters, the latest first', raters.slice(-MOST_ROWS).reverse(), {
    Rater: ({ id }) => id,
    '#Started (UTC)': ({ startedAt }) => time(startedAt),
    '#Finished (UTC)': ({ finishedAt }) => time(finishedAt),
    '#Trials': ({ trials, trialsDue }) => `${trials} of ${trialsDue}`,
    'Screening so far': ({ trials, kept }) => (trials === 0 ? '' : kept ? 'passes' : 'fails'),
    'Reasons and flags': ({ remarks }) => remarks.join('; '),
  });
  return renderPage('experimenter', {
    title: manifest.title,
    token,
    warnings: [...warnings, ...counted.warnings, ...retakeWarnings(stored, manifest), ...pilotWarnings(collected)],
    started: raters.length,
    finished: finished.length,
    passing: finished.filter(({ kept }) => kept).length,
    rule: tasks.map(({ id, screening, design }) => named(id, describeScreening(screening, design))).join(' '),
    table: htmlTable(table),
  });
}

export function experimenterRoutes(hosted: Hosted, token: string): Router {
  const digest = (text: string): Buffer => Buffer.from(sha256(text));
  const router = Router({ strict: true }).param('token', (_request, _response, next, given: string) =>
    next(timingSafeEqual(digest(given), digest(token)) ? undefined : 'router'),
  );
  for (const [name, toCsv] of Object.entries({ 'mushra.csv': webMushraCsv, 'details.csv': detailsCsv })) {
    router.get(`/experimenter/:token/${name}`, async (_request, response) => {
      const { collected } = gather(await sourcesOf(hosted), hosted.manifest);
      response.attachment(name).send(toCsv(partOf(collected, 'real'), hosted.manifest));
    });
  }
  return router.get('/experimenter/:token', async (_request, response) => response.send(await overview(hosted, token)));
}
