// A browser that passes from one listener to the next, and a test that passes from one tab to another.
import type { AnonymousIds } from './anonymous.ts';
import { button, element, filled, pause } from './dom.ts';
import type { TestInfo } from './messages.ts';
import { showWords, untilNext } from './screen.ts';
import type { Sitting } from './sitting.ts';

/** How long the last listener's answers get to be sent, and then to be downloaded. */
const HANDOVER_MS = 1500;
const UNITS: [unit: Intl.RelativeTimeFormatUnit, seconds: number][] = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

/** Whether the page is still to be rated. */
export function isOpen({ session, notebook: { notes } }: Sitting, position: number): boolean {
  return !notes.isOver && !session.savedPositions.includes(position) && !notes.results[position];
}

export const isFinished = ({ session, notebook }: Sitting): boolean =>
  Boolean(session.completion ?? notebook.notes.finish ?? notebook.notes.isOver);

/** Such as "10 minutes ago". */
function timeSince(time: string, language: string): string {
  const seconds = Math.max(1, (Date.now() - Date.parse(time)) / 1000);
  const [unit, length] = UNITS.find(([, unitLength]) => seconds >= unitLength) ?? ['second', 1];
  return new Intl.RelativeTimeFormat(language.split('-')[0]).format(-Math.floor(seconds / length), unit);
}

/** Nobody will come back for the last listener's answers, so those that cannot be sent are downloaded. */
async function handOver({ outbox }: Sitting, ids: AnonymousIds): Promise<void> {
  outbox.send();
  if (outbox.isAtRisk) await pause(HANDOVER_MS);
  if (outbox.isAtRisk) {
    outbox.download();
    await pause(HANDOVER_MS);
  }
  ids.forget();
  location.reload();
}

/** Loads the page afresh for a new listener. Returns false if they think better of leaving a test unfinished. */
export function startAnew(sitting: Sitting, ids: AnonymousIds): boolean {
  if (!isFinished(sitting) && !confirm(sitting.test.texts.confirmNewListener)) return false;
  void handOver(sitting, ids);
  return true;
}

/** Asks whether the visitor is the last listener. If they are not, the page loads afresh. */
export async function isSameListener(sitting: Sitting, ids: AnonymousIds): Promise<boolean> {
  const { test, session, notebook } = sitting;
  const { texts } = test;
  const trials = [...session.pages.keys()].filter((position) => !session.pages[position].isTraining);
  const facts = {
    id: session.rater,
    when: timeSince(session.startedAt ?? notebook.notes.startedAt ?? new Date().toISOString(), test.language),
    done: isFinished(sitting) ? trials.length : trials.filter((position) => !isOpen(sitting, position)).length,
    count: trials.length,
  };
  do {
    showWords(texts.who, filled(texts.lastListener, facts));
    if (await untilNext({ label: texts.resume, other: texts.newListener, isEven: true })) return true;
  } while (!startAnew(sitting, ids));
  return false;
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
