// The pages of a test. Each settles when the listener has finished it.
import type { Texts } from '../study/languages/en.ts';
import { Deck } from './deck.ts';
import { button, element } from './dom.ts';
import type { PageText, TestInfo } from './messages.ts';
import { answersIn, questionField } from './questions.ts';
import { showPage, untilNext } from './screen.ts';
import { type Sitting, untilPlayable } from './sitting.ts';

export async function textPage({ texts }: TestInfo, page: PageText): Promise<void> {
  showPage(page);
  await untilNext({ label: texts.next });
}

/** Whether consent was given. */
export async function consentPage({ texts }: TestInfo, page: PageText): Promise<boolean> {
  const box = element('input', { type: 'checkbox' });
  showPage(page);
  const choice = { label: texts.next, other: texts.decline, missing: () => (box.checked ? [] : [texts.needConsent]) };
  return (await untilNext(choice, element('label', { className: 'consent' }, box, texts.consent))) !== undefined;
}

/** For a deck of which only the first signal is played. */
export function playOrStop(deck: Deck, texts: Texts): HTMLButtonElement {
  const play = button(texts.play, () => deck.toggle(0), 'play');
  deck.onChange = () => {
    play.replaceChildren(deck.playing === 0 ? texts.stop : texts.play);
    play.className = deck.playing === 0 ? 'stop' : 'play';
  };
  document.onkeydown = ({ key }) => {
    if (key === 'Escape') deck.select(undefined);
  };
  return play;
}

/** It plays the audio of the page at `position`. */
export async function volumePage(sitting: Sitting, position: number): Promise<void> {
  const { test, session, loader, notebook } = sitting;
  showPage(test.pages.volume);
  const deck = await untilPlayable(
    sitting,
    async (onProgress) => new Deck(await loader.load(session.pages, position, onProgress), notebook.notes.volume),
  );
  const slider = element('input', { type: 'range', min: '5', value: String(100 * notebook.notes.volume) });
  slider.oninput = () => {
    notebook.write({ volume: slider.valueAsNumber / 100 });
    deck.setVolume(notebook.notes.volume);
  };
  const level = element('label', {}, test.texts.volume, slider);
  await untilNext(
    { label: test.texts.next },
    element('div', { className: 'volume' }, playOrStop(deck, test.texts), level),
  );
  await deck.close();
}

export async function finishPage({ test, notebook }: Sitting): Promise<void> {
  showPage(test.pages.finish);
  const form = await untilNext({ label: test.texts.finish }, ...test.questionnaire.map(questionField));
  const answers = answersIn(form as HTMLFormElement, test.questionnaire);
  notebook.write({ finish: { answers }, finishedAt: new Date().toISOString() });
}
