// A task is one question with its scale. Scores of different tasks are never pooled.

import { groupBy } from '../stats/group.ts';
import type { Block, Study, Trial } from './model.ts';
import { blockOf, ratingPagesOf } from './model.ts';
import type { Scale } from './scale.ts';

export interface Task<Page extends Trial = Trial> {
  /** That of its first block. */
  id: string;
  question?: string;
  scale: Scale;
  blocks: string[];
  trials: Page[];
}

/** Equal for blocks that ask the same question. Letter case, spacing and the final mark do not make another. */
export function taskKeyOf({
  question = '',
  scale: { min, max, step, labels },
}: Pick<Block, 'question' | 'scale'>): string {
  return JSON.stringify([
    question
      .toLowerCase()
      .replace(/\s+/g, ' ')
      .replace(/^ |[ .?!]+$/g, ''),
    min,
    max,
    step,
    labels,
  ]);
}

export function tasksOf<Page extends Trial>({ blocks, trials }: Pick<Study<Page>, 'blocks' | 'trials'>): Task<Page>[] {
  const used = new Set(trials.map(({ block }) => block));
  const byTask = groupBy(
    blocks.filter(({ id }) => used.has(id)),
    taskKeyOf,
  );
  return [...byTask.values()].map((same) => {
    const [{ id, question, scale }] = same;
    const ids = same.map((block) => block.id);
    return { id, question, scale, blocks: ids, trials: trials.filter(({ block }) => ids.includes(block)) };
  });
}

/** How many of each task's trials a rater gets: one of each, and the rest of `trialsPerRater` in proportion. */
export function trialsDueIn(tasks: readonly Task[], trialsPerRater?: number): number[] {
  const sizes = tasks.map(({ trials }) => trials.length);
  if (trialsPerRater === undefined) return sizes;
  const due = sizes.map(() => 1);
  for (let given = due.length; given < trialsPerRater; given++) {
    const shares = due.map((count, i) => count / sizes[i]);
    if (Math.min(...shares) < 1) due[shares.indexOf(Math.min(...shares))]++;
  }
  return due;
}

/** How many of these trials a rater with these plans was due. Finishing any one sitting finishes the test. */
export function trialsDueBy(plans: readonly (readonly string[])[], trials: ReadonlySet<string>): number {
  return Math.min(...plans.map((plan) => plan.filter((trial) => trials.has(trial)).length));
}

/** Each page's task, by the page's id. Empty for a study with one task, whose files then need not name it. */
export function taskNamesOf(study: Study): Map<string, string> {
  const tasks = tasksOf(study);
  const ids = new Map(tasks.map(({ id }) => [taskKeyOf(blockOf(study, { block: id })), id]));
  const pages = tasks.length > 1 ? ratingPagesOf(study) : [];
  return new Map(pages.map((page) => [page.id, ids.get(taskKeyOf(blockOf(study, page))) ?? page.block]));
}
