import { renameSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { sha256 } from '../../src/io/files.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { served, serving } from '../support/served.ts';
import { remoteRater } from '../support/server.ts';

const LETTERS = ['A', 'B', 'C', 'D'];
const NO_GUARDS = 'serve: { requireListening: false, requireRating: false, requireTopScore: false }';
const browser = await launchBrowser();
afterAll(() => browser.close());

/** Scores by "trial condition", with the names worked out from the audio that the rater was sent, not from the store. */
async function named(space, url, rater, scoresByPosition) {
  const { trials } = space.json('output/t/manifest.json');
  const remote = await remoteRater(url, rater);
  const entered = {};
  for (const position of [1, 2]) {
    const hashes = await Promise.all(
      LETTERS.map(async (_, i) => sha256(Buffer.from(await (await remote.audio(position, i + 1)).arrayBuffer()))),
    );
    const { id, stimuli } = trials.find((trial) => trial.stimuli.every((stimulus) => hashes.includes(stimulus.sha256)));
    for (const { condition, sha256: hash } of stimuli)
      entered[`${id} ${condition}`] = scoresByPosition[position][hashes.indexOf(hash)];
  }
  return entered;
}

async function analysed(paths, options) {
  const { ratings } = await analyzeFiles(paths, { screening: 'none', ...options });
  return Object.fromEntries(ratings.map(({ trial, condition, score }) => [`${trial} ${condition}`, score]));
}

async function rateByMouse(listener, shares, { listens = true } = {}) {
  const scores = [];
  for (const [i, letter] of LETTERS.entries()) {
    await listener.play(letter);
    if (listens) await listener.listen();
    scores.push(await listener.rate(letter, shares[i]));
  }
  return scores;
}

it('is completed by mouse, through a reload and a server restart', async () => {
  const { space, folder, server, exported } = await served(`consent: true
questionnaire: [{ name: phones, label: "<b>Phones</b>" }, { name: often, label: Often, type: likert, choices: [No, Yes] }]
serve: { completionCode: C0DE, returnUrl: "https://example.org/done?id={rater}" }`);
  const listener = await listenerAt(browser, `${server.url}?PROLIFIC_PID=p1`);
  const { page } = listener;
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  await listener.sees('Welcome');
  await listener.expectAccessible();
  await listener.next();
  await listener.next();
  await listener.sees('Please tick the box');
  await listener.expectAccessible();
  await page.getByRole('checkbox').click();
  await listener.next();
  await listener.next('Play');
  await listener.expectAccessible();
  await listener.next();

  await listener.slider('A').waitFor();
  expect(await page.evaluate(() => globalThis.audioContext.sampleRate)).toBe(16_000);
  await listener.next();
  await listener.sees('Still to listen to: A, B, C, D. Still to rate: A, B, C, D. One version is the reference');
  await listener.play('B');
  expect(await Promise.all(LETTERS.map((letter) => listener.slider(letter).isEnabled()))).toEqual([
    false,
    true,
    false,
    false,
  ]);
  await listener.expectAccessible();
  await listener.play('B');
  const scores = [await rateByMouse(listener, [0.5, 0.2, 0.3, 1])];
  await listener.next();

  await listener.sees('Trial 1 of 2');
  scores.push(await rateByMouse(listener, [1, 0, 0.5, 0.73]));
  expect(scores[1].slice(0, 3)).toEqual([100, 0, 50]);
  await page.reload();
  await listener.sees('Trial 1 of 2');
  expect(await listener.score('D')).toBe(scores[1][3]);
  await listener.play('A');
  await listener.listen();
  await server.kill();
  await listener.next();
  await listener.sees('The server cannot be reached');

  scores.push(await rateByMouse(listener, [0.11, 0.9, 1, 0.4]));
  await listener.next();
  await page.getByLabel('<b>Phones</b>').fill('B&O + 100%');
  await page.getByLabel('Yes').click();
  await listener.expectAccessible();
  await listener.next('Finish');
  await listener.sees('Sending your answers');
  expect(await page.content()).not.toMatch(/Thank you|C0DE/);
  await serving(folder, { port: server.port });
  await listener.sees('Thank you');
  await listener.sees('C0DE');
  expect(await page.getByRole('link').getAttribute('href')).toBe('https://example.org/done?id=p1');
  await listener.expectAccessible();

  expect(await analysed([folder])).toEqual(await named(space, server.url, 'p1', scores));
  expect(exported()[0]).toMatchObject({ session_uuid: 'p1', phones: 'B&O + 100%', often: 'Yes' });
  expect(exported('--details').every((row) => row.plays >= 1 && row.listen_ms >= 500 && row.consented_at)).toBe(true);
});

it('is completed by keyboard alone, through a reload and a server restart', async () => {
  const { space, folder, server } = await served();
  const listener = await listenerAt(browser, `${server.url}?rater=k`);
  const { keyboard } = listener.page;
  const press = async (name) => {
    await listener.tabTo('button', name);
    await keyboard.press('Enter');
  };
  await press('Next');
  await listener.named('button', 'Play').waitFor();
  await press('Next');
  const keys = [['End'], ['Home'], ['ArrowUp'], ['PageDown', 'ArrowDown']];
  for (const position of [0, 1, 2]) {
    if (position > 0) await listener.sees(`Trial ${position} of 2`);
    if (position === 2) {
      await server.kill();
      await serving(folder, { port: server.port });
      await listener.page.reload();
    }
    await listener.slider('A').waitFor();
    for (const [i, letter] of LETTERS.entries()) {
      if (position === 1) await keyboard.press(letter.toLowerCase());
      else await press(`Play ${letter}`);
      await listener.tabTo('slider', `Score for ${letter}`);
      await listener.listen();
      for (const key of keys[i]) await keyboard.press(key);
    }
    await press('Next');
  }
  await press('Finish');
  await listener.sees('Thank you');
  expect(await analysed([folder])).toEqual(await named(space, server.url, 'k', Array(3).fill([100, 0, 51, 39])));
});

it('offers a download that analyze reads, even if the database is lost', async () => {
  const { space, folder, server } = await served(NO_GUARDS);
  const listener = await listenerAt(browser, `${server.url}?rater=d`);
  await listener.skipToTraining();
  await listener.page.route('**/pages/*', (route) => route.abort());
  await listener.next();
  const scores = [[]];
  for (const position of [1, 2]) {
    await listener.sees(`Trial ${position} of 2`);
    scores.push(await rateByMouse(listener, [0.1, 0.3, 0.4 * position, 0.9], { listens: false }));
    await listener.next();
  }
  const [download] = await Promise.all([listener.page.waitForEvent('download'), listener.next('Download my answers')]);
  await download.saveAs(space.path('sent.json'));
  const entered = await named(space, server.url, 'd', scores);
  await server.kill();
  renameSync(space.path('output/t/results'), space.path('lost'));
  expect(space.read('sent.json')).not.toMatch(/etter|anchor|a_10/);
  expect(await analysed([folder, space.path('sent.json')])).toEqual(entered);
  await expect(analysed([space.path('sent.json')])).rejects.toThrow('--test DIR');
});

it('retries a failed load, loads ahead, sets loops, speaks other texts, and takes the next listener', async () => {
  const { server, exported } = await served(NO_GUARDS.replace('{', '{ texts: { finish: Fertig },'));
  const prepare = (context) => context.route('**/audio/**', (route) => route.abort());
  const listener = await listenerAt(browser, server.url, { prepare });
  const { page } = listener;
  await listener.next();
  await listener.sees('could not be loaded');
  await page.context().unroute('**/audio/**');
  const fetched = new Set();
  page.on('response', (response) => response.url().includes('/audio/') && fetched.add(response.url()));
  await listener.next('Try again');
  await listener.named('button', 'Play').waitFor();
  await expect.poll(() => fetched.size).toBe(2);
  await listener.next();

  const { x, y, width } = await page.getByRole('img').boundingBox();
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 0.55 * width, y + 10);
  await page.mouse.up();
  await listener.next('Loop and help');
  const loop = () =>
    Promise.all(['start', 'end'].map((end) => listener.named('slider', `Loop ${end}`).getAttribute('aria-valuetext')));
  expect(await loop()).toEqual(['1.00 s', '1.50 s']);
  await listener.named('slider', 'Loop end').press('ArrowLeft');
  expect(await loop()).toEqual(['0.95 s', '1.45 s']);

  for (const step of ['Training', 'Trial 1 of 2', 'Trial 2 of 2']) {
    await listener.sees(step);
    await listener.next();
  }
  await listener.next('Fertig');
  await listener.sees('Thank you');
  expect(exported().map((row) => row.rating_score)).toEqual(Array(12).fill(''));
  await listener.next('Start as a new listener');
  await listener.sees('Welcome');
  await listener.next();
  await listener.named('button', 'Play').waitFor();
  await page.goto(server.experimenter.replace('127.0.0.1', 'lab.test'));
  await listener.sees('2 started. 1 finished');
  await listener.expectAccessible();
});
