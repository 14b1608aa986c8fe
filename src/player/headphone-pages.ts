// The headphone checks: a noise to set the level, an example, and rounds that play once.
import type { Attempt, CheckKind, CheckRule } from '../study/headphones.ts';
import { Deck } from './deck.ts';
import { button, eachFrame, element, filled } from './dom.ts';
import { CHECK_RATE, checkRound, noise, soundAt } from './headphone-sounds.ts';
import { playOrStop } from './pages.ts';
import { showWords, untilNext } from './screen.ts';
import { type Sitting, untilPlayable } from './sitting.ts';

const SOUNDS = [0, 1, 2];
const anySound = (): number => Math.floor(SOUNDS.length * Math.random());

function deckOf(sitting: Sitting, channels: Float32Array<ArrayBuffer>[], looping: boolean): Promise<Deck> {
  const { length } = channels[0];
  const signal = new AudioBuffer({ numberOfChannels: channels.length, sampleRate: CHECK_RATE, length });
  for (const [i, samples] of channels.entries()) signal.copyToChannel(samples, i);
  return untilPlayable(
    sitting,
    async () => new Deck({ signals: [signal], length }, 1, { looping, restartOnSwitch: true }),
  );
}

/** Marks the tile of the sound that is playing. Nothing is announced, since speech would mask the sounds. */
function markSounding(deck: Deck, kind: CheckKind, tiles: HTMLElement[]): void {
  eachFrame(tiles[0], () => {
    const sounding = deck.playing === undefined ? undefined : soundAt(kind, deck.position);
    for (const [i, tile] of tiles.entries()) tile.classList.toggle('sounding', i === sounding);
  });
}

async function levelPage(sitting: Sitting, text: string): Promise<void> {
  const { texts } = sitting.test;
  showWords(texts.check, text);
  const deck = await deckOf(sitting, [noise(Math.random)], true);
  await untilNext({ label: texts.next }, element('div', { className: 'volume' }, playOrStop(deck, texts)));
  await deck.close();
}

async function examplePage(sitting: Sitting, kind: CheckKind): Promise<void> {
  const { texts } = sitting.test;
  const target = anySound();
  showWords(texts.check, `${texts[kind]} ${filled(texts.checkExample, { number: target + 1 })}`);
  const deck = await deckOf(sitting, checkRound(kind, target, Math.random), false);
  const tiles = SOUNDS.map((i) => element('span', {}, filled(texts.checkSound, { number: i + 1 })));
  markSounding(deck, kind, tiles);
  await untilNext(
    { label: texts.next },
    element('div', { className: 'volume' }, playOrStop(deck, texts)),
    element('div', { className: 'sounds' }, ...tiles),
  );
  await deck.close();
}

/** Returns the answer. */
async function roundPage(sitting: Sitting, kind: CheckKind, target: number, place: string): Promise<number> {
  const { texts } = sitting.test;
  showWords(texts.check, texts[kind], element('p', {}, place));
  const deck = await deckOf(sitting, checkRound(kind, target, Math.random), false);
  const play = button(texts.play, () => deck.select(0), 'play');
  const options = SOUNDS.map(() => element('input', { type: 'radio', name: 'sound', disabled: true }));
  deck.onChange = () => {
    // Where no sound could be played, the button comes back.
    play.disabled = deck.current !== undefined;
    for (const option of options) option.disabled = deck.current === undefined || deck.playing !== undefined;
  };
  const answer = (): number => options.findIndex(({ checked }) => checked);
  const labels = options.map((option, i) => element('label', {}, option, filled(texts.checkSound, { number: i + 1 })));
  markSounding(deck, kind, labels);
  await untilNext(
    { label: texts.next, missing: () => (answer() < 0 ? [texts.needChoice] : []) },
    element('div', { className: 'volume' }, play),
    element('fieldset', { className: 'sounds', 'aria-label': texts[kind] }, ...labels),
  );
  await deck.close();
  return answer();
}

/** A reload goes on with the same attempt, so that it gives no fresh start. */
async function attempt(sitting: Sitting, { kind, rounds }: CheckRule, isRepeat: boolean): Promise<void> {
  const { test, notebook, outbox } = sitting;
  const { texts } = test;
  const { checking } = notebook.notes;
  let soFar: Attempt = checking?.kind === kind ? checking : { kind, targets: [], answers: [] };
  if (soFar.answers.length === 0) {
    await levelPage(sitting, isRepeat ? texts.checkAgain : texts.checkLevel);
    await examplePage(sitting, kind);
  }
  while (soFar.answers.length < rounds) {
    const target = anySound();
    const place = filled(texts.checkRound, { number: soFar.answers.length + 1, count: rounds });
    const answer = await roundPage(sitting, kind, target, place);
    soFar = { kind, targets: [...soFar.targets, target], answers: [...soFar.answers, answer] };
    notebook.write({ checking: soFar });
  }
  notebook.write({ checking: undefined, attempts: [...notebook.notes.attempts, soFar] });
  outbox.send();
}

/** Runs what is left of the checks. Returns whether the listener may go on. */
export async function checkHeadphones(sitting: Sitting): Promise<boolean> {
  const { test, session, notebook } = sitting;
  if (session.attempts.length > notebook.notes.attempts.length) notebook.write({ attempts: session.attempts });
  for (const rule of test.checks) {
    const made = (): Attempt[] => notebook.notes.attempts.filter(({ kind }) => kind === rule.kind);
    const passes = ({ targets, answers }: Attempt): boolean =>
      targets.filter((target, i) => target === answers[i]).length >= rule.needed;
    while (!made().some(passes) && made().length < rule.attempts) await attempt(sitting, rule, made().length > 0);
    if (test.requireHeadphones && !made().some(passes)) {
      showWords(test.texts.check, test.texts.checkFailed);
      return false;
    }
  }
  return true;
}
