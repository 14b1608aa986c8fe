// A site of release 4cae267 is written again, and its listeners' notes do not say which test they are of.
import express from 'express';
import { afterAll, expect, it } from 'vitest';
import { build } from '../../src/index.ts';
import { writeTestSite } from '../../src/site/test.ts';
import { release } from '../released/release.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { mockServer } from '../support/receiver.ts';
import { inLab, plainReceiver, storageOf } from '../support/site.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const [BUNDLE, SITE] = ['published/bundle', 'published/site'];
const { json, copy } = release('4cae267');
const { finished, named } = json('published/listeners.json');

/** The site at /listen/, written again by today's code with a new receiver, after `change` to its config. */
async function upgraded(change) {
  const space = copy('audio', BUNDLE, SITE);
  if (change) await build(space.write('t.yaml', change(space.read('t.yaml'))), { out: space.path(BUNDLE), jobs: 1 });
  const { url, posts } = await plainReceiver();
  await writeTestSite(space.path(BUNDLE), { out: space.path(SITE), postTo: url });
  const app = express().use('/listen', express.static(space.path(SITE)));
  const host = inLab(await mockServer(app.get('/blank', (_request, reply) => reply.send('<title>blank</title>'))));

  /** Opens the link in a browser with these notes, in which that release had opened the tests in `folders`. */
  const open = async (recorded, folders) => {
    const storageState = {
      cookies: [],
      origins: [{ origin: new URL(host).origin, localStorage: recorded.localStorage }],
    };
    const listener = await listenerAt(browser, `${host}blank`, { storageState });
    for (const folder of folders) {
      const makeDatabase = (name) =>
        new Promise((made) => indexedDB.open(name).addEventListener('success', () => made(), { once: true }));
      await listener.page.evaluate(makeDatabase, `mushrakit:${folder}`);
    }
    await listener.page.goto(`${host}listen/${recorded.query}`);
    return listener;
  };
  const analysed = () => {
    space.write(`${BUNDLE}/results/log.jsonl`, posts.join('\n'));
    return analyzeFiles([space.path(BUNDLE)], { screening: 'none' });
  };
  return { open, posts, analysed };
}

const scoresIn = ({ tasks }) =>
  Object.fromEntries(
    tasks.flatMap(({ ratings }) => ratings.map((row) => [`${row.trial} ${row.condition}`, row.score])),
  );

it('sends what the release took for confirmed, under the order that it was given in', async () => {
  const { open, posts, analysed } = await upgraded((config) => `${config}seed: 2\n`);
  await (await open(finished, ['/listen/'])).sees('All your answers are saved');
  expect(posts).toHaveLength(1);
  expect(scoresIn(await analysed())).toEqual(finished.scores);
});

it('leaves notes alone that can only be another test’s, and asks where they may be either’s', async () => {
  const { open, posts, analysed } = await upgraded();
  await (await open(finished, ['/other/'])).sees('Welcome');

  const listener = await open(finished, ['/other/', '/listen/']);
  await listener.sees(/answers to a test with the same recordings: started .*, 4 of 4 trials done/);
  await listener.sees('How good is each version?');
  await listener.expectAccessible();
  await listener.next('No, in another test');
  await listener.sees('Welcome');
  expect(posts).toEqual([]);

  await listener.page.reload();
  await listener.next('Yes, in this test');
  await listener.sees('All your answers are saved');
  expect(await storageOf(listener)).toContain(finished.localStorage[0].name);
  const analysis = await analysed();
  expect(scoresIn(analysis)).toEqual(finished.scores);
  expect(analysis.raters[0].flags).toContain('began before an upgrade, perhaps in another test with the same audio');
});

it('takes up a page that was rated after the upgrade, in a tab from before it', async () => {
  const { open } = await upgraded();
  const listener = await open(named, ['/listen/']);
  await listener.sees('Trial 2 of 4');
  const [{ name, value }] = named.localStorage;
  const notes = JSON.parse(value);
  notes.results[2] = notes.results[1];
  await listener.page.evaluate(([key, text]) => localStorage.setItem(key, text), [name, JSON.stringify(notes)]);
  await listener.page.reload();
  await listener.sees('Next: How natural');
});
