// The two promises, against what release 4cae267 offered, stored, published and left in listeners' browsers.
import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import express from 'express';
import { afterAll, describe, expect, it } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { mockServer } from '../support/receiver.ts';
import { serving } from '../support/served.ts';
import { remoteRater, send } from '../support/server.ts';
import { fieldsIn, siteFilesIn } from '../support/surface.ts';
import { earFor } from './ear.ts';
import { buildAfresh, expectKept, itKeepsFlagsKeysAndExports, rebuildWithNewTexts, release } from './release.ts';
import { comeBack } from './returning.ts';

const { surface: released, json, copy } = release('4cae267');
const [SERVED, PUBLISHED, SITE] = ['served/bundle', 'published/bundle', 'published/site'];

const browser = await launchBrowser();
afterAll(() => browser.close());

const filesIn = (space, folder) => Object.keys(space.hashes(folder));

function expectReportKept(space, folder, { fields, files, results }) {
  const report = space.json(`${folder}/report.json`);
  expectKept(fields, fieldsIn(report));
  expectKept(files, filesIn(space, folder));
  const resultsNow = (report.tasks ?? [report]).map(({ conditions, raters }) => ({
    medians: Object.fromEntries(conditions.map(({ id, median }) => [id, median])),
    kept: raters.flatMap(({ id, kept }) => (kept ? [id] : [])).sort(),
  }));
  expect(resultsNow).toEqual(results);
}

/** The analysis and the export each hold these scores once, under their own task, and no others. Gives the export's rows. */
async function expectEachScoreOnce(space, bundle, scoresByRater) {
  const taskOf = (name) => (name.startsWith('q') ? 'quality' : 'natural');
  const entered = Object.entries(scoresByRater).flatMap(([rater, scores]) =>
    Object.entries(scores).map(([name, score]) => `${rater} ${taskOf(name)} ${name} ${score}`),
  );
  const { tasks } = await analyzeFiles([space.path(bundle)], { screening: 'none' });
  const analysed = tasks.flatMap(({ id, ratings }) =>
    ratings.map(({ rater, trial, condition, score }) => `${rater} ${id} ${trial} ${condition} ${score}`),
  );
  const rows = parse(space.succeed('export', bundle).stdout, { columns: true });
  const exported = rows
    .filter((row) => row.trial_id !== 'training')
    .map((row) => `${row.session_uuid} ${row.rating_task} ${row.trial_id} ${row.rating_stimulus} ${row.rating_score}`);
  expect(analysed.sort()).toEqual(entered.sort());
  expect(exported.sort()).toEqual(entered.sort());
  return rows;
}

const headphonesIn = (rows) => Object.fromEntries(rows.map((row) => [row.session_uuid, row.phones]));

/** The anonymous listener left a draft, and a page that was never sent. Gives the scores of both by rater. */
async function finishBoth(url, { anonymous, named }, ear, isRebuilt) {
  const finishAnonymous = async () => {
    const listener = await comeBack(browser, url, anonymous, ear);
    await listener.continueAsLastListener();
    await listener.sees(isRebuilt ? 'New words' : 'One of them is');
    await listener.finishFromDraft();
    await listener.seesCompletion();
    return [anonymous.rater, listener.scores];
  };
  const finishNamed = async () => {
    const listener = await comeBack(browser, url, named, ear);
    // The first visit may rewrite the notes, so the second has to find them too.
    await listener.reachTrial(2);
    await listener.page.reload();
    await listener.reviseAndFinish();
    await listener.seesCompletion();
    return [named.rater, listener.scores];
  };
  return Object.fromEntries(await Promise.all([finishAnonymous(), finishNamed()]));
}

