// Reading the ratings database, also while a server writes to it.

import type { Collected, CollectedRater, CollectedRating } from '../ratings/collected.ts';
import { combine } from '../ratings/settle.ts';
import type { StoredTest } from '../ratings/stored-test.ts';
import type { PlannedPage } from '../study/sequence.ts';
import { type Connection, openDatabase, selectAll, versionOf } from './database.ts';

type JsonFields = 'answers' | 'panel' | 'attempts' | 'plans';

/** The test that the file's ratings belong to. */
export function selectTest(db: Connection): StoredTest | undefined {
  const [row] = selectAll<{ id: string; fingerprint: string; asked?: string | null }>(db, 'SELECT * FROM test');
  return row && { id: row.id, fingerprint: row.fingerprint, asked: row.asked ? JSON.parse(row.asked) : undefined };
}

/** A rater who came through webMUSHRA has an empty plan, which says nothing. */
function plansIn(json: string | null): string[][] {
  const plan: PlannedPage[] = JSON.parse(json ?? '[]');
  return plan.length > 0 ? [plan.map(({ trial }) => trial)] : [];
}

/** Call it within a transaction. Of a page that was revised, it gives the latest revision. */
export function selectCollected(db: Connection): Collected {
  // Only a server upgrades the file, so reading an earlier version leaves it as it is.
  const version = versionOf(db);
  const since = (first: number, column: string, before = 'NULL'): string => (version < first ? before : column);
  const raters = selectAll<Omit<CollectedRater, JsonFields> & Record<JsonFields, string | null>>(
    db,
    `SELECT id, started_at AS startedAt, consented_at AS consentedAt, finished_at AS finishedAt, answers,
       ${since(3, 'panel')} AS panel, ${since(3, 'attempts')} AS attempts, plan AS plans
     FROM raters ORDER BY rowid`,
  );
  // One JSON text a page crosses into JavaScript several times faster than a row a rating, so writers wait less.
  const pages = selectAll<Partial<CollectedRating> & { signals: string }>(
    db,
    `SELECT id AS page, rater, trial, ${since(2, '(SELECT task FROM tasks WHERE tasks.trial = pages.trial)')} AS task,
       position, ${since(3, 'revision', '0')} AS revision, time_ms AS timeMs, saved_at AS savedAt,
       coalesce(${since(4, 'rated_at')}, saved_at) AS ratedAt, ${since(4, 'sitting')} AS sitting,
       (SELECT json_group_array(json_object('slot', slot, 'condition', condition, 'score', score, 'plays', plays,
          'listenMs', listen_ms, 'comment', coalesce(ratings.comment, ${since(2, 'pages.comment')})))
        FROM ratings WHERE ratings.page = pages.id) AS signals
     FROM pages ORDER BY id`,
  );
  const all = {
    test: selectTest(db),
    raters: raters.map((rater) => ({
      ...rater,
      answers: JSON.parse(rater.answers ?? '[]'),
      panel: JSON.parse(rater.panel ?? '{}'),
      attempts: JSON.parse(rater.attempts ?? '[]'),
      plans: plansIn(rater.plans),
    })),
    ratings: pages.flatMap(({ signals, ...page }) =>
      (JSON.parse(signals) as CollectedRating[]).map((signal) => ({ ...page, ...signal })),
    ),
  };
  const hasVersions = new Set(pages.map(({ rater, trial }) => `${rater}\0${trial}`)).size < pages.length;
  return hasVersions ? combine([all]) : all;
}

/** Pilot runs included. */
export function readStore(file: string): Collected {
  const db = openDatabase(file);
  try {
    db.exec('BEGIN');
    return selectCollected(db);
  } finally {
    if (db.inTransaction) db.exec('ROLLBACK');
    db.close();
  }
}
