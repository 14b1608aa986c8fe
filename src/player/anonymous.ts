// What a browser remembers of a listener whose address names no id.
import type { TestInfo } from './messages.ts';
import { recall, remember, scopeOf } from './storage.ts';

const IN_ADDRESS = /^#listener=([0-9a-f]{16})$/;
/** Stored once the last listener has made way, so that the id from an earlier release is not taken up again. */
const NOBODY = '';

const idInAddress = (): string | undefined => IN_ADDRESS.exec(location.hash)?.[1];

function isReload(): boolean {
  const [entry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return entry?.type === 'reload';
}

export class AnonymousIds {
  private readonly key: string;
  /** Earlier releases kept the id under a key that tests with the same audio share. */
  private readonly earlierKey: string;

  constructor(test: TestInfo, isPilot: boolean) {
    const prefix = isPilot ? 'pilot:' : '';
    this.key = `listener:${prefix}${scopeOf(test)}`;
    this.earlierKey = prefix + test.key;
  }

  /** The listener who was using this very tab until it was reloaded. Any other way here may be another person's. */
  ofThisTab(): string | undefined {
    return isReload() ? (history.state?.rater ?? idInAddress()) : undefined;
  }

  /** The last listener in this browser. */
  last(): string | undefined {
    return this.fromEarlierRelease() ?? (recall(this.key) || undefined);
  }

  /** The last listener, unless this release has already dealt with them. */
  fromEarlierRelease(): string | undefined {
    return idInAddress() ?? (recall(this.key) === undefined ? recall(this.earlierKey) : undefined);
  }

  /** Where storage is blocked the address holds the id, so that a reload does not make one person two. */
  keep(rater: string): void {
    const fragment = remember(this.key, rater) ? '' : `#listener=${rater}`;
    history.replaceState({ rater }, '', location.pathname + location.search + fragment);
  }

  forget(): void {
    remember(this.key, NOBODY);
    history.replaceState(null, '', location.pathname + location.search);
  }

  /** The anonymous id under which a named visitor has chosen to finish a test that they had begun. */
  claimedBy(name: string): string | undefined {
    return recall(`${this.key}:${name.toLowerCase()}`);
  }

  claim(name: string, rater: string): void {
    remember(`${this.key}:${name.toLowerCase()}`, rater);
    remember(this.key, NOBODY);
  }
}
