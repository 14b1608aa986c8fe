// What was asked on each page. A score means nothing without it, so it is stored with the ratings and may not change.
// A question's wording may be corrected, and the earlier wordings are then kept with it.

import { quote } from '../io/errors.ts';
import { groupBy } from '../stats/group.ts';
import { type Block, blockOf, ratingPagesOf, type Study } from './model.ts';
import { rangeText } from './scale.ts';
import { taskKeyOf } from './tasks.ts';

/** One question with its scale, and the ids of the trials and training pages that ask it. */
export interface Asked extends Pick<Block, 'question' | 'formerQuestions' | 'scale'> {
  trials: string[];
}

export function askedIn(study: Study): Asked[] {
  const pagesByTask = groupBy(ratingPagesOf(study), (page) => taskKeyOf(blockOf(study, page)));
  return [...pagesByTask.values()].map((pages) => {
    const blocks = pages.map((page) => blockOf(study, page));
    const [{ question, scale }] = blocks;
    const former = [...new Set(blocks.flatMap(({ formerQuestions = [] }) => formerQuestions))];
    return {
      question,
      formerQuestions: former.length > 0 ? former : undefined,
      scale,
      trials: pages.map(({ id }) => id),
    };
  });
}

/** What someone with these trials is asked today. */
export function askedOn(asked: readonly Asked[], trials: readonly string[]): Asked[] {
  return asked
    .map((task) => ({
      question: task.question,
      scale: task.scale,
      trials: task.trials.filter((id) => trials.includes(id)),
    }))
    .filter((task) => task.trials.length > 0);
}

/** The earliest first. MUSHRA's usual question is the empty one. */
export const wordingsOf = ({ question = '', formerQuestions = [] }: Asked): string[] => [...formerQuestions, question];

const describeWording = (question = ''): string => (question ? quote(question) : "MUSHRA's usual question");

/** The same text for a study however it orders its pages, and after its questions have been reworded. */
export function askedKeyOf(asked: readonly Asked[]): string {
  const firstKeyOf = (task: Asked): string => taskKeyOf({ question: wordingsOf(task)[0], scale: task.scale });
  return JSON.stringify(asked.flatMap((task) => task.trials.map((trial) => `${trial} ${firstKeyOf(task)}`)).sort());
}

function describeTask({ question, scale }: Pick<Asked, 'question' | 'scale'>): string {
  const labels = scale.labels?.length ? ` (${scale.labels.join(', ')})` : '';
  return `${describeWording(question)} on the scale ${rangeText(scale)} in steps of ${scale.step}${labels}`;
}

export interface ChangedQuestion {
  trial: string;
  /** Both in words. `now` is undefined if the page is gone. */
  before: string;
  now?: string;
  /** Set if the scale is the same: the `formerQuestions` that would declare the two questions to be one. */
  formerQuestions?: string[];
}

/** The first of the earlier pages with a wording or a scale that it no longer has, if there is one. */
export function changedQuestion(before: readonly Asked[], now: readonly Asked[]): ChangedQuestion | undefined {
  const keysOf = (task: Asked): string[] =>
    wordingsOf(task).map((question) => taskKeyOf({ question, scale: task.scale }));
  for (const task of before) {
    const { scale } = task;
    for (const question of wordingsOf(task)) {
      const key = taskKeyOf({ question, scale });
      const stillAsking = new Set(now.filter((other) => keysOf(other).includes(key)).flatMap(({ trials }) => trials));
      // Training pages are listed first, and a trial is the more telling example.
      const trial = task.trials.findLast((id) => !stillAsking.has(id));
      if (trial === undefined) continue;
      const successor = now.find(({ trials }) => trials.includes(trial));
      const hasSameScale = successor && taskKeyOf({ scale: successor.scale }) === taskKeyOf({ scale });
      return {
        trial,
        before: describeTask({ question, scale }),
        now: successor && describeTask(successor),
        formerQuestions: hasSameScale ? wordingsOf(task) : undefined,
      };
    }
  }
  return undefined;
}

export function rewordingAdvice({ formerQuestions }: ChangedQuestion): string {
  return formerQuestions
    ? ` If only the wording differs, put formerQuestions: ${JSON.stringify(formerQuestions)} beside the question, and build again.`
    : '';
}

export function rewordingWarnings(study: Study): string[] {
  return askedIn(study).flatMap(({ question = '', formerQuestions = [] }) => {
    const others = formerQuestions.filter((former) => former !== question).map(describeWording);
    if (others.length === 0) return [];
    return `A question was reworded after the test had begun, from ${others.join(' and ')} to ${describeWording(question)}. Ratings under each wording are pooled, which is sound only if they mean the same.`;
  });
}
