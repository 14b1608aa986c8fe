// The sliders and play buttons of a trial. In the deck, 0 is the open reference and signal i is i + 1.
import type { Texts } from '../config/serve.ts';
import type { Deck } from './deck.ts';
import { button, element, filled } from './dom.ts';
import { letterOf } from './guards.ts';
import type { SignalResult } from './messages.ts';

/** From the top down. */
const BANDS = ['excellent', 'good', 'fair', 'poor', 'bad'] as const;

function playButton(deck: Deck, index: number, label: string, texts: Texts): HTMLButtonElement {
  const play = button(label, () => deck.toggle(index), 'play');
  play.setAttribute('aria-label', filled(texts.playSignal, { name: label }));
  return play;
}

function channelOf(deck: Deck, signal: SignalResult, index: number, texts: Texts, onRate: () => void) {
  const name = letterOf(index);
  const play = playButton(deck, index + 1, name, texts);
  const slider = element('input', {
    type: 'range',
    'aria-label': filled(texts.score, { name }),
    'aria-orientation': 'vertical',
  });
  const value = element('span', { className: 'value', 'aria-hidden': 'true' });
  const show = (): void => {
    const { score } = signal;
    slider.value = String(score ?? 50);
    slider.classList.toggle('unset', score === null);
    const band = BANDS[Math.max(0, 4 - Math.floor((score ?? 0) / 20))];
    slider.setAttribute('aria-valuetext', score === null ? texts.unrated : `${score}, ${texts[band]}`);
    value.textContent = String(score ?? '–');
  };
  // A click on the very middle changes no value, and is a rating all the same.
  slider.oninput = slider.onclick = () => {
    signal.score = slider.valueAsNumber;
    show();
    onRate();
  };
  show();
  return { play, slider, node: element('div', { className: 'channel' }, play, slider, value) };
}

export function board(
  deck: Deck,
  signals: SignalResult[],
  texts: Texts,
  onChange: () => void,
): { node: HTMLElement; onKey(event: KeyboardEvent): void } {
  const reference = playButton(deck, 0, texts.reference, texts);
  const channels = signals.map((signal, i) => channelOf(deck, signal, i, texts, onChange));
  const buttons = [reference, ...channels.map(({ play }) => play)];
  const refresh = (): void => {
    for (const [i, play] of buttons.entries()) play.setAttribute('aria-pressed', String(deck.playing === i));
    for (const [i, { play, slider, node }] of channels.entries()) {
      const isPlaying = deck.playing === i + 1;
      // A disabled element would swallow the keyboard's focus.
      if (!isPlaying && document.activeElement === slider) play.focus();
      slider.disabled = !isPlaying;
      node.classList.toggle('playing', isPlaying);
    }
  };
  deck.onChange = () => {
    refresh();
    onChange();
  };
  refresh();

  const scale = element('div', { className: 'scale' }, ...BANDS.map((band) => element('span', {}, texts[band])));
  return {
    node: element(
      'div',
      { className: 'board' },
      element('div', { className: 'legend' }, reference, scale),
      ...channels.map(({ node }) => node),
    ),
    onKey({ key, ctrlKey, altKey, metaKey }) {
      if (ctrlKey || altKey || metaKey) return;
      const index = signals.findIndex((_, i) => letterOf(i) === key.toUpperCase());
      if (key === 'Escape') deck.select(undefined);
      if (key.toUpperCase() === 'R') deck.select(0);
      if (index < 0) return;
      deck.select(index + 1);
      channels[index].slider.focus();
    },
  };
}