describe('a program written against the release', () => {
  itKeepsFlagsKeysAndExports(released);

  it.each(Object.keys(released.builds))('gets the same stimuli, files and fields from %s.yaml', async (name) => {
    const space = copy('audio');
    const then = released.builds[name];
    const { manifest, hashes } = await buildAfresh(space, name);
    expect(hashes).toEqual(then.hashes);
    expectKept(then.files, filesIn(space, 'new'));
    expectKept(then.manifest, fieldsIn(space.json('new/manifest.json')));
    expectKept(then.libraryManifest, fieldsIn(manifest));
  });

  it('finds every route, and every field of their replies', async () => {
    const { url, experimenter } = await serving(copy(SERVED).path(SERVED));
    const ask = async (...request) => (await send(url, ...request)).json();
    const rater = await remoteRater(url, 'made-up-1');
    const attempt = { kind: 'huggins', targets: [0, 1, 2, 0, 1, 2], answers: [0, 1, 2, 0, 1, 2] };
    const replies = {
      test: await ask('GET', 'test'),
      checks: await ask('PUT', `session/${rater.token}/checks`, { attempts: [attempt] }),
      firstVisit: await ask('POST', 'visit', { rater: 'made-up-0' }),
      visit: await ask('POST', 'visit', { rater: 'made-up-1' }),
      session: await ask('POST', 'session', { rater: 'made-up-1' }),
      completion: await (await rater.finish()).json(),
    };
    expectKept(released.replies, fieldsIn(replies));
    expect(replies.session.attempts).toEqual([attempt]);

    const [pack] = replies.firstVisit.audio;
    expect(pack).toMatch(/^audio\/\w+\.bin$/);
    const answers = await Promise.all([
      ...['', 'player.css', 'supported.js', 'player/main.js', pack].map((path) => fetch(url + path)),
      ...['', '/mushra.csv', '/details.csv'].map((path) => fetch(experimenter + path)),
      rater.save(1, [1, 2, 3]),
      rater.audio(0, 0),
    ]);
    expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(200));
    expect((await fetch(url + pack, { headers: { Range: 'bytes=8-15' } })).status).toBe(206);
  });

  it('finds every field and file of the report on one task', async () => {
    const space = copy('audio');
    await buildAfresh(space, 'gaps');
    space.succeed('analyze', 'gaps-ratings.csv', '--test', 'new', '--metrics', '--with-answers', '--out', 'report');
    expectReportKept(space, 'report', released.reports.oneTask);
  });

  it('finds every field and file of an evaluation', () => {
    const space = copy('audio');
    space.succeed('evaluate', 'sweep.yaml', '--out', 'evaluation');
    expectKept(released.evaluation.files, filesIn(space, 'evaluation'));
    expectKept(released.evaluation.fields, fieldsIn(space.json('evaluation/report.json')));
  });

  it('finds every file of a static test and of a companion page', () => {
    const space = copy(SERVED);
    space.succeed('site', 'results', SERVED, '--out', 'companion');
    expectKept(released.resultsSiteFiles, filesIn(space, 'companion'));
    space.succeed('site', 'test', SERVED, '--out', 'site');
    expectKept(released.testSiteFiles, siteFilesIn(filesIn(space, 'site')));
  });
});

describe('a served bundle from the release, in mid-test', () => {
  const listeners = json('served/listeners.json');

  it('is analysed into every field and file of its report on two tasks, and stays as it was', () => {
    const space = copy(SERVED);
    const before = space.hashes(`${SERVED}/results`);
    space.succeed('analyze', SERVED, '--with-answers');
    expectReportKept(space, `${SERVED}/report`, released.reports.twoTasks);
    expect(space.hashes(`${SERVED}/results`)).toEqual(before);
  });

  it('is exported as it was then, before and after it is served again', async () => {
    const space = copy(SERVED);
    const exported = () =>
      [[], ['--details'], ['--pilot']].map((flags) => space.succeed('export', SERVED, ...flags).stdout);
    const then = ['mushra', 'details', 'pilot'].map((name) => space.read(`served/${name}.csv`));
    expect(exported()).toEqual(then);
    await serving(space.path(SERVED));
    expect(exported()).toEqual(then);
  });

  it.each([false, true])(
    'is finished by its half-finished listeners (rebuilt with new texts: %s)',
    async (isRebuilt) => {
      const space = copy('audio', SERVED);
      if (isRebuilt) rebuildWithNewTexts(space, SERVED);
      const { url } = await serving(space.path(SERVED));
      const scores = await finishBoth(url, listeners, earFor(space, SERVED), isRebuilt);
      const rows = await expectEachScoreOnce(space, SERVED, { ...listeners.scoresOfFinished, ...scores });
      expect(headphonesIn(rows)).toMatchObject({
        [listeners.anonymous.rater]: 'open',
        [listeners.named.rater]: 'open',
      });
    },
  );
});

