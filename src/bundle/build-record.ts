// What a bundle's record says besides its files: enough of its past to know the sites that were made from it.

import { z } from 'zod';
import { readRecord } from '../io/output/record.ts';
import type { Study } from '../study/model.ts';
import { tasksOf } from '../study/tasks.ts';
import { fingerprintOf, type Manifest } from './manifest.ts';

export const BUILD_RECORD = 'build';

const pastSchema = z.object({
  /**
   * The fingerprint that the bundle had when a release that kept no records last built it, if one did. Such a release's
   * site names no test, so only this ties it to the bundle once the stimuli have changed.
   */
  unrecordedFingerprint: z.string().optional(),
  /** What earlier builds in this folder asked, and the latest does not. */
  formerQuestions: z.array(z.string()).optional(),
});

export type BundlePast = z.output<typeof pastSchema>;

/** A task with the standard question has the empty one. */
export function questionsOf(study: Study): string[] {
  return [...new Set(tasksOf(study).map(({ question = '' }) => question))].sort();
}

export function pastOf(folder: string, manifest: Manifest): BundlePast {
  const record = readRecord(folder, BUILD_RECORD);
  if (!record) return { unrecordedFingerprint: fingerprintOf(manifest) };
  return pastSchema.safeParse(record.about).data ?? {};
}

/** The bundle's past once `previous` has given way to a build that asks `questions`. */
export function pastAfterRebuild(folder: string, previous: Manifest, questions: readonly string[]): BundlePast {
  const { unrecordedFingerprint, formerQuestions = [] } = pastOf(folder, previous);
  const dropped = [...formerQuestions, ...questionsOf(previous)].filter((question) => !questions.includes(question));
  return { unrecordedFingerprint, formerQuestions: dropped.length > 0 ? [...new Set(dropped)] : undefined };
}
