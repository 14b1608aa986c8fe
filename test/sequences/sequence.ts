// Takes steps in a lab, at random or by name, and keeps the log that a failure prints.
import { expect } from 'vitest';
import { Lab } from './lab.ts';
import { Sitting } from './sitting.ts';
import { situationsIn } from './situations.ts';
import { openIn, STEPS } from './steps.ts';

/** Faults need several steps in one test to come together. */
const CHANCE_OF_ANOTHER_TEST = 0.1;
/** A step that this sequence has not taken yet is so many times likelier. */
const NOVELTY = 4;

export class Sequence {
  log = [];
  /** The names of the steps that were taken at random. */
  taken = new Set();
  /** The names of the situations that they led to. */
  met = new Set();

  /** Plays `script` in a fresh lab, and then checks every test to its end. Gives the sequence. */
  static async play(browser, seed, script) {
    const sequence = Object.assign(new Sequence(), { lab: await Lab.open(browser, seed) });
    try {
      await script(sequence);
      sequence.log.push('Winding up:');
      for (const experiment of sequence.lab.experiments) await sequence.windUp(experiment);
    } catch (error) {
      error.message += `\n\nSeed ${seed}, after these steps:\n${sequence.log.join('\n')}\n`;
      throw error;
    }
    return sequence;
  }

  async takeRandomSteps(count) {
    const { lab } = this;
    let experiment = lab.pick(lab.experiments);
    for (let i = 0; i < count; i++) {
      if (lab.chance(CHANCE_OF_ANOTHER_TEST))
        experiment = lab.pick(lab.experiments.filter((other) => other !== experiment));
      const possible = Object.keys(STEPS).filter((name) => STEPS[name].targets(experiment, lab).length > 0);
      const name = lab.pick(possible, (step) => STEPS[step].weight * (this.taken.has(step) ? 1 : NOVELTY));
      this.taken.add(name);
      await this.take(experiment, name, lab.pick(STEPS[name].targets(experiment, lab)));
      for (const situation of situationsIn(experiment)) this.met.add(situation);
    }
  }

  /** A step is given as its name, and perhaps the name of the browser or the sitting that it acts on. */
  async takeNamedSteps(experimentId, steps) {
    const { experiments, computers } = this.lab;
    const experiment = experiments.find(({ id }) => id === experimentId);
    for (const [name, targetName] of steps) {
      const target = [...computers, ...experiment.ledger.sittings].find((one) => one.name === targetName);
      await this.take(experiment, name, target);
    }
  }

  async take(experiment, name, target = experiment) {
    const who = target instanceof Sitting ? ` (${target.name})` : '';
    this.log.push(`  ${experiment.id}: ${name}${who}`);
    const remark = await STEPS[name].run(target, experiment, this.lab);
    if (typeof remark === 'string') this.log.push(`${this.log.pop()}: ${remark}`);
    for (const sitting of openIn(experiment)) await sitting.comeToRest();
  }

  async takeIfPossible(experiment, name) {
    if (STEPS[name].targets(experiment, this.lab).length > 0) await this.take(experiment, name);
  }

  /** Once every fault is mended and everyone with unsent answers has come back, nothing may be missing. */
  async windUp(experiment) {
    const { ledger } = experiment;
    await this.takeIfPossible(experiment, 'the outage ends');
    await this.takeIfPossible(experiment, 'the server is started again');
    if (experiment.postsToRedirect) await this.take(experiment, 'the address is corrected');
    for (const sitting of ledger.sittings.filter((one) => ledger.unsentOf(one).length > 0))
      await this.take(experiment, sitting.tab ? 'a rater reloads' : 'a rater comes back', sitting);
    await this.takeIfPossible(experiment, 'posts are filed as single files');

    const answers = ledger.sittings.flatMap((sitting) => ledger.answersOf(sitting));
    expect(ledger.toBeExported().length, `the answers that are in the results of ${experiment.id}`).toBe(
      answers.length,
    );
    await this.take(experiment, 'export');
    await this.take(experiment, 'analyze');
  }
}
