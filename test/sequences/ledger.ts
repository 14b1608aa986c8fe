// What was entered in one test, and how far it has come. It is kept from what listeners heard and typed, and from
// what passed over the wire, so it owes nothing to the product's own bookkeeping.
//
// A sitting is one rater in one browser. An entry is one press of Next on a trial: { sitting, task, trial, scores }.
import { groupBy } from '../../src/stats/group.ts';

/** No two entries of a test have the same two scores, so those tell which entry a request or a post carries. */
const markOf = (scores) => scores.toSorted((a, b) => a - b).join();

/** The last entry for each sitting and trial, in the order in which their first entries were made. */
function lastRevisions(entries, allEntries) {
  const pageOf = ({ sitting, trial }) => `${sitting.name} ${trial}`;
  const revisions = groupBy(entries, pageOf);
  return [...new Set(allEntries.map(pageOf))].flatMap((page) => revisions.get(page)?.at(-1) ?? []);
}

export class Ledger {
  sittings = [];
  entries = [];
  /** The entries that the server or the receiver has stored. */
  arrived = new Set();
  /** The entries that are somewhere in the bundle's results/. */
  filed = new Set();

  constructor(isServed) {
    this.isServed = isServed;
  }

  sittingsOf(rater) {
    return this.sittings.filter((sitting) => sitting.rater === rater);
  }

  /** `page` is a page's result as the listener's page sends it. */
  entryIn(page) {
    const mark = markOf(page.signals.map(({ score }) => score));
    return this.entries.find(({ scores }) => markOf(Object.values(scores)) === mark);
  }

  /** What the sitting has given for each of its trials, after any going back. */
  answersOf(sitting) {
    return lastRevisions(this.entries, this.entries).filter((entry) => entry.sitting === sitting);
  }

  unsentOf(sitting) {
    return this.answersOf(sitting).filter((entry) => !this.arrived.has(entry));
  }

  /** Whether these entries cover all that the sitting was due. A server lets a rater go on in another browser. */
  completes(sitting, entries = this.entries) {
    const sittings = this.isServed ? this.sittingsOf(sitting.rater) : [sitting];
    const trials = entries.filter((entry) => sittings.includes(entry.sitting)).map(({ trial }) => trial);
    return new Set(trials).size >= sitting.trialsDue;
  }

  /** Of each sitting's page, the last revision that is in results/. */
  toBeExported() {
    const filed = this.entries.filter((entry) => this.filed.has(entry));
    return lastRevisions(filed, this.entries);
  }

  /** For each rater and trial, the exported entry of the sitting that rated it first. */
  toBeAnalysed() {
    const versions = groupBy(this.toBeExported(), ({ sitting, trial }) => `${sitting.rater} ${trial}`);
    return [...versions.values()].map(([first]) => first);
  }

  /** The raters of whom results/ holds a whole test. */
  finishedRaters() {
    return this.sittings.filter((sitting) => this.completes(sitting, [...this.filed])).map(({ rater }) => rater);
  }
}
