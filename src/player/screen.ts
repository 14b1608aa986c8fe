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

/** Adds the fields and a button. Pressing it while `missing` gives anything shows that instead. */
export function untilNext(label: string, missing = (): string[] => [], ...fields: Node[]): Promise<HTMLFormElement> {
  const message = element('p', { className: 'missing', role: 'alert' });
  const form = element(
    'form',
    {},
    ...fields,
    element('div', { className: 'next' }, message, element('button', { className: 'primary' }, label)),
  );
  byId('page').append(form);
  form.oninput = () => message.replaceChildren();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      message.textContent = missing().join(' ');
      if (!message.textContent) resolve(form);
    };
  });
}

/** Runs `attempt` until it succeeds, with a button to try again after each failure. */
export async function untilLoaded<Result>(
  attempt: () => Promise<Result>,
  texts: { loading: string; retry: string; failed(error: unknown): string },
): Promise<Result> {
  const status = element('div', { className: 'status', role: 'status' });
  byId('page').append(status);
  for (;;) {
    status.replaceChildren(texts.loading);
    try {
      const result = await attempt();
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
