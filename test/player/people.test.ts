// Who the listener is taken for, and what is stored of them.
import { afterAll, expect, it } from 'vitest';
import { readStored } from '../../src/store/as-ratings.ts';
import { readStore } from '../../src/store/stored.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { served, unguarded } from '../support/served.ts';
import { pageResult, remoteRater, send } from '../support/server.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const storeIn = (folder) => `${folder}/results/ratings.sqlite`;
const idsIn = (folder) => readStore(storeIn(folder)).raters.map(({ id }) => id);

it('stores nothing before consent, and asks who is listening on a new visit', async () => {
  const { server, folder } = await served(`consent: true\n${unguarded()}`);
  const listener = await listenerAt(browser, server.url);
  const { page } = listener;
  const agree = async () => {
    await listener.next();
    await page.getByRole('checkbox').click();
    await listener.skipToTraining();
  };
  await listener.next();
  await listener.next('I do not want to take part');
  await listener.sees('You have chosen not to take part');
  expect([idsIn(folder), await page.evaluate(() => localStorage.length)]).toEqual([[], 0]);

  await page.reload();
  await agree();
  const [first] = idsIn(folder);
  await page.reload();
  await listener.slider('A').waitFor();
  await page.goto(page.url());
  await listener.sees(/Last listener in this browser: started \d+ seconds? ago, 0 of 2 trials done/);
  await listener.expectAccessible();
  await listener.next('Continue as this listener');

  // The first listener leaves with a page that could not be sent.
  await page.route('**/pages/*', (route) => route.abort());
  await listener.next();
  await listener.sees('cannot be reached');
  await page.goto(page.url());
  await listener.sees('Who is listening?');
  const [download] = await Promise.all([page.waitForEvent('download'), listener.next('Start as a new listener')]);
  expect(download.suggestedFilename()).toBe(`answers-${first}.json`);
  await listener.sees('Welcome');
  await agree();
  expect(new Set(idsIn(folder)).size).toBe(2);
  expect(readStore(storeIn(folder)).raters.every(({ consentedAt }) => consentedAt)).toBe(true);
});

it('keeps a pilot’s id in the address where storage is blocked', async () => {
  const { server, folder } = await served(unguarded());
  const block = () => {
    for (const name of ['localStorage', 'indexedDB'])
      Object.defineProperty(globalThis, name, {
        get() {
          throw new DOMException('blocked', 'SecurityError');
        },
      });
  };
  const prepare = (context) => context.addInitScript(block);
  const listener = await listenerAt(browser, `${server.url}?pilot=1`, { prepare });
  await listener.sees('Pilot run: these ratings do not count');
  await listener.skipToTraining();
  await listener.sees('does not let the page store anything');
  await Promise.all([listener.page.waitForResponse('**/pages/0'), listener.next()]);
  await listener.page.reload();
  await listener.skipToTraining();
  await listener.sees('Trial 1 of 2');
  expect(idsIn(folder)).toEqual([`pilot:${listener.page.url().split('#listener=')[1]}`]);
});

it('goes back to change a score, keeps the draft ahead, and stores a panel’s ids', async () => {
  const { server, folder, exported } = await served(
    `language: de\n${unguarded('allowBack: true, completionCode: C0DE')}`,
  );
  const listener = await listenerAt(browser, `${server.url}?workerid=A1bC&ASSIGNMENTID=as1&hitId=h1`, {
    language: 'de',
  });
  const { page } = listener;
  const rate = async (key) => {
    await listener.play('A');
    await listener.slider('A').press(key);
  };
  for (const heading of ['Anleitung', 'Lautstärke', 'Übung']) {
    await listener.named('heading', heading).waitFor();
    await listener.next();
  }
  await rate('Home');
  expect(await listener.named('button', 'Zurück').count()).toBe(0);
  await listener.next();
  await rate('PageUp');
  await listener.next('Zurück');
  await listener.sees('Durchgang 1 von 2');
  await rate('End');
  await page.reload();
  await listener.sees('Durchgang 1 von 2');
  await listener.next();
  await listener.sees('Durchgang 2 von 2');
  await listener.next();
  await listener.next('Abschließen');
  await listener.sees('C0DE');
  expect(await page.locator('#page').innerText()).toMatch(/^Vielen Dank.*C0DE.*Sie können diesen Tab schließen/s);

  expect((await analyzeFiles([folder], { screening: 'none' })).ratings.map(({ score }) => score)).toEqual([100, 60]);
  const ids = { workerId: 'A1bC', assignmentId: 'as1', hitId: 'h1' };
  expect(exported()).toMatchObject(Array(12).fill({ session_uuid: 'A1bC', ...ids }));
  expect(exported('--details')[0]).toMatchObject({ rater: 'A1bC', ...ids });
});

