// Random sequences of builds, sittings, outages, restarts and exports, in a real browser. Whatever happens, every score
// that arrived is exported once under its own rater, task, trial and condition, and nothing else is.
//
// steps.ts has what can happen, ledger.ts what should come of it, and sitting.ts and oracle.ts compare the two.
// For other seeds, or longer sequences:
//   SEQUENCE_SEEDS=7,20-40 SEQUENCE_STEPS=150 npx vitest run test/sequences
import { afterAll, describe, expect, it } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { Sequence } from './sequence.ts';
import { SITUATIONS } from './situations.ts';
import { STEPS } from './steps.ts';

/** Between them they reach every step and situation. A change to the steps or their weights may call for others. */
const USUAL_SEEDS = '2,3,9';
const USUAL_STEP_COUNT = 70;
/** Generous, since a wait that fails says what it was waiting for, and the test's own timeout does not. */
const MOST_MS_PER_STEP = 10_000;

function seedsIn(list) {
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

const { SEQUENCE_SEEDS, SEQUENCE_STEPS } = process.env;
const seeds = seedsIn(SEQUENCE_SEEDS ?? USUAL_SEEDS);
const stepCount = Number(SEQUENCE_STEPS ?? USUAL_STEP_COUNT);

const browser = await launchBrowser();
afterAll(() => browser.close());

describe('random sequences', () => {
  const passed = [];

  it.each(seeds)(
    'lose and misplace no rating, with seed %i',
    { timeout: stepCount * MOST_MS_PER_STEP },
    async (seed) => {
      passed.push(await Sequence.play(browser, seed, (sequence) => sequence.takeRandomSteps(stepCount)));
    },
  );

  it('reach every step and situation with the usual seeds', (context) => {
    if (SEQUENCE_SEEDS || SEQUENCE_STEPS || passed.length < seeds.length) context.skip();
    const reached = new Set(passed.flatMap(({ taken, met }) => [...taken, ...met]));
    expect(Object.keys({ ...STEPS, ...SITUATIONS }).filter((name) => !reached.has(name))).toEqual([]);
  });
});

describe('sequences that are rare at random', () => {
  const playOnServer = (steps) => Sequence.play(browser, 1, (sequence) => sequence.takeNamedSteps('served', steps));

  it('count the version of a page that was rated first, though another reaches the server before it', async () => {
    await playOnServer([
      ['a named rater begins', 'browser 1'],
      ['saves no longer reach the server'],
      ['a rater rates a page', 'L1 in browser 1'],
      ['a rater closes the tab', 'L1 in browser 1'],
      ['the outage ends'],
      ['a rater opens a second browser', 'L1 in browser 1'],
      ['a rater rates a page', 'L1 in browser 2'],
      ['a rater comes back', 'L1 in browser 1'],
    ]);
  });

  it('keep a rater who finished before trialsPerRater was raised', async () => {
    await playOnServer([
      ['a rebuild with another trialsPerRater'],
      ['a named rater begins', 'browser 1'],
      ['a rater rates a page', 'L1 in browser 1'],
      ['a rater rates a page', 'L1 in browser 1'],
      ['a rater presses Finish', 'L1 in browser 1'],
      ['a rebuild with another trialsPerRater'],
    ]);
  });
});
