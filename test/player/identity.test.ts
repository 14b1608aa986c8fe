// Whose ratings these are: ids in the address, a shared computer, and a test that changes under its listeners.
import { parse } from 'csv-parse/sync';
import { afterAll, expect, it } from 'vitest';
import { readStore } from '../../src/store/stored.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { serving } from '../support/served.ts';
import { remoteRater, send } from '../support/server.ts';
import { buildAs, inLab, quickConfig, quickStudy, rateTrial, storageOf } from '../support/site.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

async function servedQuickly(options) {
  const space = quickStudy();
  const { folder } = await buildAs(space, 't', quickConfig(options));
  const server = await serving(folder);
  const stored = () => readStore(`${folder}/results/ratings.sqlite`);
  return { space, folder, server, url: inLab(server.url), stored, ids: () => stored().raters.map(({ id }) => id) };
}

it('stores nothing for a preview, and lets an id in the address outrank the remembered one', async () => {
  const { url, stored, ids } = await servedQuickly();
  const listener = await listenerAt(browser, `${url}?assignmentId=ASSIGNMENT_ID_NOT_AVAILABLE&hitId=h`);
  await listener.sees('This is a preview, and nothing is stored');
  await listener.sees('Welcome');
  expect([ids(), await storageOf(listener), await listener.page.getByRole('button').count()]).toEqual([[], '{}', 0]);

  for (const query of ['', '?workerId=W1&assignmentId=a&hitId=h', '?Rater=P7', '?prolific_pid=P8']) {
    await listener.page.goto(url + query);
    await listener.skipToTraining();
  }
  expect(ids()).toEqual([expect.stringMatching(/^[0-9a-f]{16}$/), 'W1', 'P7', 'P8']);
  expect(stored().raters.map(({ panel }) => panel.workerId)).toEqual([undefined, 'W1', undefined, undefined]);
});

it('asks a named visitor about an unfinished test that an earlier release left without a name', async () => {
  const { server, url, stored } = await servedQuickly();
  const earlier = '00112233aabbccdd';
  await (await remoteRater(server.url, earlier, { panel: { assignmentId: 'ASSIGNMENT_ID_NOT_AVAILABLE' } })).save(
    0,
    [1, 2],
  );
  const { key } = await (await send(server.url, 'GET', 'test')).json();
  const localStorage = [{ name: `mushrakit:${key}`, value: earlier }];
  const storageState = { cookies: [], origins: [{ origin: new URL(url).origin, localStorage }] };
  const workers = () => stored().raters.map(({ id, panel }) => [id, panel.workerId]);

  const other = await listenerAt(browser, `${url}?workerId=OTHER`, { storageState });
  await other.sees('1 of 2 trials done');
  await other.next('Start as a new listener');
  await other.sees('Welcome');
  await other.skipToTraining();
  await other.sees('Trial 1 of 2');

  const same = await listenerAt(browser, `${url}?workerId=SAME&assignmentId=a1`, { storageState });
  await same.next('Continue as this listener');
  await same.skipToTraining();
  await same.page.goto(same.page.url());
  await same.sees('Trial 2 of 2');
  expect(workers()).toEqual([
    [earlier, 'SAME'],
    ['OTHER', 'OTHER'],
  ]);
  expect(stored().raters[0].panel.assignmentId).toBe('a1');
});

it('says how far the last listener got, and abandons their test only if that is confirmed', async () => {
  const { url, ids } = await servedQuickly();
  const listener = await listenerAt(browser, url);
  const { page } = listener;
  await listener.skipToTraining();
  await Promise.all([page.waitForResponse('**/pages/0'), rateTrial(listener, 'Trial 1 of 2')]);
  await page.clock.setFixedTime(Date.now() + 10 * 60_000);
  await page.goto(url);
  await listener.sees(/started 1[01] minutes ago, 1 of 2 trials done/);
  expect(await page.locator('main').innerText()).not.toContain(ids()[0]);
  // The next person's reload is no answer to the question.
  await page.reload();
  await listener.sees('Who is listening?');

  page.removeAllListeners('dialog');
  const asked = [];
  page.on('dialog', (dialog) => asked.push(dialog.message()) && dialog.dismiss());
  await listener.next('Start as a new listener');
  await listener.next('Continue as this listener');
  await listener.sees('Trial 2 of 2');
  expect(asked).toEqual(['Leave this test unfinished, and start again as someone else?']);

  await rateTrial(listener, 'Trial 2 of 2');
  await listener.next('Finish');
  await listener.sees('C0DE');
  expect(await storageOf(listener)).not.toMatch(/score\W+\d/);
  await page.goto(url);
  await listener.sees('2 of 2 trials done');
  await listener.next('Start as a new listener');
  await listener.sees('Welcome');
  expect(asked).toHaveLength(1);
});

it('asks for consent that was added in mid-test, once, and of nobody who had finished', async () => {
  const { space, url, stored } = await servedQuickly();
  const listener = await listenerAt(browser, `${url}?rater=done`);
  await listener.skipToTraining();
  for (const place of ['Trial 1 of 2', 'Trial 2 of 2']) await rateTrial(listener, place);
  await listener.next('Finish');
  await listener.sees('C0DE');
  await listener.page.goto(`${url}?rater=half`);
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2');
  await listener.sees('Trial 2 of 2');

  const { warnings } = await buildAs(space, 't', quickConfig({ more: 'consent: true' }));
  expect(warnings.join()).toContain('Consent is new, and the test has begun');
  await listener.page.reload();
  await listener.page.getByRole('checkbox').click();
  await listener.next();
  await listener.sees('Trial 2 of 2');
  await listener.page.reload();
  await listener.sees('Trial 2 of 2');
  await listener.page.goto(`${url}?rater=done`);
  await listener.sees('C0DE');
  expect(stored().raters.map(({ consentedAt }) => consentedAt !== null)).toEqual([false, true]);
});

it('keeps the first browser’s scores in front, whichever of two goes back', async () => {
  const { folder, server, space } = await servedQuickly();
  const { token } = await remoteRater(server.url, 'r');
  const save = (sitting, revision, score) => {
    const signals = [score, score].map((value) => ({ score: value, plays: 1, listenMs: 900 }));
    const page = { signals, timeMs: 5000, consented: false, sitting: sitting.repeat(16), revision };
    return send(server.url, 'PUT', `session/${token}/pages/0`, page);
  };
  const counted = async () => {
    const { ratings } = await analyzeFiles([folder], { screening: 'none', includeUnfinished: true });
    return ratings.map(({ score }) => score);
  };
  await save('a', 0, 10);
  await save('b', 0, 20);
  await save('b', 1, 21);
  expect(await counted()).toEqual([10, 10]);
  await save('a', 1, 11);
  expect(await counted()).toEqual([11, 11]);
  const rows = parse(space.succeed('export', folder).stdout, { columns: true });
  expect(rows.map((row) => row.rating_score)).toEqual(['11', '11', '21', '21']);
});
