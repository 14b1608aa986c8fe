// How far a listener has got.
import type { Session } from './messages.ts';
import type { Notes } from './notebook.ts';

type Saved = Pick<Session, 'pages' | 'savedPositions' | 'completion' | 'startedAt'>;

const UNITS: [unit: Intl.RelativeTimeFormatUnit, seconds: number][] = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

/** Whether the page is still to be rated. */
export function isOpen(session: Saved, notes: Notes | undefined, position: number): boolean {
  return !notes?.isOver && !session.savedPositions.includes(position) && !notes?.results[position];
}

export function isFinished(session: Saved, notes: Notes | undefined): boolean {
  return Boolean(session.completion ?? notes?.finish ?? notes?.isOver);
}

/** Such as "10 minutes ago". */
function timeSince(time: string, language: string): string {
  const seconds = Math.max(1, (Date.now() - Date.parse(time)) / 1000);
  const [unit, length] = UNITS.find(([, unitLength]) => seconds >= unitLength) ?? ['second', 1];
  return new Intl.RelativeTimeFormat(language.split('-')[0]).format(-Math.floor(seconds / length), unit);
}

/** The blanks in a text such as "started {when}, {done} of {count} trials done". */
export function progressOf(
  session: Saved,
  notes: Notes | undefined,
  language: string,
): { when: string; done: number; count: number } {
  const trials = [...session.pages.keys()].filter((position) => !session.pages[position].isTraining);
  return {
    when: timeSince(session.startedAt ?? notes?.startedAt ?? new Date().toISOString(), language),
    done: trials.filter((position) => !isOpen(session, notes, position)).length,
    count: trials.length,
  };
}
