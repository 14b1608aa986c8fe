// A static site keeps each test's and each sitting's answers apart, however it is written again.
import { rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, it } from 'vitest';
import { writeTestSite } from '../../src/site/test.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import {
  buildAs,
  download,
  hostOf,
  inLab,
  plainReceiver,
  publishAs,
  quickConfig,
  quickStudy,
  rateTrial,
  storageOf,
} from '../support/site.ts';
import { twoTasks } from '../support/study.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const asking = (question) => quickConfig({ more: `question: ${question}` });
const analysed = (space, name) => analyzeFiles([space.path(`output/${name}`)], { screening: 'none' });
const scoresIn = ({ ratings }) => ratings.map(({ rater, score }) => `${rater} ${score}`);

async function takeTest(listener, end) {
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2', end);
  await rateTrial(listener, 'Trial 2 of 2', end);
  await listener.next('Finish');
}

it('keeps two tests with the same audio apart, in one browser and in results/', async () => {
  const space = quickStudy();
  const [quality, naturalness] = [await plainReceiver(), await plainReceiver()];
  await publishAs(space, 'quality', asking('How good?'), { postTo: quality.url });
  await publishAs(space, 'naturalness', asking('How natural?'), { postTo: naturalness.url });
  const host = inLab(await hostOf(space));

  const listener = await listenerAt(browser, `${host}quality/?rater=half`);
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2', 'End');
  await expect.poll(() => quality.posts.length).toBe(1);
  for (const [path, end] of [
    ['quality/?rater=whole', 'End'],
    ['naturalness/?rater=whole', 'Home'],
    ['naturalness/?rater=half', 'Home'],
  ]) {
    await listener.page.goto(host + path);
    await listener.sees('Welcome');
    await takeTest(listener, end);
    await listener.sees('C0DE');
  }

  space.write('output/naturalness/results/log.jsonl', naturalness.posts.join('\n'));
  space.write('output/naturalness/results/misfiled.json', quality.posts.at(-1));
  const analysis = await analysed(space, 'naturalness');
  expect(scoresIn(analysis)).toEqual(['whole 0', 'whole 0', 'half 0', 'half 0']);
  expect(analysis.warnings).toContain(
    'misfiled.json was passed over: these ratings are from the test "quality", not "naturalness". Analyse them with the bundle that the listeners heard.',
  );
});

it('starts afresh, and refuses the old files, when a test asks something else after its pilot', async () => {
  const space = quickStudy();
  await publishAs(space, 't', asking('How good?'));
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r`);
  await takeTest(listener, 'End');
  const file = space.write('old.json', await download(listener));

  rmSync(space.path('output/t/results'), { recursive: true });
  rmSync(space.path('www/t'), { recursive: true });
  await publishAs(space, 't', asking('How natural?'));
  await listener.page.reload();
  await listener.sees('Welcome');
  await expect(analyzeFiles([file], { test: space.path('output/t') })).rejects.toThrow(
    /answer "How good\?" on the scale 0 to 100.*the bundle asks "How natural\?"/,
  );
});

it('keeps listeners’ places and their download when the excerpts are swapped and more trials are due', async () => {
  const space = quickStudy();
  const config = (trials, due) => quickConfig({ trials, serve: `trialsPerRater: ${due}` });
  await publishAs(space, 't', config(['x', 'y', 'z'], 2));
  const site = inLab(`${await hostOf(space)}t/`);
  const listener = await listenerAt(browser, `${site}?rater=half`);
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2', 'Home');
  await listener.page.goto(`${site}?rater=done`);
  await takeTest(listener, 'End');
  await listener.sees('One last step');

  await publishAs(space, 't', config(['y', 'x', 'z'], 3));
  await listener.page.reload();
  await listener.sees('One last step');
  space.write('output/t/results/done.json', await download(listener));
  await listener.page.goto(`${site}?rater=half`);
  await rateTrial(listener, 'Trial 2 of 2', 'Home');
  await listener.next('Finish');
  space.write('output/t/results/half.json', await download(listener));
  await listener.page.goto(`${site}?rater=new`);
  await listener.skipToTraining();
  await listener.sees('Trial 1 of 3');

  const analysis = await analysed(space, 't');
  expect(scoresIn(analysis)).toEqual(['done 100', 'done 100', 'half 0', 'half 0']);
  expect(analysis.raters.map(({ kept }) => kept)).toEqual([true, true]);
});

it('counts the first sitting although the second went back, whichever file sorts first', async () => {
  const space = quickStudy();
  await publishAs(space, 't', quickConfig({ serve: 'allowBack: true' }));
  const address = `${await hostOf(space)}t/?rater=r`;
  const first = await listenerAt(browser, address);
  await takeTest(first, 'End');
  space.write('output/t/results/z.json', await download(first));

  const second = await listenerAt(browser, address);
  await second.skipToTraining();
  await rateTrial(second, 'Trial 1 of 2', 'PageUp');
  await second.sees('Trial 2 of 2');
  await second.next('Back');
  await rateTrial(second, 'Trial 1 of 2', 'Home');
  await rateTrial(second, 'Trial 2 of 2', 'Home');
  await second.next('Finish');
  space.write('output/t/results/a.json', await download(second));

  const analysis = await analysed(space, 't');
  expect(scoresIn(analysis)).toEqual(['r 100', 'r 100']);
  expect(analysis.warnings.join()).toMatch(/a\.json.*retake: the first scores were used/);
  const { stdout, stderr } = space.succeed('export', 'output/t', '--details');
  const rows = parse(stdout, { columns: true }).filter(({ score }) => score !== '');
  expect(rows.map(({ score }) => score)).toEqual(['100', '100', '0', '0']);
  expect(new Set(rows.map(({ sitting }) => sitting)).size).toBe(2);
  expect(stderr).toContain('1 rater rated a page again, as in a second browser (r)');
});

it('goes on in the newer of two tabs, posts each page once, and then forgets the answers', async () => {
  const space = quickStudy();
  const { url, posts } = await plainReceiver();
  const questionnaire = 'questionnaire: [{ name: phones, label: Phones }]';
  await publishAs(space, 't', quickConfig({ more: questionnaire }), { postTo: url });
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r`);
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2');
  await expect.poll(() => storageOf(listener)).toMatch(/confirmed\W+page0/);

  const newer = await listener.page.context().newPage();
  await newer.goto(listener.page.url());
  await listener.sees('This test has been opened in another tab');
  expect(await listener.named('button', 'Next').count()).toBe(0);
  await listener.expectAccessible();
  await newer.getByRole('button', { name: 'Next' }).click();
  await expect.poll(() => posts.length).toBe(2);
  await newer.getByLabel('Phones').fill('private words');
  await newer.getByRole('button', { name: 'Finish' }).click();
  await newer.getByText('C0DE').waitFor();

  await listener.next('Continue in this tab');
  await listener.sees('All your answers are saved');
  await listener.sees('C0DE');
  expect(posts.map((post) => Object.keys(JSON.parse(post).results).join())).toEqual(['0', '1', '0,1']);
  expect(await storageOf(listener)).not.toMatch(/private words|score\W+\d/);
});

