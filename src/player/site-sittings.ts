// Which order each listener of a static site began with. The browser keeps it, since the site may be written again
// with other orders, and scores mean something only with the order in which they were given.
import { pause } from './dom.ts';
import type { SiteInfo, SiteOrder } from './messages.ts';
import { moveNotes, storedNotes } from './notebook.ts';
import { recall, remember, scopeOf, testFolder } from './storage.ts';

/** Some browsers never answer a question about their databases. */
const LISTING_MS = 1000;

/**
 * Earlier releases' notes do not say which of two tests with the same audio they are of. But those releases also made a
 * database for each folder that was opened, so notes are another test's if only other folders have one.
 */
async function wasOnlyElsewhere(): Promise<boolean> {
  try {
    const databases = (await Promise.race([indexedDB.databases(), pause(LISTING_MS)])) ?? [];
    const names = databases.map(({ name = '' }) => name).filter((name) => name.startsWith('mushrakit:'));
    return names.length > 0 && !names.includes(`mushrakit:${testFolder()}`);
  } catch {
    return false;
  }
}

export class SiteSittings {
  private constructor(
    private readonly scope: string,
    private readonly takesEarlierNotes: boolean,
  ) {}

  static async open({ test, wasPublishedEarlier }: SiteInfo): Promise<SiteSittings> {
    return new SiteSittings(scopeOf(test), Boolean(wasPublishedEarlier) && !(await wasOnlyElsewhere()));
  }

  /** The notes' name holds the order's key, so that they can never be paired with another order. */
  tokenOf(rater: string, { key }: SiteOrder): string {
    return `${this.scope}:${key}:${rater.toLowerCase()}`;
  }

  /** `published` is the order that the site has for this rater now. Its texts are the latest, so it is used if it can be. */
  orderOf(rater: string, published: SiteOrder): SiteOrder {
    const text = recall(this.keyOf(rater));
    const kept: SiteOrder | undefined = text === undefined ? undefined : JSON.parse(text);
    if (kept && storedNotes(this.tokenOf(rater, kept))) return kept.key === published.key ? published : kept;
    if (!this.takesEarlierNotes) return published;
    for (const order of published.earlier ? [published.earlier, published] : [published]) {
      if (!moveNotes(`${order.key}:${rater.toLowerCase()}`, this.tokenOf(rater, order))) continue;
      this.keepOrder(rater, order);
      return order;
    }
    return published;
  }

  keepOrder(rater: string, order: SiteOrder): void {
    remember(this.keyOf(rater), JSON.stringify({ ...order, earlier: undefined }));
  }

  private keyOf(rater: string): string {
    return `order:${this.scope}:${rater.toLowerCase()}`;
  }
}
