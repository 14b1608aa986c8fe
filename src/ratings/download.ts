// The answers that a listener downloads, or that a static site posts. src/player/answers-file.ts writes them.
import { z } from 'zod';
import { InputError, newerFormat } from '../io/errors.ts';
import { attemptsSchema } from '../study/headphones.ts';
import { type Collected, type CollectedRating, type CollectedTable, collectedTable } from './collected.ts';
import { entriesIn } from './post-log.ts';
import { mismatchOfSeal, type Sealed, unsealPlan } from './seal.ts';
import { combine } from './settle.ts';
import { type Mismatch, OTHER_STIMULI, type StoredTest } from './stored-test.ts';
import { answersSchema, pageResultSchema, panelSchema, RATER_ID, unblind, withoutPilotMark } from './submission.ts';
import { type Unread, UnusableFile } from './unread.ts';

/**
 * Each version only adds to the last: 2 comments and other scales; 3 revisions, and all that has a default below; 4 the
 * sitting and the time of each page, and within the seal the test and what it asked.
 */
const VERSION = 4;

const DAMAGED: Mismatch = {
  problem: "this listener's download is damaged.",
  advice: 'Ask them to send it again.',
};
const DAMAGED_LINE = "cut short, damaged or not a listener's answers.";

/** By the listener's own clock. */
const time = z.iso.datetime().nullable().default(null);

const postSchema = z.object({
  sealedPlan: z.string(),
  results: z.record(z.string(), pageResultSchema),
  answers: answersSchema,
  rater: z
    .string()
    .refine((id) => RATER_ID.test(withoutPilotMark(id)))
    .optional(),
  panel: panelSchema.default({}),
  attempts: attemptsSchema.default([]),
  isTestUncertain: z.boolean().optional(),
  startedAt: time,
  consentedAt: time,
  finishedAt: time,
});
type Post = z.output<typeof postSchema>;

/** A page's position stands for its number. Undefined if the post does not fit its own plan. */
function collectedIn(post: Post, { plan, rater: sealedRater }: Sealed, test: StoredTest): Collected | undefined {
  const { startedAt, consentedAt, finishedAt, answers, panel, attempts, isTestUncertain } = post;
  const rater = sealedRater ?? post.rater;
  if (rater === undefined) return undefined;
  // A page from an earlier release names no sitting. On a static site the time of its start tells it from others.
  const unnamedSitting = sealedRater === undefined ? startedAt : null;
  const ratings: CollectedRating[] = [];
  for (const [position, result] of Object.entries(post.results)) {
    const page = unblind(plan, Number(position), result);
    if (!page) return undefined;
    for (const [slot, { condition, score, plays = null, listenMs = null }] of page.signals.entries()) {
      ratings.push({
        page: page.position,
        rater,
        sitting: page.sitting ?? unnamedSitting,
        trial: page.trial,
        task: null,
        position: page.position,
        revision: page.revision ?? 0,
        timeMs: page.timeMs ?? null,
        ratedAt: page.ratedAt ?? startedAt,
        savedAt: null,
        slot,
        condition,
        score,
        plays,
        listenMs,
        comment: page.comment ?? null,
      });
    }
  }
  const plans = [plan.map(({ trial }) => trial)];
  return {
    test,
    raters: [{ id: rater, startedAt, consentedAt, finishedAt, answers, panel, attempts, plans, isTestUncertain }],
    ratings,
  };
}

/** The post's ratings, or why they cannot be used. `seals` are those opened so far, as a log repeats each many times. */
function readPost(
  value: unknown,
  source: string,
  test: StoredTest | undefined,
  seals: Map<string, Sealed>,
): Collected | Mismatch {
  const version = (value as { formatVersion?: unknown } | null | undefined)?.formatVersion;
  const { data: post } = postSchema.safeParse(value);
  if (Number(version) > VERSION) throw newerFormat(source, version);
  if (!post) return DAMAGED;
  if (!test) {
    const problem = "a listener's download can be read only with the bundle that they heard.";
    throw new InputError(source, problem, 'Name that with --test DIR.');
  }
  const sealed = seals.get(post.sealedPlan) ?? unsealPlan(post.sealedPlan, test);
  if (!sealed) return OTHER_STIMULI;
  seals.set(post.sealedPlan, sealed);
  return mismatchOfSeal(sealed, test) ?? collectedIn(post, sealed, test) ?? DAMAGED;
}

/** A post that cannot be used is passed over by itself. If that leaves none, the file is unusable. */
export function readPosts(
  text: string,
  source: string,
  test?: StoredTest,
): { table: CollectedTable; unread: Unread[] } {
  const posts: Collected[] = [];
  const faults: Mismatch[] = [];
  const seals = new Map<string, Sealed>();
  const unread: Unread[] = [];
  const raterLines: NonNullable<CollectedTable['raterLines']> = [];
  for (const { part, value } of entriesIn(text)) {
    const read = readPost(value, source, test, seals);
    if ('problem' in read) {
      faults.push(read);
      const reason = read === DAMAGED ? DAMAGED_LINE : `${read.problem} ${read.advice}`;
      unread.push({ source, part, reason, isOtherStudy: read.isOtherStudy });
    } else {
      posts.push(read);
      if (part?.unit === 'Line') raterLines.push({ rater: read.raters[0].id, line: part.number });
    }
  }
  if (posts.length === 0 && faults.length > 0) {
    const telling = faults.find((fault) => fault !== DAMAGED) ?? DAMAGED;
    throw new UnusableFile(source, { ...telling, isOtherStudy: faults.every((fault) => fault.isOtherStudy) });
  }
  return { table: { ...collectedTable(combine(posts), source, "a listener's download"), raterLines }, unread };
}
