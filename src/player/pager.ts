// Where the signals do not all fit, two buttons say how many lie to either side, and scroll there.
import type { Texts } from '../study/languages/en.ts';
import { button, element, filled } from './dom.ts';

/** A column of which more than this many pixels are cut off is out of view. */
const MOST_CUT_OFF = 4;

export function pager(strip: HTMLElement, columns: HTMLElement[], texts: Texts): HTMLElement {
  const turnPage = (direction: 1 | -1): void => {
    const { width } = columns[0].getBoundingClientRect();
    const columnsInView = Math.max(1, Math.floor(strip.clientWidth / width));
    strip.scrollBy(direction * columnsInView * width, 0);
  };
  const earlier = button('', () => turnPage(-1), 'earlier');
  const later = button('', () => turnPage(1), 'later');
  // The keyboard scrolls by moving the focus, which it would lose on a button that vanishes.
  earlier.tabIndex = later.tabIndex = -1;
  const node = element('div', { className: 'pager', hidden: true }, earlier, later);

  const showCount = (side: HTMLElement, count: number): void => {
    side.hidden = count === 0;
    side.textContent = filled(texts.moreSignals, { count });
  };
  const refresh = (): void => {
    const view = strip.getBoundingClientRect();
    const boxes = columns.map((column) => column.getBoundingClientRect());
    showCount(earlier, boxes.filter(({ left }) => left < view.left - MOST_CUT_OFF).length);
    showCount(later, boxes.filter(({ right }) => right > view.right + MOST_CUT_OFF).length);
    node.hidden = strip.scrollWidth <= strip.clientWidth;
  };
  strip.onscroll = refresh;
  new ResizeObserver(refresh).observe(strip);
  return node;
}
