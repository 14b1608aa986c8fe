// Which test ratings belong to. Two tests may share their audio, so the stimuli alone do not tell.

import { quote } from '../io/errors.ts';
import { type Asked, changedQuestion, rewordingAdvice } from '../study/asked.ts';

export interface StoredTest {
  id: string;
  /** A digest of the stimuli. */
  fingerprint: string;
  /** Formats before version 4 did not store it. */
  asked?: Asked[];
  /** Other ids whose ratings the user has said are this test's. They are never stored. */
  aliases?: string[];
}

export interface Mismatch {
  problem: string;
  advice: string;
  /** Set if the ratings name another test, whose raters' ids mean other people. */
  isOtherStudy?: boolean;
}

const OWN_BUNDLE = 'Analyse them with the bundle that the listeners heard.';

export const OTHER_STIMULI: Mismatch = {
  problem: 'these ratings are of other stimuli than the bundle has.',
  advice: OWN_BUNDLE,
};

export const hasId = (test: StoredTest, id: string): boolean => id === test.id || Boolean(test.aliases?.includes(id));

/** Why ratings that were given in the test `rated` are not ratings of `test`. Undefined if they are. */
export function mismatchOf(rated: StoredTest, test: StoredTest): Mismatch | undefined {
  if (rated.fingerprint !== test.fingerprint) return OTHER_STIMULI;
  if (!hasId(test, rated.id))
    return {
      problem: `these ratings are from the test ${quote(rated.id)}, not ${quote(test.id)}.`,
      isOtherStudy: true,
      advice: OWN_BUNDLE,
    };
  const change = rated.asked && test.asked && changedQuestion(rated.asked, test.asked);
  if (!change) return undefined;
  const now = change.now ? `asks ${change.now}` : 'has no such page';
  return {
    problem: `these ratings answer ${change.before}, and for ${quote(change.trial)} the bundle ${now}.`,
    advice: OWN_BUNDLE + rewordingAdvice(change),
  };
}
