// One page at a time in the main area. Each function settles when the listener is done with its part.
import { button, byId, element } from './dom.ts';
import type { PageText } from './messages.ts';

/** The page's own text is the experimenter's HTML. Focus goes to the heading, so a screen reader starts there. */
export function showPage({ name, content }: PageText, ...parts: (Node | false)[]): void {
  const heading = element('h1', { innerHTML: name, tabIndex: -1 });
  byId('page').replaceChildren(
    heading,
    element('div', { className: 'text', innerHTML: content }),
    ...parts.filter((part) => part !== false),
  );
  heading.focus();
  scrollTo(0, 0);
}

/** A page whose heading and text are the player's own words. */
export function showWords(heading: string, text: string, ...parts: (Node | false)[]): void {
  const htmlOf = (words: string): string => element('p', {}, words).innerHTML;
  showPage({ name: htmlOf(heading), content: `<p>${htmlOf(text)}</p>` }, ...parts);
}

/** A message is noticed if this many pixels of it show, which is about a line. */
const NOTICED_HEIGHT = 16;

/** Scrolls only if the message would go unnoticed below the window's edge, since that moves the board too. */
function bringIntoView(message: HTMLElement): void {
  if (message.getBoundingClientRect().top + NOTICED_HEIGHT > innerHeight) message.scrollIntoView({ block: 'nearest' });
}

export interface Choice {
  label: string;
  /** While this gives anything, pressing the button shows that instead. */
  missing?(): string[];
  /** The label of a second way out, which needs nothing. */
  other?: string | false;
  /** Neither button stands out, so that nobody presses one from habit. */
  isEven?: boolean;
}

/** Adds the fields and the buttons. Gives the form, or undefined for the other way out. */
export function untilNext(
  { label, missing, other, isEven }: Choice,
  ...fields: Node[]
): Promise<HTMLFormElement | undefined> {
  return new Promise((resolve) => {
    const message = element('p', { className: 'missing', role: 'alert' });
    const buttons = [
      other && button(other, () => leave()),
      element('button', { className: isEven ? '' : 'primary' }, label),
    ];
    const form = element('form', {}, ...fields, element('div', { className: 'next' }, message, ...buttons));
    // The page stays up while its sound fades, and must take nothing more.
    const leave = (result?: HTMLFormElement): void => {
      form.hidden = true;
      resolve(result);
    };
    byId('page').append(form);
    // A message keeps the room that it took. A page that got shorter would scroll back under the listener's hand.
    const say = (words: string): void => {
      if (message.textContent) message.style.minHeight = `${message.getBoundingClientRect().height}px`;
      message.textContent = words;
    };
    form.oninput = () => say('');
    form.onkeydown = (event) => {
      if (event.key === 'Enter' && (event.target as HTMLInputElement).type === 'range') event.preventDefault();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      say(missing?.().join(' ') ?? '');
      if (message.textContent) bringIntoView(message);
      else leave(form);
    };
  });
}

/** Runs `attempt` until it succeeds, with a button to try again after each failure. */
export async function untilLoaded<Result>(
  attempt: (onProgress: (share: number) => void) => Promise<Result>,
  texts: { loading: string; retry: string; failed(error: unknown): string },
): Promise<Result> {
  const status = element('div', { className: 'status', role: 'status' });
  byId('page').append(status);
  for (;;) {
    const bar = element('progress', { 'aria-label': texts.loading });
    status.replaceChildren(texts.loading, bar);
    try {
      const result = await attempt((share) => {
        bar.value = share;
      });
      status.remove();
      return result;
    } catch (error) {
      await new Promise<void>((retry) =>
        status.replaceChildren(
          element('p', {}, texts.failed(error)),
          button(texts.retry, () => retry()),
        ),
      );
    }
  }
}
