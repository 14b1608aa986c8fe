// What this browser remembers of a sitting, so that a reload or a closed tab loses nothing. One tab holds the notes at
// a time: the one that was opened last.
import type { Attempt } from '../study/headphones.ts';
import type { Finish, PageResult } from './messages.ts';
import { randomId, recall, remember } from './storage.ts';

export interface Notes {
  /** Tells what is rated in this browser from the same rater's pages in another. Earlier releases gave none. */
  sitting?: string;
  /** Changes whenever a tab takes the notes over. */
  tab?: string;
  hasReadInstructions: boolean;
  hasSetVolume: boolean;
  /** The position whose opening texts have been read. */
  introduced?: number;
  volume: number;
  consented: boolean;
  startedAt?: string;
  consentedAt?: string;
  finishedAt?: string;
  attempts: Attempt[];
  /** The attempt in hand. */
  checking?: Attempt;
  /** Finished pages by position, whether they have been saved or not. */
  results: Record<number, PageResult>;
  /** Pages in hand, by position. There are several after going back. */
  drafts: Record<number, PageResult | undefined>;
  finish?: Finish;
  /** The parcels that were confirmed, and by whom. Another receiver has none of them. */
  confirmed: string[];
  confirmedBy?: string;
  /** The parcels that were in the last download. */
  downloaded: string[];
  /** Everything was confirmed, and the answers were then erased here. */
  isOver?: boolean;
  /** They are from an earlier release, and only the listener's word says that they are of this test. */
  isTestUncertain?: boolean;
}

/** Fields that only earlier releases wrote. */
interface EarlierNotes {
  /** How many of the instructions, the consent (if it was asked) and the volume page were done. */
  introStep?: number;
  draft?: { position: number; result: PageResult };
}

const keyOf = (token: string): string => `session:${token}`;

const blankNotes = (): Notes => ({
  hasReadInstructions: false,
  hasSetVolume: false,
  volume: 0.7,
  consented: false,
  attempts: [],
  results: {},
  drafts: {},
  confirmed: [],
  downloaded: [],
});

function upgraded({ introStep, draft, ...stored }: Partial<Notes> & EarlierNotes): Notes {
  const notes = { ...blankNotes(), ...stored };
  if (introStep !== undefined) {
    notes.hasReadInstructions ||= introStep >= 1;
    notes.hasSetVolume ||= introStep >= (notes.consented ? 3 : 2);
  }
  if (draft) notes.drafts = { [draft.position]: draft.result };
  return notes;
}

/** A session's notes, if this browser has any. Looking does not take them over. */
export function storedNotes(token: string): Notes | undefined {
  const text = recall(keyOf(token));
  return text === undefined ? undefined : upgraded(JSON.parse(text));
}

/** For notes that no tab has open. Without any, it forgets them. Returns whether the browser allowed it. */
export function storeNotes(token: string, notes: Notes | undefined): boolean {
  return remember(keyOf(token), notes && JSON.stringify(notes));
}

export class Notebook {
  readonly notes: Notes;
  isDurable = true;
  /** Once another tab has taken over, this one writes and sends nothing more. */
  isDisplaced = false;
  onDisplaced = (): void => {};
  /** Told of each change that the browser did not store, as its storage is blocked or full. */
  onNotStored = (): void => {};
  private readonly key: string;
  /** What the storage held when this tab last read or wrote it. */
  private lastStored: string | undefined;

  /** Notes belong to one session. After the experimenter has set ratings aside, the same rater gets a new one. */
  constructor(token: string) {
    this.key = keyOf(token);
    this.lastStored = recall(this.key);
    this.notes = storedNotes(token) ?? { ...blankNotes(), sitting: randomId() };
    this.write({ tab: randomId(), startedAt: this.notes.startedAt ?? new Date().toISOString() });
    // A page that comes back from the browser's history has missed the events in between.
    for (const event of ['storage', 'pageshow']) addEventListener(event, () => this.lookForOtherTab());
  }

  write(change: Partial<Notes>): void {
    this.lookForOtherTab();
    if (this.isDisplaced) return;
    const text = JSON.stringify(Object.assign(this.notes, change));
    this.isDurable = remember(this.key, text);
    if (this.isDurable) this.lastStored = text;
    else this.onNotStored();
  }

  keepDraft(position: number, draft?: PageResult): void {
    this.write({ drafts: { ...this.notes.drafts, [position]: draft } });
  }

  /** A page that was finished before becomes a new revision, if its scores or its comment changed. */
  keepResult(position: number, result: PageResult): void {
    const before: PageResult | undefined = this.notes.results[position];
    const contentOf = ({ signals, comment }: PageResult): string =>
      JSON.stringify([signals.map(({ score }) => score), comment]);
    let kept = before ?? { ...result, sitting: this.notes.sitting, ratedAt: new Date().toISOString() };
    if (before && contentOf(before) !== contentOf(result))
      kept = { ...result, sitting: before.sitting, ratedAt: before.ratedAt, revision: (before.revision ?? 0) + 1 };
    this.write({
      results: { ...this.notes.results, [position]: kept },
      drafts: { ...this.notes.drafts, [position]: undefined },
    });
  }

  /** For when everything is confirmed: the next person at this computer must not find the answers. */
  erase(): void {
    const gone = { checking: undefined, finish: undefined, introduced: undefined, consentedAt: undefined };
    this.write({ ...blankNotes(), ...gone, isOver: true });
  }

  private lookForOtherTab(): void {
    const stored = recall(this.key);
    if (this.isDisplaced || stored === undefined || stored === this.lastStored) return;
    this.isDisplaced = true;
    this.onDisplaced();
  }
}
