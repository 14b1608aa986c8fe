// What can happen next in a test. A step gives the `targets` that it could act on now, and `run` acts on one of them
// and may return a remark for the log. Targets follow from the ledger and from screens at rest, never from timing, so
// a seed always gives the same steps.
import { readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { en } from '../../src/study/languages/en.ts';
import { ALLOWED_CHANGES, REFUSED_CHANGES } from './design.ts';
import { checkAnalysis, checkExport } from './oracle.ts';
import { describeEntry, Sitting } from './sitting.ts';
import { DOWN, LOSING_REPLIES } from './wire.ts';

/** More listeners at once would each get too little done. */
const MOST_UNFINISHED = 2;
const DATABASE = /^ratings\.sqlite(-wal)?$/;

const onlyIf = (condition, targets) => (condition ? targets : []);
const when = (holds) => (experiment) => onlyIf(holds(experiment), [experiment]);
const sittingsThat = (holds) => (experiment) => experiment.ledger.sittings.filter(holds);
const whileOnline = (targets) => (experiment, lab) => onlyIf(experiment.isOnline, targets(experiment, lab));
const unfinishedIn = sittingsThat(({ wasThanked }) => !wasThanked);
export const openIn = sittingsThat(({ tab }) => tab);

const hasSatAt = (computer, rater, { ledger }) =>
  ledger.sittingsOf(rater).some((sitting) => sitting.computer === computer);

const computersForNewcomer = whileOnline((experiment, lab) =>
  onlyIf(unfinishedIn(experiment).length < MOST_UNFINISHED, lab.computers),
);

async function begin(experiment, computer, visitor) {
  const sitting = new Sitting(experiment, computer, visitor);
  await sitting.open();
  return sitting.name;
}

const rate = async (sitting, experiment, lab) => describeEntry(await sitting.rate(lab.freshScores(experiment)));

const ARRIVALS = {
  'a named rater begins': {
    weight: 3,
    targets: computersForNewcomer,
    run(computer, experiment, lab) {
      const rater = lab.freshName('L');
      return begin(experiment, computer, { rater, query: `?rater=${rater}` });
    },
  },
  'a rater from a panel begins': {
    weight: 3,
    targets: computersForNewcomer,
    run(computer, experiment, lab) {
      const rater = lab.freshName('P');
      const parameter = lab.pick(['PROLIFIC_PID', 'prolific_pid', 'workerId']);
      return begin(experiment, computer, { rater, query: `?${parameter}=${rater}` });
    },
  },
  'an anonymous rater begins': {
    weight: 2,
    targets: (experiment, lab) =>
      computersForNewcomer(experiment, lab).filter(
        (computer) => !unfinishedIn(experiment).some((other) => other.isAnonymous && other.computer === computer),
      ),
    run(computer, experiment) {
      for (const earlier of experiment.ledger.sittings)
        if (earlier.isAnonymous && earlier.computer === computer) earlier.hasMadeWay = true;
      return begin(experiment, computer, { query: '' });
    },
  },
  'a rater of the other site begins in the same browser': {
    weight: 6,
    targets: (experiment, lab) =>
      lab.experiments
        .filter((other) => other !== experiment && !other.isServed && !experiment.isServed)
        .flatMap(sittingsThat((sitting) => !sitting.isAnonymous && sitting.ledger.answersOf(sitting).length > 0))
        .filter(({ computer, rater }) => !hasSatAt(computer, rater, experiment))
        .filter(() => unfinishedIn(experiment).length <= MOST_UNFINISHED),
    run: (sitting, experiment) => begin(experiment, sitting.computer, sitting),
  },
  'a rater opens a second browser': {
    weight: 6,
    targets: whileOnline(({ ledger }) =>
      ledger.sittings.filter(
        (sitting) =>
          !sitting.isAnonymous && ledger.sittingsOf(sitting.rater).length === 1 && ledger.answersOf(sitting).length > 0,
      ),
    ),
    run(sitting, experiment, lab) {
      const otherComputer = lab.computers.find((computer) => computer !== sitting.computer);
      return begin(experiment, otherComputer, sitting);
    },
  },
};

const LISTENING = {
  'a rater rates a page': { weight: 30, targets: sittingsThat(({ screen }) => screen?.kind === 'trial'), run: rate },
  'a rater goes back and revises': {
    weight: 7,
    targets: sittingsThat(({ screen }) => screen?.canGoBack),
    async run(sitting, experiment, lab) {
      await sitting.tab.press(en.back);
      return rate(sitting, experiment, lab);
    },
  },
  'a rater presses Finish': {
    weight: 25,
    targets: sittingsThat(({ screen }) => screen?.kind === 'finish'),
    run: (sitting) => sitting.tab.press(en.finish),
  },
  'a rater reloads': { weight: 2, targets: whileOnline(openIn), run: (sitting) => sitting.reload() },
  'a rater closes the tab': { weight: 1, targets: openIn, run: (sitting) => sitting.close() },
  'a rater comes back': {
    weight: 2,
    targets: whileOnline(sittingsThat(({ tab, hasMadeWay }) => !tab && !hasMadeWay)),
    run: (sitting) => sitting.open(),
  },
  'a rater opens a second tab': { weight: 1, targets: whileOnline(openIn), run: (sitting) => sitting.openSecondTab() },
  'a rater returns to the first tab': {
    weight: 2,
    targets: whileOnline(sittingsThat(({ staleTab }) => staleTab)),
    run: (sitting) => sitting.returnToStaleTab(),
  },
};

const retryEverywhere = (experiment) => Promise.all(openIn(experiment).map(({ tab }) => tab.retryNow()));

/** One fault at a time, and only while someone is there to meet it. */
const canFail = (experiment) => !experiment.wire.fault && !experiment.postsToRedirect && openIn(experiment).length > 0;

const faultStep = (fault, isServed) => ({
  weight: 2,
  targets: when((experiment) => experiment.isServed === isServed && canFail(experiment)),
  run({ wire }) {
    wire.fault = fault;
  },
});

const hasMetRedirect = ({ postsToRedirect, screen }) => postsToRedirect && screen.warnsOfUnsaved;

const postTo = (isRedirect) => (experiment) => {
  experiment.postsToRedirect = isRedirect;
  return experiment.publish();
};

const OUTAGES = {
  'the receiver goes down': faultStep(DOWN, false),
  'the receiver stores posts and loses its replies': faultStep(LOSING_REPLIES, false),
  'saves no longer reach the server': faultStep(DOWN, true),
  'the server stores pages and its replies are lost': faultStep(LOSING_REPLIES, true),
  'the outage ends': {
    weight: 5,
    targets: when(({ wire }) => wire.fault),
    async run(experiment) {
      experiment.wire.fault = undefined;
      await retryEverywhere(experiment);
    },
  },
  'the server is killed': {
    weight: 2,
    targets: when((experiment) => experiment.isServed && experiment.isOnline && experiment.ledger.entries.length > 0),
    run: (experiment) => experiment.killServer(),
  },
  'the server is started again': {
    weight: 8,
    targets: when(({ isOnline }) => !isOnline),
    async run(experiment) {
      await experiment.startServer();
      await retryEverywhere(experiment);
    },
  },
  'the site gets an address that redirects': {
    weight: 2,
    targets: when(({ isServed, postsToRedirect, wire }) => !isServed && !postsToRedirect && !wire.fault),
    run: postTo(true),
  },
  'the address is corrected': {
    weight: 6,
    targets: when((experiment) => experiment.postsToRedirect && openIn(experiment).some(hasMetRedirect)),
    run: postTo(false),
  },
};

const stepsFor = (table, stepOf) => Object.fromEntries(Object.entries(table).map((entry) => stepOf(...entry)));

const REBUILDS = {
  ...stepsFor(ALLOWED_CHANGES, (name, change) => [
    `a rebuild with ${name}`,
    {
      weight: 0.7,
      targets: when(({ ledger }) => ledger.sittings.length > 0),
      async run(experiment) {
        await experiment.build(change(experiment.design));
        await experiment.publish();
      },
    },
  ]),
  ...stepsFor(REFUSED_CHANGES, (name, change) => [
    `a refused rebuild with ${name}`,
    {
      weight: 0.5,
      targets: when(({ ledger }) => ledger.arrived.size > 0),
      run: (experiment) => expect(experiment.build(change(experiment.design))).rejects.toThrow(/has ratings/),
    },
  ]),
};

/** Each gives files, as [name, content], that hold these posts. */
const PACKINGS = {
  'single files': (posts) => posts.map((post) => ['post.json', post]),
  // A write that is cut short lacks its line end, so the post's next try follows on the same line.
  'a log with a cut line': (posts) => [['log.jsonl', `${posts[0].slice(0, -40)}${posts.join('\n')}\n`]],
  'a zip': (posts) => [
    ['posts.zip', zipSync(Object.fromEntries(posts.map((post, i) => [`${i}.json`, strToU8(post)])))],
  ],
};

const FILING = {
  ...stepsFor(PACKINGS, (name, pack) => [
    `posts are filed as ${name}`,
    {
      weight: 2.5,
      targets: when(({ ledger }) => [...ledger.arrived].some((entry) => !ledger.filed.has(entry))),
      run(experiment, _, lab) {
        const { wire, ledger } = experiment;
        const repeatsEarlierPosts = lab.chance(0.3);
        const posts = wire.posts.slice(repeatsEarlierPosts ? 0 : experiment.filedPostCount);
        experiment.filedPostCount = wire.posts.length;
        const entries = posts.flatMap(({ pages }) => pages.map((page) => ledger.entryIn(page)));
        const files = pack(posts.map(({ text }) => text));
        for (const [fileName, content] of files) experiment.file(fileName, content, entries);
      },
    },
  ]),
  "a rater's download is filed": {
    weight: 4,
    targets: sittingsThat((sitting) => sitting.tab && sitting.ledger.unsentOf(sitting).length > 0),
    async run(sitting, experiment) {
      experiment.file('download.json', await sitting.tab.download(), experiment.ledger.answersOf(sitting));
    },
  },
  "another test's files are dropped into results/": {
    weight: 1,
    // A database may be copied only while nothing is being written to it, as retries would.
    targets: (experiment, lab) =>
      lab.experiments.filter((other) => other !== experiment && other.ledger.filed.size > 0 && !other.wire.fault),
    run(other, experiment, lab) {
      const { space } = experiment;
      const database = space.list(other.resultsPath('')).filter((name) => DATABASE.test(name));
      const folder = lab.freshName(`from-${other.id}-`);
      for (const name of [...other.ownFiles, ...database]) {
        const content = readFileSync(space.path(other.resultsPath(name)));
        space.write(experiment.resultsPath(`${folder}/${name}`), content);
      }
      return folder;
    },
  },
};

const READING = {
  export: { weight: 2.5, targets: when(() => true), run: checkExport },
  analyze: { weight: 2.5, targets: when(() => true), run: checkAnalysis },
};

export const STEPS = { ...ARRIVALS, ...LISTENING, ...OUTAGES, ...REBUILDS, ...FILING, ...READING };
