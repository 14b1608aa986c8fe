// Which test a site belongs to. Texts, receiver and stimuli may change between two runs; the id and the question may not.

import { z } from 'zod';
import type { Manifest } from '../bundle/manifest.ts';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import type { OutputRecord } from '../io/output/record.ts';
import { tasksOf } from '../study/tasks.ts';

/** The default, and the one that `init` writes. They do not tell two tests apart. */
const STOCK_TITLES = ['Listening test', 'Filling gaps in audio'];

/** It is published, and an id may give a system's name away, so it holds digests. */
const identitySchema = z.object({ id: z.string(), questions: z.array(z.string()) });

type Identity = z.output<typeof identitySchema>;

/** A task with the standard question has the empty one. */
export function questionsOf(manifest: Manifest): string[] {
  return [...new Set(tasksOf(manifest).map(({ question = '' }) => question))].sort();
}

export function identityOf(manifest: Manifest): Identity {
  return {
    id: sha256('test id ', manifest.id.toLowerCase()),
    questions: questionsOf(manifest).map((question) => sha256('question ', question)),
  };
}

/** Tasks may be added or dropped, but not exchanged. */
export function questionsAgree(earlier: readonly string[], current: readonly string[]): boolean {
  return (
    earlier.every((question) => current.includes(question)) || current.every((question) => earlier.includes(question))
  );
}

/** Undefined if there is no record that names a test. */
export function isRecordOf(manifest: Manifest, record?: OutputRecord): boolean | undefined {
  const recorded = identitySchema.safeParse(record?.about).data;
  const { id, questions } = identityOf(manifest);
  return recorded && recorded.id === id && questionsAgree(recorded.questions, questions);
}

export const hasDistinctiveTitle = ({ title }: Manifest): boolean => !STOCK_TITLES.includes(title);

/** Deleting `keyFile` gives a site up: the rest of it is then replaced, whichever test it was for. */
export function anotherTestsSite(out: string, keyFile: string): InputError {
  return new InputError(
    out,
    'this folder holds the site of another test, or of one that asked another question.',
    `Choose another folder with --out. To replace that site, delete its ${keyFile} and run this again.`,
  );
}
