// One rater at one test in one browser. It writes what they enter into the ledger, and holds each screen against that.
import { expect } from 'vitest';
import { en } from '../../src/study/languages/en.ts';
import { QUESTIONS, trialsDueIn } from './design.ts';
import { eventually, Tab } from './tab.ts';
import { LOSING_REPLIES } from './wire.ts';

const LETTERS = ['A', 'B'];

export const describeEntry = ({ trial, scores }) => `${trial} oak ${scores.oak} elm ${scores.elm}`;

export class Sitting {
  /** The tab that has the test, and what it showed when it last came to rest. Undefined while it is closed. */
  tab;
  screen;
  /** A tab whose test has gone on in another. */
  staleTab;
  wasThanked = false;
  /** An anonymous listener cannot come back once the next has begun in their browser. */
  hasMadeWay = false;

  /** An anonymous visitor has no `rater` until the page gives them one. */
  constructor(experiment, computer, { rater, query }) {
    Object.assign(this, { experiment, computer, rater, query, ledger: experiment.ledger });
    const [earlier] = experiment.isServed ? this.ledger.sittingsOf(rater) : [];
    this.trialsDue = earlier?.trialsDue ?? trialsDueIn(experiment.design);
    this.ledger.sittings.push(this);
  }

  get name() {
    return `${this.rater} in ${this.computer.name}`;
  }

  get isAnonymous() {
    return this.query === '';
  }

  /** Whether what the tab sends now is stored. A tab keeps the receiver's address with which it was loaded. */
  get isStored() {
    const { isOnline, wire } = this.experiment;
    return isOnline && !this.postsToRedirect && (!wire.fault || wire.fault === LOSING_REPLIES);
  }

  get isConfirmed() {
    return this.isStored && !this.experiment.wire.fault;
  }

  async open() {
    this.tab = await Tab.open(this.computer.context, this.experiment.url + this.query, this.computer.nextTabSeed());
    await this.arrive();
  }

  async reload() {
    await this.tab.page.reload();
    await this.arrive();
  }

  async close() {
    await this.staleTab?.page.close();
    await this.tab.page.close();
    this.staleTab = this.tab = this.screen = undefined;
  }

  async openSecondTab() {
    await this.staleTab?.page.close();
    this.staleTab = this.tab;
    await this.open();
    await this.expectStaleTabToStop();
  }

  async returnToStaleTab() {
    [this.tab, this.staleTab] = [this.staleTab, this.tab];
    await this.tab.pressToReload(en.continueHere);
    await this.arrive();
    await this.expectStaleTabToStop();
  }

  /** Rates the trial that is shown, with the scores for A and B. */
  async rate(scoresByLetter) {
    const { tab, ledger, experiment } = this;
    const { kind, words } = await tab.loadedScreen();
    expect(kind, `${this.name} sees: ${words}`).toBe('trial');
    const entry = { sitting: this, scores: {} };
    entry.task = Object.keys(QUESTIONS).find((task) => words.includes(QUESTIONS[task]));
    const shownScores = {};
    for (const [i, letter] of LETTERS.entries()) {
      const [trial, condition] = (await experiment.ear.identify(tab, letter)).split(' ');
      shownScores[condition] = await tab.score(letter);
      await tab.setScore(letter, scoresByLetter[i]);
      entry.trial = trial;
      entry.scores[condition] = scoresByLetter[i];
    }
    expect(entry.task, 'the question on the page').toBe(experiment.design.taskOf[entry.trial]);
    const revised = ledger.answersOf(this).find(({ trial }) => trial === entry.trial);
    if (revised) expect(shownScores, 'the sliders of a trial that is shown again').toEqual(revised.scores);
    ledger.entries.push(entry);
    await tab.press(en.next);
    return entry;
  }

  /** Waits until the tab has sent what it can, and has said so if that is not everything. */
  async comeToRest() {
    const { ledger } = this;
    const unsent = () => ledger.unsentOf(this).map(describeEntry);
    const screen = await eventually(async () => {
      const shown = await this.tab.screen();
      if (shown.kind === 'thanks') return shown;
      expect(['trial', 'finish', 'sending'], `${this.name} sees: ${shown.words}`).toContain(shown.kind);
      if (this.isStored) expect(unsent(), `what ${this.name} has not sent`).toEqual([]);
      const isWaiting = shown.kind === 'sending' || unsent().length > 0;
      if (this.isConfirmed) expect(isWaiting || shown.warnsOfUnsaved, `${this.name} is kept waiting`).toBe(false);
      else if (isWaiting) expect(shown.warnsOfUnsaved, `${this.name} is told of what is not saved`).toBe(true);
      return shown;
    });

    expect(screen.listener, 'the listener whom the page names').toBe(this.rater);
    if (screen.kind === 'trial') expect(screen.trialCount, `the trials of ${this.name}`).toBe(this.trialsDue);
    else expect(ledger.completes(this), `${this.name} is past the trials, and has rated them all`).toBe(true);
    if (this.wasThanked) expect(screen.kind, `the page of ${this.name}, who had finished`).toBe('thanks');
    this.screen = screen;
    if (screen.kind !== 'thanks') return;
    expect(unsent(), `what had not arrived when ${this.name} was thanked`).toEqual([]);
    this.wasThanked = true;
    await this.close();
  }

  /** Goes through whatever comes before the trials on a page that has just been loaded. */
  async arrive() {
    const { tab } = this;
    this.postsToRedirect = this.experiment.postsToRedirect;
    for (;;) {
      const { kind, listener } = await tab.loadedScreen();
      if (kind === 'text') await tab.press(en.next);
      else if (kind === 'consent') await tab.agree();
      else if (kind === 'who' && this.rater) await tab.press(en.resume);
      else if (kind === 'who') await tab.pressToReload(en.newListener);
      else {
        this.rater ??= listener;
        return;
      }
    }
  }

  expectStaleTabToStop() {
    return eventually(async () => expect((await this.staleTab.screen()).kind, 'the other tab').toBe('covered'));
  }
}
