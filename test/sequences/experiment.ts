// One test as its experimenter runs it: its design, its bundle, and a server or a site with a receiver.
import { readManifest } from '../../src/bundle/open.ts';
import { trialPacks } from '../../src/player/host/trial-packs.ts';
import { writeTestSite } from '../../src/site/test.ts';
import { earFor } from '../released/ear.ts';
import { serving } from '../support/served.ts';
import { buildAs, inLab } from '../support/site.ts';
import { configOf } from './design.ts';
import { Ledger } from './ledger.ts';
import { startProxy, startReceiver } from './wire.ts';

class Experiment {
  /** The names of the files that were put into results/ and are this test's own. */
  ownFiles = [];

  constructor(space, design, isServed) {
    Object.assign(this, { space, design, isServed, id: design.id, ledger: new Ledger(isServed) });
    this.folder = space.path(`output/${this.id}`);
  }

  async build(design) {
    await buildAs(this.space, this.id, configOf(design));
    this.design = design;
    this.ear ??= earFor(this.space, `output/${this.id}`);
  }

  resultsPath(name) {
    return `output/${this.id}/results/${name}`;
  }

  /** Puts a file into results/, which holds these entries. */
  file(name, content, entries) {
    const numbered = `${this.ownFiles.length + 1}-${name}`;
    this.space.write(this.resultsPath(numbered), content);
    this.ownFiles.push(numbered);
    for (const entry of entries) this.ledger.filed.add(entry);
  }
}

export class ServedExperiment extends Experiment {
  static async start(space, design) {
    const experiment = new ServedExperiment(space, design, true);
    const { ledger } = experiment;
    experiment.wire = await startProxy((page) => {
      ledger.arrived.add(ledger.entryIn(page));
      ledger.filed.add(ledger.entryIn(page));
    });
    experiment.url = experiment.wire.url;
    await experiment.build(design);
    await experiment.startServer();
    return experiment;
  }

  get isOnline() {
    return this.server !== undefined;
  }

  async startServer() {
    this.server = await serving(this.folder);
    this.wire.serverUrl = this.server.url;
    await this.publish();
  }

  async killServer() {
    this.wire.serverUrl = undefined;
    await this.server.kill();
    this.server = undefined;
  }

  /** The server takes up a rebuild by itself. */
  async publish() {
    if (!this.isOnline) return;
    for (const { path } of trialPacks(readManifest(this.folder)).values()) await this.wire.keep(path);
  }
}

export class StaticExperiment extends Experiment {
  isOnline = true;
  postsToRedirect = false;
  /** How many of the receiver's posts have been put into results/. */
  filedPostCount = 0;

  static async start(space, design, hostUrl) {
    const experiment = new StaticExperiment(space, design, false);
    const { ledger } = experiment;
    experiment.wire = await startReceiver((page) => ledger.arrived.add(ledger.entryIn(page)));
    experiment.url = inLab(`${hostUrl}${design.id}/`);
    await experiment.build(design);
    await experiment.publish();
    return experiment;
  }

  async publish() {
    const postTo = this.postsToRedirect ? this.wire.redirectingUrl : this.wire.url;
    await writeTestSite(this.folder, { out: this.space.path(`www/${this.id}`), postTo });
  }
}
