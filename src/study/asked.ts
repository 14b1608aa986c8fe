// What was asked on each page. A score means nothing without it, so it is stored with the ratings. Only its wording
// may be corrected later, and the earlier wording is then kept too.

import { z } from 'zod';
import { quote } from '../io/errors.ts';
import { groupBy } from '../stats/group.ts';
import { blockOf, ratingPagesOf, type Study } from './model.ts';
import { rangeText, scaleSchema } from './scale.ts';
import { taskKeyOf } from './tasks.ts';

/** One question with its scale, and the ids of the trials and training pages that ask it. */
export const askedSchema = z.object({
  question: z.string().optional(),
  scale: scaleSchema,
  trials: z.array(z.string()),
});
export type Asked = z.output<typeof askedSchema>;

export function askedIn(study: Study): Asked[] {
  const pagesByTask = groupBy(ratingPagesOf(study), (page) => taskKeyOf(blockOf(study, page)));
  return [...pagesByTask.values()].map((pages) => {
    const { question, scale } = blockOf(study, pages[0]);
    return { question, scale, trials: pages.map(({ id }) => id) };
  });
}

/** The part that concerns these trials. */
export function askedOn(asked: readonly Asked[], trials: readonly string[]): Asked[] {
  return asked
    .map((task) => ({ ...task, trials: task.trials.filter((trial) => trials.includes(trial)) }))
    .filter((task) => task.trials.length > 0);
}

/** The same text for any two studies that ask the same on each page, in whatever order they list their pages. */
export function askedKeyOf(asked: readonly Asked[]): string {
  return JSON.stringify(asked.flatMap((task) => task.trials.map((trial) => `${trial} ${taskKeyOf(task)}`)).sort());
}

const wordingOf = ({ question }: Asked): string =>
  question === undefined ? "MUSHRA's usual question" : quote(question);

function describeTask(task: Asked): string {
  const { scale } = task;
  const labels = scale.labels?.length ? ` (${scale.labels.join(', ')})` : '';
  return `${wordingOf(task)} on the scale ${rangeText(scale)} in steps of ${scale.step}${labels}`;
}

export interface ChangedQuestion {
  trial: string;
  /** Both in words. `now` is undefined if the page is gone. */
  before: string;
  now?: string;
}

/** The first of the earlier pages on which something else is asked now, if there is one. */
export function changedQuestion(before: readonly Asked[], now: readonly Asked[]): ChangedQuestion | undefined {
  for (const task of before) {
    const stillAsking = new Set(now.find((other) => taskKeyOf(other) === taskKeyOf(task))?.trials);
    // Training pages are listed first, and a trial is the more telling example.
    const trial = task.trials.findLast((id) => !stillAsking.has(id));
    if (trial === undefined) continue;
    const successor = now.find(({ trials }) => trials.includes(trial));
    return { trial, before: describeTask(task), now: successor && describeTask(successor) };
  }
  return undefined;
}

/** Whether two tasks differ in the words of their question at most. */
function areAlike(a: Asked, b: Asked): boolean {
  const haveSameTrials = a.trials.toSorted().join() === b.trials.toSorted().join();
  return haveSameTrials && taskKeyOf({ scale: a.scale }) === taskKeyOf({ scale: b.scale });
}

/** Whether every task keeps its pages and its scale, and none takes over another's question. */
export function isRewording(before: readonly Asked[], now: readonly Asked[]): boolean {
  return before.every((task) => {
    const successor = now.find((other) => areAlike(task, other));
    return successor && !before.some((other) => other !== task && taskKeyOf(other) === taskKeyOf(successor));
  });
}

/** A warning for each earlier wording that differs from today's. */
export function rewordingWarnings(before: readonly Asked[], now: readonly Asked[]): string[] {
  const warnings = before.flatMap((task) => {
    const successor = now.find((other) => areAlike(task, other));
    if (!successor || taskKeyOf(successor) === taskKeyOf(task)) return [];
    return `A question was reworded after the test had begun, from ${wordingOf(task)} to ${wordingOf(successor)}. Ratings under both are pooled, which is sound only if they mean the same.`;
  });
  return [...new Set(warnings)];
}