describe.each([
  { state: 'as it was published', isRewritten: false, isRebuilt: false },
  { state: 'written again', isRewritten: true, isRebuilt: false },
  { state: 'rebuilt and written again', isRewritten: true, isRebuilt: true },
])('a static site from the release, $state', ({ isRewritten, isRebuilt }) => {
  const listeners = json('published/listeners.json');

  /** Brings the site into that state, and gives its address. */
  async function host(space, ...siteFlags) {
    if (isRebuilt) rebuildWithNewTexts(space, PUBLISHED);
    if (isRewritten) space.succeed('site', 'test', PUBLISHED, '--out', SITE, ...siteFlags);
    return `${await mockServer(express().use('/listen', express.static(space.path(SITE))))}listen/`;
  }

  it('keeps its listeners’ places, and each score from before and after counts once', async () => {
    const space = copy('audio', PUBLISHED, SITE);
    const posts = space.read('published/posts.jsonl').trim().split('\n');
    // It does what that release's manual asks of a receiver, and no more.
    const receiver = await mockServer(async (request, reply) => {
      posts.push(await text(request));
      reply.writeHead(200, { 'Access-Control-Allow-Origin': '*' }).end('stored');
    });
    // Only the port differs from the address that was published.
    const postTo = `http://lab.test:${new URL(receiver).port}/receive`;
    const info = `${SITE}/test.json`;
    space.write(info, space.read(info).replace(space.json(info).receiver.url, postTo));
    const url = await host(space, '--post-to', postTo);
    const ear = earFor(space, PUBLISHED);

    const { finished, anonymous, named } = listeners;
    const listener = await comeBack(browser, url, finished, ear);
    await listener.seesCompletion();
    await listener.page.reload();
    await listener.seesCompletion();
    const scores = await finishBoth(url, listeners, ear, isRebuilt);

    for (const [i, post] of posts.entries())
      space.write(`${PUBLISHED}/results/${String(i).padStart(3, '0')}.json`, post);
    const rows = await expectEachScoreOnce(space, PUBLISHED, { [finished.rater]: finished.scores, ...scores });
    expect(headphonesIn(rows)).toEqual({
      [finished.rater]: 'closed',
      [anonymous.rater]: 'open',
      [named.rater]: 'open',
    });
  });

  it('gives a half-finished listener a download with all their scores, where it has no receiver', async () => {
    const space = copy('audio', PUBLISHED, SITE);
    // The release's site without a receiver had the same page, audio and orders.
    space.write(`${SITE}/test.json`, space.read('published/download-only/test.json'));
    const { downloading } = listeners;
    const listener = await comeBack(browser, await host(space), downloading, earFor(space, PUBLISHED));
    await listener.finishFromDraft();
    const [download] = await Promise.all([
      listener.page.waitForEvent('download'),
      listener.next('Download my answers'),
    ]);
    await listener.sees('C0DE');
    await download.saveAs(space.path(`${PUBLISHED}/results/${download.suggestedFilename()}`));
    await expectEachScoreOnce(space, PUBLISHED, { [downloading.rater]: listener.scores });
  });
});
