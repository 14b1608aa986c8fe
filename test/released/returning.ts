// Listeners who come back to the two-task test of release 4cae267, in a browser that holds what that release left there.
//
// In a listeners.json each has the `rater` id, the `query` of their address, their `localStorage`, and the `scores` of
// their finished trials. A `draft` is the trial in hand, with its scores and the sliders that showed them.
import { expect } from 'vitest';
import { listenerAt } from '../support/browser.ts';

const LETTERS = ['A', 'B', 'C'];

/** Opens `url` as the recorded listener. `scores` grows with what they enter, by trial and condition. */
export async function comeBack(browser, url, recorded, ear) {
  const { origin } = new URL(url.replace('127.0.0.1', 'lab.test'));
  const storageState = { cookies: [], origins: [{ origin, localStorage: recorded.localStorage }] };
  const listener = await listenerAt(browser, url + recorded.query, { prepare: ear.prepare, storageState });
  const scores = { ...recorded.scores, ...recorded.draft?.scores };

  const reachTrial = async (number) => {
    await listener.sees(`Trial ${number} of 4`);
    await listener.slider('A').waitFor();
  };
  const rateSignal = async (letter, share) => {
    const name = await ear.identify(listener, letter);
    scores[name] = await listener.rate(letter, share);
  };
  const rateTrial = async (number) => {
    await reachTrial(number);
    const shares = [0.05 * number, 0.5 + 0.02 * number, 1];
    for (const [i, letter] of LETTERS.entries()) await rateSignal(letter, shares[i]);
    await listener.next();
  };
  const finish = async () => {
    await rateTrial(4);
    await listener.page.getByLabel('Headphones').fill('open');
    await listener.next('Finish');
  };

  return {
    ...listener,
    scores,
    reachTrial,
    async continueAsLastListener() {
      await listener.named('heading', 'Who is listening?').waitFor();
      await listener.next('Continue as this listener');
    },
    /** For one who left in trial 3, with two of its sliders set. */
    async finishFromDraft() {
      await reachTrial(3);
      expect({ A: await listener.score('A'), B: await listener.score('B') }).toEqual(recorded.draft.sliders);
      await rateSignal('C', 1);
      await listener.next();
      await finish();
    },
    /** For one who left in trial 2. They go back to trial 1, find its scores, and change them. */
    async reviseAndFinish() {
      await reachTrial(2);
      await listener.next('Back');
      await reachTrial(1);
      const shown = {};
      for (const letter of LETTERS) shown[await ear.identify(listener, letter)] = await listener.score(letter);
      expect(shown).toEqual(recorded.scores);
      await rateTrial(1);
      await rateTrial(2);
      await listener.sees('Next: How natural');
      await listener.next();
      await rateTrial(3);
      await finish();
    },
    async seesCompletion() {
      await listener.sees('All your answers are saved');
      await listener.sees('C0DE');
      const link = await listener.named('link', 'Return to the study').getAttribute('href');
      expect(link).toBe(`https://example.org/${recorded.rater}`);
    },
  };
}
