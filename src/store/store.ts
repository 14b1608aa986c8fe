// Writing to the ratings database. A write settles only once it is on disk.
import { randomBytes } from 'node:crypto';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import type { Collected } from '../ratings/collected.ts';
import { mismatchOf, type StoredTest } from '../ratings/stored-test.ts';
import { type Answers, type Panel, PILOT_PREFIX, type SubmittedPage } from '../ratings/submission.ts';
import type { Asked } from '../study/asked.ts';
import { type Attempt, distinctAttempts, MOST_ATTEMPTS } from '../study/headphones.ts';
import type { PlannedPage } from '../study/sequence.ts';
import { openDatabase, selectAll } from './database.ts';
import { selectCollected, selectTest } from './stored.ts';
import { Transactions } from './transactions.ts';

const MOST_RATERS = 100_000;
/** Other scores for a page that is saved already, as from a second tab, are kept too, up to this many. */
const MOST_VERSIONS = 10;
/** For this long after their start, a rater is counted on to finish. */
const ACTIVE_MS = 2 * 3600 * 1000;
/** One who has saved nothing may have left at once, and so counts for less, and for a shorter time. */
const NEWCOMER = { weight: 0.75, activeMs: 20 * 60 * 1000 };

export interface StoredRater {
  id: string;
  token: string;
  plan: PlannedPage[];
  attempts: Attempt[];
  savedPositions: number[];
  startedAt: string;
  finished: boolean;
}

export interface Newcomer {
  id: string;
  panel: Panel;
  consented: boolean;
}

/** `loads` tells how many raters have each trial. */
export type DrawPlan = (loads: () => Map<string, number>) => PlannedPage[];

export class RatingStore {
  /** Lasts as long as the file. */
  readonly experimenterToken: string;
  private readonly db: Transactions;

  /** Sessions that saved nothing are dropped when the stimuli or the questions change. Ratings never are. */
  constructor(file: string, test: StoredTest) {
    const db = openDatabase(file, true);
    const stored = selectTest(db);
    const mismatch = stored && mismatchOf(stored, test);
    if (mismatch && selectAll(db, 'SELECT 1 FROM pages LIMIT 1').length > 0) {
      db.close();
      throw new InputError(file, mismatch.problem, 'Restore that bundle, or move the file away.');
    }
    if (!stored || mismatch) {
      db.exec('BEGIN; DELETE FROM test; DELETE FROM raters;');
      db.prepare('INSERT INTO test (id, fingerprint) VALUES (?, ?)').run([test.id, test.fingerprint]);
      db.exec('COMMIT');
    }
    this.experimenterToken = selectAll<{ token: string }>(db, 'SELECT token FROM experimenter')[0].token;
    this.db = new Transactions(db);
  }

  /**
   * Records each page's task, so that the file keeps them apart by itself, and what is asked, with its earlier wordings.
   * Sessions that saved nothing are dropped if their pages no longer `fit` the test.
   */
  adopt(tasks: ReadonlyMap<string, string>, asked: Asked[], fit: (plan: PlannedPage[]) => boolean): Promise<void> {
    return this.db.write(() => {
      this.db.run('UPDATE test SET asked = ?', JSON.stringify(asked));
      this.db.run('DELETE FROM tasks');
      for (const [trial, task] of tasks) this.db.run('INSERT INTO tasks VALUES (?, ?)', trial, task);
      const idle = this.db.select<{ id: string; plan: string }>(
        'SELECT id, plan FROM raters WHERE id NOT IN (SELECT rater FROM pages)',
      );
      for (const { id, plan } of idle) if (!fit(JSON.parse(plan))) this.db.run('DELETE FROM raters WHERE id = ?', id);
    });
  }

  raterBy(key: 'id' | 'token', value: string): Promise<StoredRater | undefined> {
    return this.db.read(() => this.findRater(key, value));
  }

  collected(): Promise<Collected> {
    return this.db.read(selectCollected);
  }

  /** The plan that a rater would get now. Nothing is stored. */
  preview(draw: DrawPlan): Promise<PlannedPage[]> {
    return this.db.read(() => draw(() => this.trialLoads()));
  }

  /**
   * The plan is drawn up within the write, so that it sees all earlier ones. A rater who exists keeps theirs, and gains
   * only what was missing: their consent, and a panel's ids.
   */
  addRater(rater: Newcomer, draw: DrawPlan): Promise<void> {
    return this.db.write(() => {
      this.insertRater(rater, draw);
      if (rater.consented) this.markConsented(rater.id);
      // Ids that name no person are from a preview at most, and give way.
      this.db.run(
        `UPDATE raters SET panel = CASE WHEN coalesce(panel ->> 'workerId', panel ->> 'PROLIFIC_PID') IS NULL
           THEN json_patch(coalesce(panel, '{}'), ?) ELSE panel END WHERE id = ?`,
        JSON.stringify(rater.panel),
        rater.id,
      );
    });
  }

  addAttempts(rater: string, attempts: Attempt[]): Promise<void> {
    return this.db.write(() => {
      const all = distinctAttempts([...(this.findRater('id', rater)?.attempts ?? []), ...attempts]);
      this.db.run('UPDATE raters SET attempts = ? WHERE id = ?', JSON.stringify(all.slice(0, MOST_ATTEMPTS)), rater);
    });
  }

