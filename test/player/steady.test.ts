// Nothing but the listener's hand changes a score, and nothing shifts the board.
import { afterAll, expect, it } from 'vitest';
import { LAPTOP, launchBrowser, listenerAt, phone } from '../support/browser.ts';
import { urlOfTest } from '../support/rating-page.ts';
import { unguarded } from '../support/served.ts';
import { study } from '../support/study.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const TRIAL = 'id: x, reference: r.wav, systems: { a: a.wav, b: b.wav, c: c.wav }, anchors: []';
const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="150"><rect width="9" height="9"/></svg>';

function urlOf(config) {
  const space = study(config);
  space.write('room.svg', PICTURE);
  return urlOfTest(space);
}

async function atBoard(url, options) {
  const listener = await listenerAt(browser, url, options);
  await listener.skipToTraining();
  return listener;
}

async function rateAt70(listener) {
  await listener.play('A');
  for (const key of ['End', 'PageDown', 'PageDown', 'PageDown']) await listener.slider('A').press(key);
}

async function placeOfBoard(listener) {
  await listener.redrawn();
  return listener.slider('A').boundingBox();
}

const fillBanner = (page, id, text) =>
  page.locator(id).evaluate((banner, words) => {
    banner.innerHTML = words && `<p>${words}</p>`;
  }, text);

it('keeps the board in place and in reach through an outage and every other banner, at each size', async () => {
  const url = await urlOf(`trials: [{ ${TRIAL} }]\n${unguarded()}`);
  for (const device of [LAPTOP, phone(360, 640), phone(844, 390)]) {
    const listener = await atBoard(url, device);
    const { page, named } = listener;
    await page.route('**/pages/*', (route) => route.abort());
    await listener.next();
    await listener.sees('Trial 1 of 1');
    await listener.sees('cannot be reached');
    await rateAt70(listener);
    const place = await placeOfBoard(listener);

    for (const id of ['#sound', '#notice']) await fillBanner(page, id, 'A long message. '.repeat(20));
    expect(await placeOfBoard(listener)).toEqual(place);
    for (const part of [listener.slider('A'), named('button', 'Play D'), named('button', 'Next')])
      expect(await listener.canReach(part), `${part} at ${device.viewport.width}`).toBe(true);
    await listener.next('Whole message');
    expect(await listener.canReach(named('button', 'Download my answers'))).toBe(true);
    expect(await placeOfBoard(listener)).toEqual(place);
    if (device.isMobile) await listener.expectAccessible();
    await listener.next('Whole message');

    const { x, y } = await listener.grab('A');
    for (const id of ['#sound', '#notice']) await fillBanner(page, id, '');
    await page.unroute('**/pages/*');
    await page.evaluate(() => dispatchEvent(new Event('online')));
    await page.getByText('cannot be reached').waitFor({ state: 'detached' });
    await page.mouse.move(x + 1, y);
    expect([await listener.score('A'), await placeOfBoard(listener)]).toEqual([70, place]);
    expect(await named('button', 'Whole message').count()).toBe(0);
    // It would go on playing and drawing beside the next device.
    await page.close();
  }
});

it('moves a thumb by the hand’s travel alone, wherever it is grabbed and whatever the window does', async () => {
  const listener = await atBoard(await urlOf(`trials: [{ ${TRIAL} }]`), { viewport: { width: 1000, height: 560 } });
  const { page } = listener;
  await rateAt70(listener);
  for (const offCentre of [-6, 6]) {
    await listener.grab('A', offCentre);
    await page.mouse.up();
    expect(await listener.score('A')).toBe(70);
  }

  const { x, y } = await listener.grab('A', 6);
  const place = await placeOfBoard(listener);
  await page.mouse.wheel(0, 80);
  expect(await placeOfBoard(listener)).toEqual(place);
  const upheavals = [
    () => page.evaluate(() => scrollBy(0, 60)),
    () => page.setViewportSize({ width: 900, height: 800 }),
  ];
  for (const [i, upheaval] of upheavals.entries()) {
    await upheaval();
    expect(await placeOfBoard(listener)).not.toEqual(place);
    await page.mouse.move(x + 1 + i, y);
    expect(await listener.score('A')).toBe(70);
  }
  const { height } = await listener.slider('A').locator('.track').boundingBox();
  await page.mouse.move(x, y + 0.2 * height, { steps: 5 });
  await page.mouse.up();
  await page.mouse.move(x, y);
  expect(await listener.score('A')).toBe(50);

  await listener.slider('A').press('Control+Home');
  await listener.next('Loop and help');
  await listener.rate('A', 0.1);
  expect([await listener.score('A'), await listener.named('slider', 'Loop end').count()]).toEqual([50, 0]);
});

