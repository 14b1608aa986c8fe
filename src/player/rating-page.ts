// A trial or a training page: its text, the waveform, the board, and the way on.
import type { Texts } from '../study/languages/en.ts';
import { foldBanners } from './banners.ts';
import { board } from './board.ts';
import { Deck } from './deck.ts';
import { byId, element } from './dom.ts';
import { foldAway } from './fold.ts';
import { letterOf, missingIn } from './guards.ts';
import type { PageResult, RatingPage, TestInfo } from './messages.ts';
import { settlePictures } from './pictures.ts';
import { showPage, untilNext } from './screen.ts';
import { type Sitting, untilPlayable } from './sitting.ts';
import { waveform } from './waveform.ts';

const LONGEST_COMMENT = 10_000;

/** Gives the window over to the board. Returns a controller whose abort gives it back. */
function enterRatingLayout(texts: Texts): AbortController {
  const layout = new AbortController();
  document.body.classList.add('rating');
  layout.signal.addEventListener('abort', () => document.body.classList.remove('rating'));
  foldBanners(texts, layout.signal);
  return layout;
}

/** The full hint offers a jump, a loop, and the key R for the reference. It is given only where all of these work. */
function hintFor({ controls, signalCount }: RatingPage, texts: Texts): string {
  const isKeyFree = letterOf(signalCount - 1) < 'R';
  const offersAll = controls.looping && !controls.restartOnSwitch && controls.openReference && isKeyFree;
  return offersAll ? texts.hint : texts.hintSliders;
}

/** The waveform, and beside it a button that unfolds the loop's controls and the hints. */
function toolsFor(deck: Deck, page: RatingPage, { texts, guards }: TestInfo, signal: AbortSignal): HTMLElement {
  const { view, loopControls } = waveform(deck, page.controls, texts);
  const toggle = element(
    'button',
    { type: 'button', className: 'unfold' },
    loopControls ? texts.loopAndHelp : texts.help,
  );
  const panel = element(
    'div',
    { className: 'panel' },
    loopControls,
    element('p', { className: 'hint' }, hintFor(page, texts)),
    (guards.requireListening || guards.requireRating) && element('p', { className: 'hint' }, texts.hintMarks),
  );
  const area = element('div', { className: 'tools' }, view, toggle, panel);
  foldAway({ toggle, area, signal });
  return area;
}

/** Keeps the result in the notebook, or a draft if the listener goes back. Returns the step that they take. */
export async function ratingPage(sitting: Sitting, position: number, canGoBack: boolean): Promise<1 | -1> {
  const { test, session, loader, notebook } = sitting;
  const { texts, guards } = test;
  const page = session.pages[position];
  const { drafts, results, volume, consented } = notebook.notes;
  const blank = { signals: page.tracks.map(() => ({ score: null, plays: 0, listenMs: 0 })), timeMs: 0, consented };
  const before: PageResult = drafts[position] ?? results[position] ?? blank;
  const signals = before.signals.map((signal) => ({ ...signal }));
  const layout = enterRatingLayout(texts);
  showPage(page);
  const deck = await untilPlayable(sitting, async (onProgress) => {
    const audio = await loader.load(session.pages, position, onProgress);
    await settlePictures(byId('page'));
    return new Deck(audio, volume, page.controls, [{ plays: 0, listenMs: 0 }, ...signals]);
  });
  const field = element('textarea', { rows: 2, maxLength: LONGEST_COMMENT, value: before.comment ?? '' });
  const began = performance.now() - before.timeMs;
  const current = (): PageResult => {
    deck.tally();
    return { signals, timeMs: Math.round(performance.now() - began), consented, comment: field.value || undefined };
  };
  const keepDraft = (): void => notebook.keepDraft(position, current());
  const { node, onKey } = board({ deck, page, guards, texts, onChange: keepDraft }, signals);
  field.oninput = keepDraft;
  document.onkeydown = (event) => (event.target === field ? undefined : onKey(event));
  window.onpagehide = keepDraft;
  const form = await untilNext(
    {
      label: texts.next,
      other: canGoBack && texts.back,
      missing: () => missingIn(current().signals, page, guards, texts),
    },
    toolsFor(deck, page, test, layout.signal),
    node,
    ...(page.controls.comments ? [element('label', { className: 'question comment' }, texts.comment, field)] : []),
  );
  document.onkeydown = window.onpagehide = null;
  const closed = deck.close();
  if (form) notebook.keepResult(position, current());
  else keepDraft();
  sitting.outbox.send();
  await closed;
  layout.abort();
  return form ? 1 : -1;
}