  savePage(rater: string, page: SubmittedPage, consented: boolean): Promise<void> {
    return this.db.write(() => {
      if (!this.hasRater(rater)) throw new Error('this rater has withdrawn');
      this.insertPage(rater, page);
      if (consented) this.markConsented(rater);
    });
  }

  finish(rater: string, answers: Answers): Promise<void> {
    return this.db.write(() => this.markFinished(rater, answers));
  }

  /** A whole test at once, as webMUSHRA sends it. */
  saveAll(rater: Newcomer, pages: SubmittedPage[], answers: Answers): Promise<void> {
    return this.db.write(() => {
      this.insertRater(rater, () => []);
      for (const page of pages) this.insertPage(rater.id, page);
      this.markFinished(rater.id, answers);
    });
  }

  close(): void {
    this.db.close();
  }

  private hasRater(id: string): boolean {
    return this.db.select('SELECT 1 FROM raters WHERE id = ?', id).length > 0;
  }

  private findRater(key: 'id' | 'token', value: string): StoredRater | undefined {
    const [row] = this.db.select<Record<keyof StoredRater, string>>(
      `SELECT id, token, plan, started_at AS startedAt, coalesce(attempts, '[]') AS attempts, coalesce(finished_at, '') AS finished,
         (SELECT json_group_array(DISTINCT position) FROM pages WHERE rater = raters.id) AS savedPositions
       FROM raters WHERE ${key} = ?`,
      value,
    );
    if (!row) return undefined;
    const [plan, attempts, savedPositions] = [row.plan, row.attempts, row.savedPositions].map((json) =>
      JSON.parse(json),
    );
    const { id, token, startedAt } = row;
    return { id, token, startedAt, plan, attempts, savedPositions, finished: row.finished !== '' };
  }

  /** Each trial's raters: those who saved it, and those who are still expected to. Pilot runs do not count. */
  private trialLoads(): Map<string, number> {
    const ago = (ms: number): string => new Date(Date.now() - ms).toISOString();
    const rows = this.db.select<{ trial: string; raters: number }>(
      `SELECT trial, sum(weight) AS raters FROM (
         SELECT rater, trial, 1 AS weight FROM pages UNION
         SELECT raters.id, page.value ->> 'trial', CASE
           WHEN EXISTS (SELECT 1 FROM pages WHERE rater = raters.id) THEN 1 WHEN started_at > ? THEN ? ELSE 0 END
         FROM raters, json_each(plan) AS page WHERE started_at > ?
       ) WHERE rater NOT LIKE ? GROUP BY trial`,
      ago(NEWCOMER.activeMs),
      NEWCOMER.weight,
      ago(ACTIVE_MS),
      `${PILOT_PREFIX}%`,
    );
    return new Map(rows.map(({ trial, raters }) => [trial, raters]));
  }

  private insertRater({ id, panel, consented }: Newcomer, draw: DrawPlan): void {
    if (this.hasRater(id)) return;
    const [{ count }] = this.db.select<{ count: number | null }>('SELECT max(rowid) AS count FROM raters');
    if ((count ?? 0) >= MOST_RATERS) throw new Error(`the test has reached its limit of ${MOST_RATERS} raters`);
    const token = randomBytes(16).toString('hex');
    this.db.run(
      'INSERT INTO raters (id, token, plan, started_at, consented_at, panel) VALUES (?, ?, ?, ?, ?, ?)',
      id,
      token,
      JSON.stringify(draw(() => this.trialLoads())),
      now(),
      consented ? now() : null,
      JSON.stringify(panel),
    );
  }

  private insertPage(
    rater: string,
    { trial, position, timeMs, signals, comment: remark, revision = 0, sitting, ratedAt }: SubmittedPage,
  ): void {
    const digest = sha256(
      JSON.stringify(signals.map(({ condition, score }) => [condition, score])),
      remark ?? '',
      revision > 0 ? `\0${revision}` : '',
      sitting ? `\0\0${sitting}` : '',
    ).slice(0, 16);
    const versions = this.db.select<{ digest: string }>(
      'SELECT digest FROM pages WHERE rater = ? AND trial = ? AND revision = ?',
      rater,
      trial,
      revision,
    );
    if (versions.some((version) => version.digest === digest)) return;
    if (versions.length >= MOST_VERSIONS) throw new Error(`this page was saved ${MOST_VERSIONS} times already`);
    const page = this.db.run(
      'INSERT INTO pages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      rater,
      trial,
      position,
      digest,
      timeMs ?? null,
      now(),
      remark ?? null,
      revision,
      sitting ?? null,
      ratedAt ?? null,
    );
    for (const [slot, { condition, score, plays, listenMs, comment }] of signals.entries()) {
      this.db.run(
        'INSERT INTO ratings VALUES (?, ?, ?, ?, ?, ?, ?)',
        page,
        slot,
        condition,
        score,
        plays ?? null,
        listenMs ?? null,
        comment ?? null,
      );
    }
  }

  private markConsented(rater: string): void {
    this.db.run('UPDATE raters SET consented_at = ? WHERE id = ? AND consented_at IS NULL', now(), rater);
  }

  private markFinished(rater: string, answers: Answers): void {
    this.db.run(
      'UPDATE raters SET finished_at = ?, answers = ? WHERE id = ? AND finished_at IS NULL',
      now(),
      JSON.stringify(answers),
      rater,
    );
  }
}

const now = (): string => new Date().toISOString();
