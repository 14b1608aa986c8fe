// Everything that one sequence acts on: a served test, two static tests on one host, a few browsers, and the dice.
import { seededRandom, shuffled } from '../../src/random/random.ts';
import { listenerAt } from '../support/browser.ts';
import { hostOf, quickStudy } from '../support/site.ts';
import { firstDesign } from './design.ts';
import { ServedExperiment, StaticExperiment } from './experiment.ts';
import { KEYS_FOR_SCORE } from './tab.ts';

const COMPUTERS = ['browser 1', 'browser 2'];

export class Lab {
  nameCount = 0;

  static async open(browser, seed) {
    const lab = new Lab(seed);
    const space = quickStudy();
    const host = await hostOf(space);
    // Both sites have the same shape, so that they have the same orders too, and only their identity parts them.
    const hasTwoTasks = seed % 2 === 0;
    lab.experiments = await Promise.all([
      ServedExperiment.start(space, firstDesign('served', 'quality', 'natural')),
      StaticExperiment.start(space, firstDesign('north', 'quality', hasTwoTasks ? 'clear' : undefined), host),
      StaticExperiment.start(space, firstDesign('south', 'natural', hasTwoTasks ? 'pleasant' : undefined), host),
    ]);
    const { prepare } = lab.experiments[0].ear;
    const tabSeeds = seededRandom(seed, 'tabs');
    const nextTabSeed = () => Math.floor(tabSeeds.uniform() * 2 ** 32);
    for (const name of COMPUTERS) {
      const { page } = await listenerAt(browser, 'about:blank', { prepare });
      lab.computers.push({ name, context: page.context(), nextTabSeed });
    }
    return lab;
  }

  constructor(seed) {
    this.random = seededRandom(seed, 'steps');
    this.computers = [];
    const scores = [...KEYS_FOR_SCORE.keys()];
    const pairs = scores.flatMap((first, i) => scores.slice(i + 1).map((second) => [first, second]));
    this.scorePairs = shuffled(pairs, seededRandom(seed, 'scores'));
  }

  chance(probability) {
    return this.random.uniform() < probability;
  }

  pick(items, weightOf = () => 1) {
    let left = this.random.uniform() * items.reduce((sum, item) => sum + weightOf(item), 0);
    for (const item of items) {
      left -= weightOf(item);
      if (left < 0) return item;
    }
    return items.at(-1);
  }

  /** Two scores that no page of this test has had. */
  freshScores({ id, ledger }) {
    const pair = this.scorePairs[ledger.entries.length];
    if (!pair) throw new Error(`${id} has used up all pairs of scores. Run more seeds with fewer steps.`);
    return pair;
  }

  freshName(prefix) {
    return `${prefix}${++this.nameCount}`;
  }
}
