// A typo in a question may be corrected in mid-test. The bundle then keeps the earlier wording, as `formerQuestions` does.

import { distance } from 'fastest-levenshtein';
import { type Asked, askedIn, changedQuestion, wordingsOf } from '../study/asked.ts';
import type { Block, Study } from '../study/model.ts';
import { taskKeyOf } from '../study/tasks.ts';

/** A larger change is taken for another question, unless the config says otherwise. */
const MOST_LETTERS = 4;
const LARGEST_SHARE = 0.2;

function isCorrection(before: Asked, now: Asked): boolean {
  if (taskKeyOf(before) === taskKeyOf(now)) return true;
  const [from, to] = [before.question ?? '', now.question ?? ''];
  const isSmall = distance(from, to) <= Math.min(MOST_LETTERS, LARGEST_SHARE * from.length);
  return isSmall && taskKeyOf({ scale: before.scale }) === taskKeyOf({ scale: now.scale });
}

export const haveSameTrials = (a: Asked, b: Asked): boolean =>
  a.trials.toSorted().join() === b.trials.toSorted().join();

/** The plan's blocks, each with the wordings that its task had in the bundle, where it differs by a correction at most, or the config lists them. */
export function withEarlierWordings(previous: Study, plan: Study): Block[] {
  const [before, now] = [askedIn(previous), askedIn(plan)];
  return plan.blocks.map((block) => {
    const task = now.find((candidate) => taskKeyOf(candidate) === taskKeyOf(block));
    const earlier = task && before.find((candidate) => haveSameTrials(candidate, task));
    if (!earlier) return block;
    const isDeclared = !changedQuestion([earlier], [task]);
    if (!isDeclared && !isCorrection(earlier, task)) return block;
    const takesAnothersQuestion = before.some((other) => other !== earlier && taskKeyOf(other) === taskKeyOf(task));
    if (takesAnothersQuestion && !isDeclared) return block;

    const isCurrent = (question: string): boolean => taskKeyOf({ question, scale: block.scale }) === taskKeyOf(block);
    const wordings = [...new Set([...wordingsOf(earlier), ...(block.formerQuestions ?? [])])];
    if (wordings.every(isCurrent)) return block;
    // The first wording stays even if the question has come back to it, since listeners' notes are named after it.
    return { ...block, formerQuestions: wordings.filter((wording, i) => i === 0 || !isCurrent(wording)) };
  });
}
