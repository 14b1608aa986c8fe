// Stands in for piscina. Starting a worker would take most of the time of a build as small as these tests' are.
import { fill, grade } from '../../src/jobs/worker.ts';

export class Piscina {
  on() {
    return this;
  }

  async run(task, { name }) {
    return { fill, grade }[name](structuredClone(task));
  }

  async destroy() {}
}
