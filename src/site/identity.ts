// Which test a site belongs to. Texts, receiver and stimuli may change between two runs, and the id may not. A question
// may change only by building the same bundle again, which ratings restrict to its wording.

import { z } from 'zod';
import { pastOf, questionsOf } from '../bundle/build-record.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import type { OutputRecord } from '../io/output/record.ts';

/** The default, and the one that `init` writes. They do not tell two tests apart. */
const STOCK_TITLES = ['Listening test', 'Filling gaps in audio'];

/** It is published, and an id may give a system's name away, so it holds digests. */
const identitySchema = z.object({ id: z.string(), questions: z.array(z.string()) });

type Identity = z.output<typeof identitySchema>;

const digestOfQuestion = (question: string): string => sha256('question ', question);

export function identityOf(manifest: Manifest): Identity {
  return {
    id: sha256('test id ', manifest.id.toLowerCase()),
    questions: questionsOf(manifest).map(digestOfQuestion),
  };
}

/** Those of the bundle's latest build, and then those that were reworded or dropped by building it again. */
export function questionsEverAsked(bundle: string, manifest: Manifest): string[] {
  return [...questionsOf(manifest), ...(pastOf(bundle, manifest).formerQuestions ?? [])];
}

/** Tasks may be added or dropped, but exchanged only within one bundle. `asOnSite` gives a question the form of `onSite`. */
export function questionsAgree(
  onSite: readonly string[],
  bundle: string,
  manifest: Manifest,
  asOnSite: (question: string) => string,
): boolean {
  if (questionsOf(manifest).every((question) => onSite.includes(asOnSite(question)))) return true;
  const everAsked = questionsEverAsked(bundle, manifest).map(asOnSite);
  return onSite.every((question) => everAsked.includes(question));
}

/** Undefined if there is no record that names a test. */
export function isRecordOf(bundle: string, manifest: Manifest, record: OutputRecord): boolean | undefined {
  const recorded = identitySchema.safeParse(record.about).data;
  if (!recorded) return undefined;
  return (
    recorded.id === identityOf(manifest).id && questionsAgree(recorded.questions, bundle, manifest, digestOfQuestion)
  );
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
