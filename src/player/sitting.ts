// One listener's time at the test, and what its pages share.
import type { Backend } from './backend.ts';
import { type Deck, NoSound } from './deck.ts';
import { byId, element } from './dom.ts';
import type { Loader } from './loader.ts';
import type { Session, TestInfo } from './messages.ts';
import type { Notebook } from './notebook.ts';
import type { Outbox } from './outbox.ts';
import { untilLoaded } from './screen.ts';

export interface Sitting {
  backend: Backend;
  test: TestInfo;
  session: Session;
  notebook: Notebook;
  loader: Loader;
  outbox: Outbox;
}

/** Shows the progress of loading a deck, and says so if its audio does not come or cannot be played. */
export async function untilPlayable(
  { test: { texts } }: Sitting,
  load: (onProgress: (share: number) => void) => Promise<Deck>,
): Promise<Deck> {
  const failed = (error: unknown): string => (error instanceof NoSound ? texts.noSound : texts.loadFailed);
  const deck = await untilLoaded(load, { ...texts, failed });
  byId('sound').replaceChildren();
  deck.onSound = (isHeard) => byId('sound').replaceChildren(...(isHeard ? [] : [element('p', {}, texts.noSound)]));
  return deck;
}
