// Notes that an earlier release's static site left in the browser. They name their audio, but not their test, so two
// tests with the same audio on one host would both take them for their own.
import type { EarlierSitting } from './backend.ts';
import { pause } from './dom.ts';
import type { SiteOrder } from './messages.ts';
import { type Notes, storedNotes, storeNotes } from './notebook.ts';
import type { SiteSittings } from './site-sittings.ts';
import { testFolder } from './storage.ts';

/** Those releases made a database of this name, and the folder, for each test that was opened. */
const DATABASE_PREFIX = 'mushrakit:';
/** Some browsers never answer a question about their databases. */
const LISTING_MS = 1000;

/** Undefined where the browser does not tell. */
async function foldersOpenedEarlier(): Promise<string[] | undefined> {
  try {
    const databases = await Promise.race([indexedDB.databases(), pause(LISTING_MS).then(() => undefined)]);
    const names = databases?.map(({ name = '' }) => name).filter((name) => name.startsWith(DATABASE_PREFIX));
    return names?.map((name) => name.slice(DATABASE_PREFIX.length));
  } catch {
    return undefined;
  }
}

/** A tab that was still open from before the upgrade has gone on writing to the old place. */
function withLatePages(notes: Notes, late: Notes): Notes {
  if (notes.isOver) return notes;
  const { finish = late.finish, finishedAt = late.finishedAt } = notes;
  // A draft of a page that was finished there would open that page again.
  const isFinishedThere = (position: number): boolean => position in late.results && !(position in notes.results);
  const drafts = Object.fromEntries(
    Object.entries(notes.drafts).filter(([position]) => !isFinishedThere(Number(position))),
  );
  return { ...notes, results: { ...late.results, ...notes.results }, drafts, finish, finishedAt };
}

/**
 * Takes up the rater's earlier notes if they can only be this test's. If they may be another's, it leaves them, and
 * gives them for the listener to decide.
 */
export async function takeUpEarlierNotes(
  sittings: SiteSittings,
  rater: string,
  published: SiteOrder,
): Promise<EarlierSitting | undefined> {
  const earlierTokenOf = ({ key }: SiteOrder): string => `${key}:${rater.toLowerCase()}`;
  const order = [published.earlier, published].find((candidate) => candidate && storedNotes(earlierTokenOf(candidate)));
  const earlier = order && storedNotes(earlierTokenOf(order));
  if (!order || !earlier) return undefined;
  const token = sittings.tokenOf(rater, order);
  const move = (notes: Notes): void => {
    if (storeNotes(token, notes)) storeNotes(earlierTokenOf(order), undefined);
  };

  const current = storedNotes(sittings.tokenOf(rater, sittings.orderOf(rater, published)));
  if (current) {
    if (current.startedAt === earlier.startedAt && !current.isTestUncertain) move(withLatePages(current, earlier));
    return undefined;
  }
  const folders = await foldersOpenedEarlier();
  if (folders?.every((folder) => folder === testFolder())) {
    sittings.keepOrder(rater, order);
    move(earlier);
    return undefined;
  }
  if (folders && !folders.includes(testFolder())) return undefined;
  const takeUp = (): void => {
    sittings.keepOrder(rater, order);
    // The listener may be wrong, so the other test's copy stays, and the experimenter is told.
    storeNotes(token, { ...earlier, isTestUncertain: true });
  };
  return { pages: order.pages, notes: earlier, takeUp };
}