it('gives a training page with names its own audio, whose order is not the blind trial’s', async () => {
  const space = twoTasks();
  space.succeed('build', 't.yaml');
  await writeTestSite(space.path('output/t'), { out: space.path('site') });
  const pages = space.list('site/orders').flatMap((name) => space.json(`site/orders/${name}`).pages);
  const audioOf = (wanted) => new Set(pages.filter(wanted).map(({ audio }) => audio));
  const [named, blind] = [audioOf(({ names }) => names), audioOf(({ names }) => !names)];
  expect([named.size, blind.size]).toEqual([1, 4]);
  expect(blind).not.toContain([...named][0]);

  // The two packs hold the same signals. Were their tracks alike, so would their bytes be.
  const hashes = space.hashes('site');
  expect([...blind].map((path) => hashes[path])).not.toContain(hashes[[...named][0]]);

  // Someone who has begun still needs that pack after the names are taken off.
  await buildAs(space, 't', space.read('t.yaml').replace(', showNames: true, signalOrder: fixed', ''));
  await writeTestSite(space.path('output/t'), { out: space.path('site') });
  expect(space.read('site/orders/0.json')).not.toContain([...named][0]);
  expect(space.hashes('site')).toHaveProperty([[...named][0]], hashes[[...named][0]]);
});

it('says so when the storage fills up in mid-test, and takes the next person for someone else', async () => {
  const space = quickStudy();
  await publishAs(space, 't', quickConfig());
  const listener = await listenerAt(browser, `${await hostOf(space)}t/`);
  await listener.skipToTraining();
  await listener.page.evaluate(() => {
    for (let size = 2 ** 22, name = 0; size >= 1; name++) {
      try {
        localStorage.setItem(name, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await rateTrial(listener, 'Trial 1 of 2');
  await listener.sees('please do not close or reload it');

  const block = () =>
    Object.defineProperty(globalThis, 'localStorage', {
      get() {
        throw new DOMException('blocked', 'SecurityError');
      },
    });
  const prepare = (context) => context.addInitScript(block);
  const shared = await listenerAt(browser, `${await hostOf(space)}t/`, { prepare });
  const raters = new Set();
  for (const end of ['End', 'Home']) {
    await takeTest(shared, end);
    raters.add(JSON.parse(await download(shared)).rater);
    await shared.page.reload();
  }
  expect(raters.size).toBe(2);
});