it('takes a finger beside the thumb for a grab, ignores a second one, and stays put under “still to rate”', async () => {
  const listener = await atBoard(await urlOf(`trials: [{ ${TRIAL} }]`), phone(360, 640));
  const { page } = listener;
  await rateAt70(listener);
  const thumb = await listener.slider('A').locator('.thumb').boundingBox();
  const first = { id: 1, x: thumb.x + 10, y: thumb.y + thumb.height + 8 };
  const touch = await page.context().newCDPSession(page);
  for (const touchPoints of [[first], [first, { id: 2, x: first.x, y: first.y + 100 }]])
    await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
  await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await listener.redrawn();
  expect(await listener.score('A')).toBe(70);

  const places = async () => [await placeOfBoard(listener), await listener.named('button', 'Next').boundingBox()];
  const beforeMessage = await places();
  await listener.next();
  await listener.sees('Still to rate: B, C, D');
  expect(await places()).toEqual(beforeMessage);
  await page.evaluate(() => scrollTo(0, 9999));
  const scrolledDown = await places();
  await listener.rate('A', 0.2);
  expect([await page.getByText('Still to rate').count(), await places()]).toEqual([0, scrolledDown]);
});

it('lets go of a slider whose release was lost, or that is still held when its page is left', async () => {
  const trials = `[{ ${TRIAL} }, { ${TRIAL.replace('id: x', 'id: y')} }]`;
  const listener = await atBoard(await urlOf(`trials: ${trials}\ntraining: []\n${unguarded('allowBack: true')}`));
  const { page } = listener;
  await rateAt70(listener);
  const mouse = await page.context().newCDPSession(page);
  await listener.redrawn();
  const { x, y } = await listener.grab('A');
  await mouse.send('Input.dispatchMouseEvent', { type: 'mouseMoved', x, y: y + 40, buttons: 0 });
  await listener.redrawn();
  expect(await listener.score('A')).toBe(70);
  await page.mouse.up();

  // The page stays for as long as its sound fades, which here is until the test says so.
  await page.evaluate(() => {
    const { setTimeout } = globalThis;
    globalThis.setTimeout = (resume, ms) => {
      if (ms !== 100) return setTimeout(resume, ms);
      Object.assign(globalThis, { setTimeout, endFade: resume });
    };
  });
  await listener.grab('A');
  await listener.named('button', 'Next').press('Enter');
  await page.mouse.move(x, y + 2);
  await listener.redrawn();
  await page.evaluate(() => globalThis.endFade());
  await listener.sees('Trial 2 of 2');
  await page.mouse.up();
  await listener.next('Back');
  await listener.sees('Trial 1 of 2');
  expect(await listener.score('A')).toBe(70);

  await listener.play('A');
  await listener.grab('A');
  await listener.named('button', 'Next').press('Enter');
  await listener.sees('Trial 2 of 2');
  await page.mouse.up();
  const wheelScrolls = () => dispatchEvent(new WheelEvent('wheel', { cancelable: true }));
  expect(await page.evaluate(wheelScrolls)).toBe(true);
});

it('leaves room for a picture that comes after the board', async () => {
  const url = await urlOf(`trials: [{ ${TRIAL}, image: room.svg }]\ntraining: []`);
  const heldBack = [];
  const prepare = (context) => context.route('**/*.svg', (route) => heldBack.push(route));
  const listener = await atBoard(url, { prepare });
  const place = await placeOfBoard(listener);
  await heldBack[0].continue();
  const picture = listener.page.locator('.text img');
  await picture.evaluate((image) => image.decode());
  expect(await placeOfBoard(listener)).toEqual(place);
  expect((await picture.boundingBox()).height).toBeGreaterThanOrEqual(150);
});
