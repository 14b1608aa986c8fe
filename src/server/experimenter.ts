// The experimenter's page: who has started, who has finished, and who passes screening so far.
import { timingSafeEqual } from 'node:crypto';
import { Router } from 'express';
import { designOf } from '../analysis/design.ts';
import { describeScreening, screenRaters } from '../analysis/screening.ts';
import { type Rating, withoutRepeats } from '../analysis/tidy.ts';
import { sha256 } from '../io/files.ts';
import { renderPage } from '../io/page.ts';
import { detailsCsv, webMushraCsv } from '../ratings/export.ts';
import { readStore, storedTable } from '../ratings/stored.ts';
import { htmlTable, tableOf } from '../report/table.ts';
import { distinct, groupBy } from '../stats/group.ts';
import type { Hosted } from './hosted.ts';

const MOST_ROWS = 1000;

function overview({ manifest, storeFile }: Hosted, token: string): string {
  const stored = readStore(storeFile);
  const counted = storedTable(stored, storeFile).rows.filter(
    (row): row is Rating => row.score !== undefined && row.trial !== manifest.training.id,
  );
  const ratings = withoutRepeats(counted, []);
  const design = designOf(ratings, {}, manifest, []);
  const screening = { ...manifest.settings.screening, includeUnfinished: true, excluded: [] };
  const verdicts = screenRaters(
    stored.raters.map(({ id }) => id),
    ratings,
    design,
    screening,
  );
  const byRater = groupBy(ratings, ({ rater }) => rater);
  const raters = stored.raters.map((rater, i) => ({
    ...rater,
    ...verdicts[i],
    trials: distinct(byRater.get(rater.id) ?? [], ({ trial }) => trial).length,
  }));
  const finished = raters.filter(({ finishedAt }) => finishedAt);
  const time = (stamp: string | null): string => stamp?.slice(0, 16).replace('T', ' ') ?? '';
  const table = tableOf('Raters, the latest first', raters.slice(-MOST_ROWS).reverse(), {
    Rater: ({ id }) => id,
    '#Started (UTC)': ({ startedAt }) => time(startedAt),
    '#Finished (UTC)': ({ finishedAt }) => time(finishedAt),
    '#Trials': ({ trials }) => `${trials} of ${design.trialsDue}`,
    'Screening so far': ({ trials, kept }) => (trials === 0 ? '' : kept ? 'passes' : 'fails'),
    'Reasons and flags': ({ trials, reasons, flags }) => (trials === 0 ? '' : [...reasons, ...flags].join('; ')),
  });
  return renderPage('experimenter', {
    title: manifest.title,
    token,
    started: raters.length,
    finished: finished.length,
    passing: finished.filter(({ kept }) => kept).length,
    rule: describeScreening(screening, design),
    table: htmlTable(table),
  });
}

export function experimenterRoutes(hosted: Hosted, token: string): Router {
  const digest = (text: string): Buffer => Buffer.from(sha256(text));
  const router = Router({ strict: true }).param('token', (_request, _response, next, given: string) =>
    next(timingSafeEqual(digest(given), digest(token)) ? undefined : 'router'),
  );
  for (const [name, toCsv] of Object.entries({ 'mushra.csv': webMushraCsv, 'details.csv': detailsCsv })) {
    router.get(`/experimenter/:token/${name}`, (_request, response) =>
      response.attachment(name).send(toCsv(readStore(hosted.storeFile))),
    );
  }
  return router.get('/experimenter/:token', (_request, response) => response.send(overview(hosted, token)));
}
