// Which rows belong to the analysis at all: one test, real or simulated, without training and ignored trials.

import type { Manifest } from '../bundle/manifest.ts';
import { abridge, InputError, quote, suggest } from '../io/errors.ts';
import type { RatingRow } from '../ratings/row.ts';
import { isSimulated, placeOf } from '../ratings/row.ts';
import { distinct } from '../stats/group.ts';
import { isTrainingName } from '../study/names.ts';
import { ignoredIn } from './aliases.ts';
import { matchesGlob } from './glob.ts';

export function rowsOfOneTest(rows: RatingRow[], testId: string | undefined, manifest?: Manifest): RatingRow[] {
  const ids = distinct(rows, (row) => row.testId).filter(Boolean);
  if (testId !== undefined) {
    if (!ids.includes(testId))
      throw new InputError('--test-id', `no row belongs to ${quote(testId)}.`, suggest(testId, ids));
    return rows.filter((row) => row.testId === testId || !row.testId);
  }
  const expected = manifest?.id ?? ids[0];
  const stray = rows.find((row) => row.testId && row.testId !== expected && row.testId !== manifest?.aliases.test);
  if (stray) {
    const problem = `this row is from the test ${quote(stray.testId)}, not ${quote(expected)}.`;
    throw new InputError(
      placeOf(stray),
      problem,
      'Different tests are not pooled; say which rows to use with --test-id.',
    );
  }
  return rows;
}

export function checkSimulated(rows: RatingRow[]): boolean {
  const simulated = rows.filter(isSimulated);
  if (simulated.length === 0 || simulated.length === rows.length) return simulated.length > 0;
  throw new InputError(
    placeOf(simulated[0]),
    'these ratings are simulated, and others are real.',
    'Analyse them apart.',
  );
}

export function trialsToSkip(
  trials: string[],
  ignoreTrials: string[],
  manifest?: Manifest,
): { training: Set<string>; ignored: Set<string>; warnings: string[] } {
  const training = manifest?.trainingTrials.map(({ id }) => id) ?? trials.filter(isTrainingName);
  const known = [...trials, ...(manifest?.trials.map(({ id }) => id) ?? [])];
  const ignored = ignoreTrials.flatMap((glob) => {
    const matched = known.filter((trial) => matchesGlob(trial, glob));
    if (matched.length === 0)
      throw new InputError('--ignore-trials', `no trial matches ${quote(glob)}.`, suggest(glob, trials));
    return matched;
  });
  return {
    training: new Set(training),
    ignored: new Set([...ignored, ...(manifest ? ignoredIn(manifest, ignoreTrials) : [])]),
    warnings:
      !manifest && training.length > 0
        ? [`Taken for training by name, and not counted: ${abridge(training.map(quote))}.`]
        : [],
  };
}
