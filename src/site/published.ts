// The note in a bundle that its test was written as a static site, and what is left of the site that is being replaced.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PUBLISHED_FILE, RESULTS_FOLDER } from '../bundle/layout.ts';
import { statusOf } from '../io/files.ts';
import type { SiteOrder } from '../player/messages.ts';
import { mismatchOfSeal, unsealPlan } from '../ratings/seal.ts';
import type { StoredTest } from '../ratings/stored-test.ts';
import { ORDER_FILES } from './test-files.ts';

const NOTE = `This test was written as a static site, whose answers can be read only with these stimuli and questions.
While this file is here, "mushrakit build" does not change them, beyond a question's wording. Delete it if nobody has taken the test.
`;
/** A note without this line is from a release whose notes in listeners' browsers did not name their test. */
const FORMAT_LINE = 'Format: 2';
const EARLIER_LINE = 'An earlier release published it first, and its listeners can still resume.';

export function isNotedAsEarlier(bundle: string): boolean {
  const file = join(bundle, PUBLISHED_FILE);
  const note = statusOf(file) && readFileSync(file, 'utf8');
  return note !== undefined && (!note.includes(FORMAT_LINE) || note.includes(EARLIER_LINE));
}

export function notePublished(bundle: string, wasPublishedEarlier: boolean): void {
  mkdirSync(join(bundle, RESULTS_FOLDER), { recursive: true });
  writeFileSync(
    join(bundle, PUBLISHED_FILE),
    `${NOTE}${FORMAT_LINE}\n${wasPublishedEarlier ? `${EARLIER_LINE}\n` : ''}`,
  );
}

export interface FormerOrder {
  /** The order that the site had, or the still older one that it carried along. */
  order: SiteOrder;
  /** False if it is from an earlier release, which sealed only the stimuli's names. */
  namesItsTest: boolean;
}

/** From the site that lies in `out` now. Undefined if there is none, or it is another test's. */
export function formerOrder(out: string, index: number, test: StoredTest): FormerOrder | undefined {
  try {
    const published: SiteOrder = JSON.parse(readFileSync(join(out, ORDER_FILES[index]), 'utf8'));
    const sealed = unsealPlan(published.sealedPlan, test);
    if (!sealed || mismatchOfSeal(sealed, test)) return undefined;
    return { order: published.earlier ?? published, namesItsTest: sealed.test !== undefined };
  } catch {
    return undefined;
  }
}
