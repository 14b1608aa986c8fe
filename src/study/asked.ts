// What was asked on each page. A score means nothing without it, so it is stored with the ratings and may not change.

import { quote } from '../io/errors.ts';
import { groupBy } from '../stats/group.ts';
import { blockOf, ratingPagesOf, type Study } from './model.ts';
import { rangeText, type Scale } from './scale.ts';
import { taskKeyOf } from './tasks.ts';

/** One question with its scale, and the ids of the trials and training pages that ask it. */
export interface Asked {
  question?: string;
  scale: Scale;
  trials: string[];
}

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

function describeTask({ question, scale }: Asked): string {
  const labels = scale.labels?.length ? ` (${scale.labels.join(', ')})` : '';
  const wording = question === undefined ? "MUSHRA's usual question" : quote(question);
  return `${wording} on the scale ${rangeText(scale)} in steps of ${scale.step}${labels}`;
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
