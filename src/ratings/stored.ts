// Reading the ratings database, also while a server writes to it.
import { openDatabase, type StoredTest, selectAll } from './database.ts';
import { answersText, type RatingTable } from './row.ts';
import type { Answers } from './submission.ts';

export interface StoredRating {
  page: number;
  rater: string;
  trial: string;
  position: number;
  timeMs: number | null;
  savedAt: string;
  slot: number;
  condition: string;
  score: number | null;
  plays: number | null;
  listenMs: number | null;
  comment: string | null;
}

export interface Stored {
  test?: StoredTest;
  raters: { id: string; startedAt: string; consentedAt: string | null; finishedAt: string | null; answers: Answers }[];
  /** In the order saved. */
  ratings: StoredRating[];
}

export function readStore(file: string): Stored {
  const db = openDatabase(file);
  try {
    db.exec('BEGIN');
    const [test] = selectAll<StoredTest>(db, 'SELECT id, fingerprint FROM test');
    const raters = selectAll<Omit<Stored['raters'][number], 'answers'> & { answers: string | null }>(
      db,
      'SELECT id, started_at AS startedAt, consented_at AS consentedAt, finished_at AS finishedAt, answers FROM raters ORDER BY rowid',
    );
    // One JSON text a page crosses into JavaScript several times faster than a row a rating, so writers wait less.
    const pages = selectAll<
      Pick<StoredRating, 'page' | 'rater' | 'trial' | 'position' | 'timeMs' | 'savedAt'> & { signals: string }
    >(
      db,
      `SELECT id AS page, rater, trial, position, time_ms AS timeMs, saved_at AS savedAt,
         (SELECT json_group_array(json_object('slot', slot, 'condition', condition, 'score', score, 'plays', plays,
            'listenMs', listen_ms, 'comment', comment)) FROM ratings WHERE ratings.page = pages.id) AS signals
       FROM pages ORDER BY id`,
    );
    db.exec('COMMIT');
    return {
      test,
      raters: raters.map((rater) => ({ ...rater, answers: JSON.parse(rater.answers ?? '[]') })),
      ratings: pages.flatMap(({ signals, ...page }) =>
        (JSON.parse(signals) as StoredRating[]).map((signal) => ({ ...page, ...signal })),
      ),
    };
  } finally {
    db.close();
  }
}

/** A page's number stands for the line. */
export function storedTable({ test, raters, ratings }: Stored, source: string): RatingTable {
  const answers = new Map(raters.map((rater) => [rater.id, answersText(rater.answers)]));
  const rows = ratings.map(({ page, rater, trial, condition, score, timeMs }) => ({
    source,
    line: page,
    testId: test?.id ?? '',
    rater,
    trial,
    condition,
    score: score ?? undefined,
    timeMs: timeMs ?? undefined,
    answers: answers.get(rater) ?? '',
  }));
  return { source, understood: 'ratings saved by mushrakit serve', rows };
}
