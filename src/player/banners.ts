// On a rating page the banners share a strip of fixed height with the test's title, so that they neither shift the board
// nor cover it. The most urgent one shows, and a button unfolds whatever does not fit.
import type { Texts } from '../study/languages/en.ts';
import { byId, element } from './dom.ts';
import { foldAway } from './fold.ts';

const isCutOff = (node: Element): boolean => node.scrollHeight > node.clientHeight + 1;
/** A narrow strip has no room for a banner's button. */
const isLeftOut = (node: Element): boolean => node.clientHeight === 0;

/** Lasts until the signal is aborted. */
export function foldBanners(texts: Texts, signal: AbortSignal): void {
  const area = byId('banners');
  const messages = byId('messages');
  const toggle = element('button', { type: 'button', className: 'unfold', 'aria-label': texts.wholeMessage });
  area.append(toggle);
  const fold = foldAway({ toggle, area, signal });

  const refresh = (): void => {
    if (messages.textContent?.trim() === '') fold.setOpen(false);
    if (fold.isOpen()) return;
    const parts = Array.from(messages.querySelectorAll('p, button'));
    toggle.hidden = !(isCutOff(messages) || parts.some(isCutOff) || parts.some(isLeftOut));
  };
  // The keyboard can reach a link or a button that is cut off.
  const openForKeyboard = ({ key }: KeyboardEvent): void => {
    if (key === 'Tab' && !toggle.hidden) fold.setOpen(true);
  };
  const changes = new MutationObserver(refresh);
  changes.observe(messages, { childList: true, subtree: true });
  addEventListener('resize', refresh, { signal });
  messages.addEventListener('keyup', openForKeyboard, { signal });
  signal.addEventListener('abort', () => {
    changes.disconnect();
    toggle.remove();
  });
  refresh();
}
