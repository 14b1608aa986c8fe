// Which order each listener of a static site began with. The browser keeps it, since the site may be written again
// with other orders, and scores mean something only with the order in which they were given.
import type { SiteOrder } from './messages.ts';
import { storedNotes } from './notebook.ts';
import { recall, remember } from './storage.ts';

export class SiteSittings {
  constructor(private readonly scope: string) {}

  /** The notes' name holds the order's key, so that they can never be paired with another order. */
  tokenOf(rater: string, { key }: Pick<SiteOrder, 'key'>): string {
    return `${this.scope}:${key}:${rater.toLowerCase()}`;
  }

  /** `published` is the order that the site has for this rater now. Its texts are the latest, so it is used if it can be. */
  orderOf(rater: string, published: SiteOrder): SiteOrder {
    const kept = this.keptOrder(rater);
    const hasBegunAnother = kept && kept.key !== published.key && storedNotes(this.tokenOf(rater, kept));
    return hasBegunAnother ? { ...published, ...kept } : published;
  }

  keepOrder(rater: string, order: SiteOrder): void {
    remember(this.keyOf(rater), JSON.stringify({ ...order, earlier: undefined }));
  }

  /** Once the test is over, the key alone is needed, to find the note of that. */
  dropPages(rater: string): void {
    const kept = this.keptOrder(rater);
    if (kept) remember(this.keyOf(rater), JSON.stringify({ key: kept.key }));
  }

  private keptOrder(rater: string): (Partial<SiteOrder> & Pick<SiteOrder, 'key'>) | undefined {
    const text = recall(this.keyOf(rater));
    return text === undefined ? undefined : JSON.parse(text);
  }

  private keyOf(rater: string): string {
    return `order:${this.scope}:${rater.toLowerCase()}`;
  }
}
