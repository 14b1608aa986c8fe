// Small screens, poor lines, and browsers that cannot play.
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterAll, expect, it } from 'vitest';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { mockServer } from '../support/receiver.ts';
import { served, serving, unguarded } from '../support/served.ts';
import { study } from '../support/study.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

it('keeps the reference and the scale in view of 12 signals on a phone, and takes touches', async () => {
  const systems = Array.from({ length: 11 }, (_, i) => `s${i}: s${i}.wav`);
  const space = study(
    `trials: [{ id: x, reference: r.wav, systems: { ${systems.join(', ')} }, anchors: [] }]\n${unguarded()}`,
  );
  space.succeed('build', 't.yaml');
  const phone = { viewport: { width: 390, height: 750 }, hasTouch: true, isMobile: true };
  const listener = await listenerAt(browser, (await serving(space.path('output/t'))).url, phone);
  const { page, named } = listener;
  await listener.skipToTraining();
  await listener.slider('L').scrollIntoViewIfNeeded();
  const parts = [
    named('button', 'Play Reference'),
    page.getByText('Excellent'),
    page.getByText('Bad'),
    listener.slider('L'),
  ];
  const boxes = await Promise.all(parts.map((part) => part.boundingBox()));
  expect(boxes.filter(({ x, width }) => x < 0 || x + width > 390)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  const { x, y, width, height } = boxes[3];
  await page.touchscreen.tap(x + width / 2, y + 3);
  await listener.sees('Play L to move its slider');
  expect(await listener.slider('L').getAttribute('aria-valuetext')).toBe('not rated');
  await named('button', 'Play L').tap();
  await listener.slider('L').tap({ position: { x: 3, y: 3 } });
  expect(await listener.score('L')).toBe(100);

  // A swipe that starts on the live slider scrolls, and is no rating.
  const touch = await page.context().newCDPSession(page);
  const at = (shift) => [{ x: x + shift, y: y + height / 2 }];
  await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: at(5) });
  for (const shift of [25, 45, 65])
    await touch.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: at(shift) });
  await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await expect.poll(async () => (await listener.slider('L').boundingBox()).x).toBeGreaterThan(x);
  expect(await listener.score('L')).toBe(100);
  await listener.expectAccessible();
});

it('stops and seeks, does not submit on Enter, and says when there is no sound or the browser is too old', async () => {
  const { server } = await served(unguarded());
  const prepare = (context) => context.addInitScript(() => Object.assign(navigator, { audioSession: {} }));
  const listener = await listenerAt(browser, server.url, { prepare });
  const { page, named } = listener;
  await listener.skipToTraining();
  expect(await page.evaluate(() => navigator.audioSession.type)).toBe('playback');
  await listener.play('A');
  await listener.slider('A').press('Enter');
  await listener.next('Loop and help');
  await named('slider', 'Loop end').press('Enter');
  await listener.next('Stop');
  expect([await page.locator('h1').innerText(), await page.locator('[aria-pressed=true]').count()]).toEqual([
    'Training',
    0,
  ]);
  const { width } = await page.getByRole('img').boundingBox();
  await page.getByRole('img').click({ position: { x: 0.75 * width, y: 10 } });
  await named('slider', 'Position').press('ArrowLeft');
  expect(await named('slider', 'Position').getAttribute('aria-valuenow')).toBe('1.0');

  await page.evaluate(async () => {
    await globalThis.audioContext.suspend();
    globalThis.audioContext.resume = () => new Promise(() => {});
  });
  await listener.play('B');
  await listener.sees('No sound can be played');

  await page.addInitScript(() => delete Element.prototype.replaceChildren);
  await page.reload();
  await listener.sees(/too old for the test.*Safari 15, Firefox 102, Chrome 100/);
});

it('loads during the instructions, shows progress, takes up a stall, and fetches nothing after a reload', async () => {
  const { server } = await served(unguarded());
  const asked = [];
  // It lets nothing be cached, and hangs half-way through the first pack.
  const proxy = await mockServer((incoming, reply) => {
    const { method, headers, url } = incoming;
    const forward = async (answer) => {
      const body = await buffer(answer);
      reply.writeHead(answer.statusCode, { ...answer.headers, 'cache-control': 'no-store' });
      if (url.includes('/audio/') && asked.push({ url, range: headers.range, size: body.length }) === 1)
        reply.write(body.subarray(0, body.length >> 1));
      else reply.end(body);
    };
    incoming.pipe(request(server.url + url.slice(1), { method, headers }, forward));
  });
  const listener = await listenerAt(browser, proxy);
  await listener.sees('Welcome');
  await expect.poll(() => asked.length).toBe(1);
  await listener.next();
  await expect.poll(() => listener.page.locator('progress').evaluate((bar) => bar.value)).toBeCloseTo(0.5, 2);
  await listener.named('button', 'Play').waitFor();
  expect(asked[1]).toMatchObject({ url: asked[0].url, range: `bytes=${asked[0].size >> 1}-` });
  for (const step of ['Volume', 'Training', 'Trial 1 of 2']) {
    await listener.sees(step);
    await listener.next();
  }
  await listener.sees('Trial 2 of 2');
  await listener.slider('A').waitFor();
  await listener.page.reload();
  await listener.slider('A').waitFor();
  expect(asked).toHaveLength(3);
});
