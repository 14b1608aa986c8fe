// An upright slider. Engines disagree on how a range input turned upright follows the pointer, so this is none.
import { element } from './dom.ts';
import { followDrag } from './drag.ts';
import type { ShownScale } from './messages.ts';

/** A press this many pixels from the thumb's edge still grabs it, since a finger hides what it aims at. */
const REACH = { touch: 14, mouse: 2 };

export interface SliderOptions {
  label: string;
  scale: ShownScale;
  score: number | null;
  wordsFor(score: number | null): string;
  onRate(score: number | null): void;
  /** The listener tried to move it while it was not live. */
  onIdle(): void;
}

export interface Slider {
  node: HTMLElement;
  setLive(isLive: boolean): void;
}

export function slider({ label, scale, wordsFor, onRate, onIdle, ...initial }: SliderOptions): Slider {
  const { min, max, step } = scale;
  const thumb = element('div', { className: 'thumb' });
  const track = element('div', { className: 'track' }, thumb);
  const range = { 'aria-valuemin': String(min), 'aria-valuemax': String(max), 'aria-orientation': 'vertical' };
  const node = element('div', { className: 'slider', role: 'slider', 'aria-label': label, ...range }, track);
  const snapped = (value: number): number =>
    Number((min + step * Math.round((Math.max(min, Math.min(max, value)) - min) / step)).toFixed(9));
  const middle = snapped((min + max) / 2);
  let { score } = initial;
  let isLive = false;
  let drag: AbortController | undefined;

  const show = (): void => {
    node.classList.toggle('unset', score === null);
    node.setAttribute('aria-valuenow', String(score ?? middle));
    node.setAttribute('aria-valuetext', wordsFor(score));
    thumb.style.top = `${(100 * (max - (score ?? middle))) / (max - min)}%`;
  };
  const set = (value: number | null): void => {
    if (!isLive || value === score) return;
    score = value;
    show();
    onRate(score);
  };
  const isOnThumb = ({ clientY, pointerType }: PointerEvent): boolean => {
    const { top, bottom } = thumb.getBoundingClientRect();
    const reach = pointerType === 'touch' ? REACH.touch : REACH.mouse;
    return clientY >= top - reach && clientY <= bottom + reach;
  };
  const scoreSpanOf = (pixels: number): number => ((max - min) * pixels) / track.getBoundingClientRect().height;

  node.onpointerdown = (down) => {
    const isHeld = drag !== undefined && !drag.signal.aborted;
    if (!isLive || isHeld || down.button !== 0) return;
    const before = score;
    const pressed = min + scoreSpanOf(track.getBoundingClientRect().bottom - down.clientY);
    // It may run past the scale's ends, so that the thumb waits there for the pointer to come back.
    let unsnapped = before !== null && isOnThumb(down) ? before : pressed;
    drag = followDrag(node, down, {
      onRise(pixels) {
        unsnapped += scoreSpanOf(pixels);
        set(snapped(unsnapped));
      },
      onCancel: () => set(before),
    });
    set(snapped(unsnapped));
  };
  node.onclick = () => (isLive ? undefined : onIdle());
  node.onkeydown = (event) => {
    // These are the browser's, as for going back or to another tab.
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const from = score ?? middle;
    const leap = Math.max(step, (max - min) / 10);
    const target = {
      ...{ ArrowUp: from + step, ArrowRight: from + step, ArrowDown: from - step, ArrowLeft: from - step },
      ...{ PageUp: from + leap, PageDown: from - leap, Home: min, End: max },
    }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    set(snapped(target));
  };
  show();

  return {
    node,
    setLive(value) {
      isLive = value;
      if (!isLive) drag?.abort();
      node.setAttribute('aria-disabled', String(!isLive));
      if (isLive) node.tabIndex = 0;
      else node.removeAttribute('tabindex');
    },
  };
}
