// The sliders and play buttons of a trial. In the deck, 0 is the open reference and signal i is i + 1.

import type { Texts } from '../study/languages/en.ts';
import type { Mark } from '../study/scale.ts';
import type { Deck } from './deck.ts';
import { button, eachFrame, element, filled } from './dom.ts';
import { letterOf, needsOf } from './guards.ts';
import type { Guards, RatingPage, ShownScale, SignalResult } from './messages.ts';
import { pager } from './pager.ts';
import { slider } from './slider.ts';

export interface BoardSetting {
  deck: Deck;
  page: RatingPage;
  guards: Guards;
  texts: Texts;
  onChange(): void;
}

function playButton(deck: Deck, index: number, label: string, texts: Texts): HTMLButtonElement {
  const play = button(label, () => deck.toggle(index), 'play');
  play.setAttribute('aria-label', filled(texts.playSignal, { name: label }));
  return play;
}

/** The word nearest to a score; on the line between two bands, the upper. */
function wordFor({ min, max, marks }: ShownScale, score: number): string | undefined {
  const distanceTo = ({ at }: Mark): number => Math.abs(at - (score - min) / (max - min) - 1e-9);
  return [...marks].sort((a, b) => distanceTo(a) - distanceTo(b))[0]?.label;
}

/** What a screen reader says for a score, such as "70, Good". */
function spokenScore(score: number | null, scale: ShownScale, texts: Texts): string {
  if (score === null) return texts.unrated;
  const word = wordFor(scale, score);
  return word === undefined ? String(score) : `${score}, ${word}`;
}

/** The marks are evenly spaced, so their words share the scale's height as rows. A long one then pushes the others aside. */
function wordsOf(marks: Mark[]): HTMLElement {
  const rows = marks.map(({ label }) => element('div', {}, element('span', {}, label)));
  const words = element('div', { className: 'words' }, ...rows);
  words.classList.toggle('end-to-end', marks[0]?.at === 0);
  return words;
}

function legendOf({ min, max, marks, ticks }: ShownScale): HTMLElement {
  const numbers = ticks.map((tick) => {
    const number = element('span', {}, String(tick));
    number.style.top = `${(100 * (max - tick)) / (max - min)}%`;
    return number;
  });
  return element('div', { className: 'scale' }, wordsOf(marks), element('div', { className: 'ticks' }, ...numbers));
}

function channelOf(
  { deck, page, guards, texts, onChange }: BoardSetting,
  signal: SignalResult,
  index: number,
  tell: (hint: string) => void,
) {
  const { scale, names } = page;
  const name = letterOf(index);
  const play = playButton(deck, index + 1, name, texts);
  const value = element('span', { className: 'value', 'aria-hidden': 'true' });
  const unheard = element('span', { className: 'unheard', id: `unheard-${name}`, title: texts.unheard });
  play.append(unheard);
  play.setAttribute('aria-describedby', unheard.id);
  const showScore = (): void => {
    const isDue = needsOf(signal, page, guards).rating;
    value.classList.toggle('due', isDue);
    value.textContent = isDue ? '?' : String(signal.score ?? '–');
  };
  const showHearing = (): void => {
    if (needsOf(signal, page, guards).listening) return;
    unheard.remove();
    play.removeAttribute('aria-describedby');
  };
  showScore();
  showHearing();
  const scoreSlider = slider({
    label: filled(texts.score, { name }),
    scale,
    score: signal.score,
    wordsFor: (score) => spokenScore(score, scale, texts),
    onRate(score) {
      signal.score = score;
      showScore();
      // As a field would, so that the form drops its complaint.
      value.dispatchEvent(new Event('input', { bubbles: true }));
      tell('');
      onChange();
    },
    onIdle: () => tell(filled(texts.idleSlider, { name })),
  });
  const shownName = names && element('span', { className: 'name' }, names[index]);
  const node = element('div', { className: 'channel' }, play, scoreSlider.node, value, shownName);
  return { play, slider: scoreSlider, node, showHearing };
}

export function board(
  setting: BoardSetting,
  signals: SignalResult[],
): { node: HTMLElement; onKey(event: KeyboardEvent): void } {
  const { deck, page, texts, onChange } = setting;
  const reference = playButton(deck, 0, texts.reference, texts);
  const stop = button(texts.stop, () => deck.select(undefined), 'stop');
  const nudge = element('p', { className: 'nudge', role: 'status' });
  const tell = (hint: string): void => {
    nudge.textContent = hint;
  };
  const channels = signals.map((signal, i) => channelOf(setting, signal, i, tell));
  const buttons = [reference, ...channels.map(({ play }) => play)];
  const refresh = (): void => {
    tell('');
    for (const [i, play] of buttons.entries()) play.setAttribute('aria-pressed', String(deck.playing === i));
    for (const [i, { play, slider: scoreSlider, node }] of channels.entries()) {
      const isCurrent = deck.current === i + 1;
      // An idle slider would swallow the keyboard's focus.
      if (!isCurrent && document.activeElement === scoreSlider.node) play.focus({ preventScroll: true });
      scoreSlider.setLive(isCurrent);
      node.classList.toggle('playing', isCurrent);
    }
  };
  deck.onChange = () => {
    refresh();
    onChange();
  };
  refresh();

  const { openReference } = page.controls;
  const legend = element('div', { className: 'legend' }, stop, openReference && reference, legendOf(page.scale));
  const columns = channels.map((channel) => channel.node);
  const strip = element('div', { className: 'channels' }, ...columns);
  const node = element('div', { className: 'board' }, legend, strip, pager(strip, columns, texts), nudge);
  eachFrame(node, () => {
    deck.tally();
    for (const channel of channels) channel.showHearing();
  });
  node.style.setProperty('--parts', String(page.scale.ticks.length - 1));
  return {
    node,
    onKey({ key, ctrlKey, altKey, metaKey }) {
      if (ctrlKey || altKey || metaKey) return;
      const index = signals.findIndex((_, i) => letterOf(i) === key.toUpperCase());
      if (key === 'Escape') deck.select(undefined);
      if (key.toUpperCase() === 'R' && openReference && index < 0) deck.select(0);
      if (index < 0) return;
      deck.select(index + 1);
      channels[index].slider.node.focus();
    },
  };
}