it('takes up the notes that the last release left in a browser', async () => {
  const { server, exported } = await served(unguarded());
  const { token } = await remoteRater(server.url, '00112233aabbccdd');
  const { key } = await (await send(server.url, 'GET', 'test')).json();
  const results = { 0: pageResult([1, 2, 3, 4]) };
  const notes = {
    introStep: 2,
    volume: 0.5,
    consented: false,
    results,
    draft: { position: 1, result: pageResult([5, 6, 7, 8]) },
  };
  const stored = { [key]: '00112233aabbccdd', [`session:${token}`]: JSON.stringify(notes) };
  const localStorage = Object.entries(stored).map(([name, value]) => ({ name: `mushrakit:${name}`, value }));
  const storageState = { cookies: [], origins: [{ origin: `http://lab.test:${server.port}`, localStorage }] };
  const listener = await listenerAt(browser, `${server.url}?workerId=W`, { storageState });
  await listener.next('Continue as this listener');
  await listener.sees('Trial 1 of 2');
  await Promise.all([listener.page.waitForResponse('**/pages/1'), listener.next()]);
  expect(
    exported()
      .map((row) => row.rating_score)
      .join(),
  ).toBe('1,2,3,4,5,6,7,8');
});

/** Plays fast, and works out each round's answer from its samples, as someone with perfect headphones would. */
function listenForTarget() {
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (...args) {
    const { buffer } = this;
    if (buffer.numberOfChannels === 2 && buffer.duration >= 4) {
      this.playbackRate.value = 100;
      const [left, right] = [0, 1].map((side) => buffer.getChannelData(side));
      const middles = [0, 1, 2].map((i) => Math.round((i * (buffer.length - 48_000)) / 2) + 24_060);
      const isHuggins = buffer.duration === 5;
      globalThis.target = middles.findIndex((at) => (isHuggins ? left[at] !== right[at] : Math.abs(left[at]) < 0.2));
    }
    return start.apply(this, args);
  };
}

async function takeCheck(listener, opening, mistakes, { reloadAt } = {}) {
  const { page } = listener;
  for (const text of [opening, 'This is an example']) {
    await listener.sees(text);
    await listener.next();
  }
  for (let round = 1; round <= 6; round++) {
    await listener.sees(`Round ${round} of 6`);
    if (round === reloadAt) await page.reload();
    await listener.next('Play');
    expect(await listener.named('button', 'Play').isEnabled()).toBe(false);
    const target = await page.evaluate(() => globalThis.target);
    await page.getByLabel(`Sound ${1 + ((target + Number(round <= mistakes)) % 3)}`).click();
    if (round === reloadAt) await listener.expectAccessible();
    await listener.next();
  }
}

it('records both headphone checks, and flags a failure', async () => {
  const { server, folder, exported } = await served(unguarded('headphoneCheck: both'));
  const prepare = (context) => context.addInitScript(listenForTarget);
  const listener = await listenerAt(browser, `${server.url}?rater=h`, { prepare });
  await listener.next();
  await takeCheck(listener, 'Put on your headphones', 1, { reloadAt: 3 });
  await takeCheck(listener, 'Some answers were wrong', 0);
  await takeCheck(listener, 'Put on your headphones', 2);
  await listener.sees('keep that level');
  await listener.next();
  await listener.slider('A').waitFor();
  await Promise.all([listener.page.waitForResponse('**/pages/0'), listener.next()]);

  const notes = [
    { rater: 'h', text: 'passed the huggins headphone check (5, then 6 of 6)', isFlag: false },
    { rater: 'h', text: 'failed the antiphase headphone check (4 of 6)', isFlag: true },
  ];
  expect((await readStored(storeIn(folder))).raterNotes).toEqual(notes);
  expect(exported()[0].headphone_check).toBe(notes.map(({ text }) => text).join('; '));
  expect(await (await fetch(server.experimenter)).text()).toContain(notes[1].text);
});

it('stops a listener who fails, if told to, in any browser', async () => {
  const { server } = await served('serve: { headphoneCheck: antiphase, requireHeadphones: true }');
  const prepare = (context) => context.addInitScript(listenForTarget);
  const first = await listenerAt(browser, `${server.url}?rater=h`, { prepare });
  await first.next();
  await Promise.all([first.page.waitForResponse('**/checks'), takeCheck(first, 'Put on your headphones', 2)]);
  await first.sees('the test ends here');
  const second = await listenerAt(browser, `${server.url}?rater=h`);
  await second.next();
  await second.sees('the test ends here');
  expect(await second.page.getByRole('button').count()).toBe(0);
});
