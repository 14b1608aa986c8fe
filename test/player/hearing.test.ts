// Where a signal starts, and what the page shows while it plays. The tests set the audio clock, so nothing is a race.
import { afterAll, expect, it } from 'vitest';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { urlOfTest } from '../support/rating-page.ts';
import { hiss } from '../support/study.ts';
import { workspace } from '../support/workspace.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

/** The page's clock reads `clockSec`, and no signal ends by itself. `startedAtSec` is where the last signal began. */
function takeOverClock() {
  globalThis.clockSec = 0;
  Object.defineProperty(BaseAudioContext.prototype, 'currentTime', { get: () => globalThis.clockSec });
  Object.defineProperty(BaseAudioContext.prototype, 'state', { get: () => 'suspended' });
  // The page would take a clock that stands still for a lack of sound.
  globalThis.setInterval = () => 0;
  AudioBufferSourceNode.prototype.stop = () => {};
  AudioBufferSourceNode.prototype.start = (_when, offset) => {
    if (offset !== undefined) globalThis.startedAtSec = offset;
  };
}

async function listenerWithClock(config, lengthSamples = 48_000) {
  const space = workspace();
  for (const [i, name] of ['r', 'a', 'b'].entries())
    space.writeWav(`${name}.wav`, { channels: [hiss(lengthSamples, i + 1)] });
  space.write(
    't.yaml',
    `trials: [{ id: x, reference: r.wav, systems: { a: a.wav, b: b.wav }, anchors: [] }]\n${config}`,
  );
  const url = await urlOfTest(space);
  const listener = await listenerAt(browser, url, { prepare: (context) => context.addInitScript(takeOverClock) });
  const letPass = async (seconds) => {
    await listener.page.evaluate((passed) => {
      globalThis.clockSec += passed;
    }, seconds);
    await listener.redrawn();
  };
  return { listener, letPass };
}

it('plays a version that does not loop from its start, until it has been heard as far as the switch', async () => {
  const { listener, letPass } = await listenerWithClock('looping: false');
  const { page } = listener;
  await listener.skipToTraining();
  const startedAtSec = () => page.evaluate(() => globalThis.startedAtSec);
  const startOf = (letter) => listener.play(letter).then(startedAtSec);
  const clickNearEnd = async () => {
    const { width } = await page.getByRole('img').boundingBox();
    await page.getByRole('img').click({ position: { x: 0.9 * width, y: 10 } });
  };
  await listener.play('A');
  await letPass(2.6);
  expect(await startOf('B')).toBe(0);
  await letPass(1);
  expect(await startOf('A')).toBeCloseTo(1, 1);
  await letPass(1.6);
  expect(await startOf('B')).toBe(0);

  await page.keyboard.press('Escape');
  await clickNearEnd();
  expect(await startOf('C')).toBe(0);
  await clickNearEnd();
  expect(await startedAtSec()).toBe(0);
  await letPass(0.6);
  await clickNearEnd();
  expect(await startedAtSec()).toBeCloseTo(2.7, 1);
});

it('goes on where a version that does not loop was stopped', async () => {
  const { listener, letPass } = await listenerWithClock('looping: false');
  await listener.skipToTraining();
  await listener.play('A');
  await letPass(2);
  await listener.next('Stop');
  await letPass(1);
  await listener.play('A');
  expect(await listener.page.evaluate(() => globalThis.startedAtSec)).toBeCloseTo(2, 1);
});

it('takes a version of 0.2 s that does not loop for heard once it has played through', async () => {
  const { listener, letPass } = await listenerWithClock('looping: false', 3200);
  await listener.skipToTraining();
  for (const [letter, seconds] of Object.entries({ A: 0.2, B: 0.1 })) {
    await listener.play(letter);
    await letPass(seconds);
  }
  await listener.next();
  await listener.sees('Still to listen to: B, C.');
  expect(await listener.page.getByTitle('not heard yet').count()).toBe(2);
});

it('shows which of a headphone check’s sounds is playing, and none in the pauses', async () => {
  const { listener, letPass } = await listenerWithClock('serve: { headphoneCheck: antiphase }');
  const { page } = listener;
  await listener.next();
  await listener.next('Play');
  await page.keyboard.press('Escape');
  await listener.named('button', 'Play').waitFor();
  const withLoudspeaker = (tiles) =>
    tiles.filter((tile) => getComputedStyle(tile, '::after').content !== 'none').map((tile) => tile.textContent);
  for (const text of ['This is an example', 'Round 1 of 6']) {
    await listener.next();
    await listener.sees(text);
    await listener.next('Play');
    const shown = [];
    for (const seconds of [0.5, 0.75, 0.75, 0.75, 0.75]) {
      await letPass(seconds);
      shown.push(await page.getByText(/^Sound \d$/).evaluateAll(withLoudspeaker));
    }
    expect(shown).toEqual([['Sound 1'], [], ['Sound 2'], [], ['Sound 3']]);
  }
  await listener.expectAccessible();
});
