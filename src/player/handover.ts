// A browser that passes from one listener to the next, and a test that passes from one tab to another.
import type { AnonymousIds } from './anonymous.ts';
import type { EarlierSitting } from './backend.ts';
import { button, element, filled, pause } from './dom.ts';
import type { Session, TestInfo } from './messages.ts';
import type { Notes } from './notebook.ts';
import { isFinished, progressOf } from './progress.ts';
import { showWords, untilNext } from './screen.ts';
import type { Sitting } from './sitting.ts';

/** How long the last listener's answers get to be sent, and then to be downloaded. */
const HANDOVER_MS = 1500;

/** Loads the page afresh for a new listener. Nobody will come back for the last one's answers, so those that cannot be sent are downloaded. */
export async function handOver({ outbox }: Sitting, ids: AnonymousIds): Promise<void> {
  outbox.send();
  if (outbox.isAtRisk) await pause(HANDOVER_MS);
  if (outbox.isAtRisk) {
    outbox.download({ isLast: true });
    await pause(HANDOVER_MS);
  }
  ids.forget();
  location.reload();
}

/** Leaving an unfinished test has to be confirmed. */
export function mayLeave({ texts }: TestInfo, session: Session, notes: Notes | undefined): boolean {
  return isFinished(session, notes) || confirm(texts.confirmNewListener);
}

/** Asks whether the visitor is the last listener in this browser. */
export async function isSameListener({ test, session, notebook: { notes } }: Sitting): Promise<boolean> {
  const { texts } = test;
  do {
    showWords(
      texts.who,
      filled(texts.lastListener, { id: session.rater, ...progressOf(session, notes, test.language) }),
    );
    if (await untilNext({ label: texts.resume, other: texts.newListener, isEven: true })) return true;
  } while (!mayLeave(test, session, notes));
  return false;
}

/** Asks whether answers that an earlier release left were given in this test, and shows what its trials say. */
export async function isSameTest({ texts, language }: TestInfo, { pages, notes }: EarlierSitting): Promise<boolean> {
  const progress = progressOf({ pages, savedPositions: [] }, notes, language);
  const example = element('blockquote', {
    className: 'text',
    innerHTML: pages.find(({ isTraining }) => !isTraining)?.content,
  });
  showWords(texts.whichTest, filled(texts.earlierAnswers, progress), example);
  return (await untilNext({ label: texts.sameTest, other: texts.otherTest, isEven: true })) !== undefined;
}

/** For a tab whose test has been opened in another. Loading it again takes the test back, as far as it has got there. */
export function coverTab({ texts }: TestInfo): void {
  // This is the key that stops any sound.
  document.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape' }));
  document.onkeydown = null;
  for (const part of Array.from(document.querySelectorAll<HTMLElement>('main, footer > *'))) part.hidden = true;
  const takeBack = button(texts.continueHere, () => location.reload(), 'primary');
  document
    .querySelector('main')
    ?.after(element('main', { className: 'cover' }, element('h1', {}, texts.otherTab), takeBack));
  takeBack.focus();
}
