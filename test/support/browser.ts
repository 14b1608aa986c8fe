// A listener at a real browser.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { TEXTS } from '../../src/study/language.ts';

/** A name that only this browser resolves. Unlike 127.0.0.1 it is no secure context, as on a lab's network. */
const LAB_HOST = 'lab.test';

/** The one that CHROME_PATH names, or one on the PATH, or on Linux the one from npm, or else Google Chrome. */
async function findBrowser() {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROME_PATH ?? onPath.find(existsSync);
  if (executablePath) return { executablePath };
  if (process.platform !== 'linux') return { channel: 'chrome' };
  // This makes the package unpack its own system libraries too.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  return { executablePath: await (await import('@sparticuz/chromium')).default.executablePath() };
}

export async function launchBrowser() {
  const args = [
    '--disable-quic',
    '--no-proxy-server',
    `--host-resolver-rules=MAP ${LAB_HOST} 127.0.0.1, MAP * ~NOTFOUND`,
  ];
  return chromium.launch({ ...(await findBrowser()), args });
}

/** Takes away what Safari 15.0, Firefox 102 or Chrome 100 lack, wherever the listener's page asks for it. */
function asOldestBrowser() {
  const newer = [
    [Array.prototype, 'at findLast findLastIndex toReversed toSorted toSpliced with'],
    [Object.getPrototypeOf(Int8Array.prototype), 'at findLast findLastIndex toReversed toSorted with'],
    [String.prototype, 'at'],
    [Object, 'hasOwn groupBy'],
    [Map, 'groupBy'],
    [Promise, 'withResolvers'],
    [AbortSignal, 'timeout any'],
    [URL, 'canParse'],
    [globalThis, 'structuredClone DecompressionStream requestIdleCallback'],
  ];
  for (const [owner, names] of newer) {
    for (const name of names.split(' ')) {
      const value = owner[name];
      // The test driver's own scripts need some of them.
      const get = () => (/\/player\/[\w-]+\.js/.test(new Error().stack.split('\n')[2]) ? undefined : value);
      Object.defineProperty(owner, name, { get, set() {}, configurable: true });
    }
  }
}

/** `prepare` gets the browser's context before the page opens. `language` is the test's; other options are that context's. */
export async function listenerAt(browser, url, { prepare, language = 'en', ...options } = {}) {
  const texts = TEXTS[language];
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  await context.addInitScript(asOldestBrowser);
  await prepare?.(context);
  const errors = [];
  context.on('weberror', (error) => errors.push(error.error().message));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  const page = await context.newPage();
  page.on('dialog', (dialog) => dialog.accept());
  await page.goto(url.replace('127.0.0.1', LAB_HOST));
  const named = (role, name) => page.getByRole(role, { name, exact: true });
  const slider = (letter) => named('slider', texts.score.replace('{name}', letter));
  const listener = {
    page,
    named,
    slider,
    sees: (text) => page.getByText(text).first().waitFor(),
    next: (name = texts.next) => named('button', name).click(),
    /** Through the instructions and the volume page. */
    async skipToTraining() {
      await listener.next();
      await named('button', texts.play).waitFor();
      await listener.next();
      await slider('A').waitFor();
    },
    play: (letter) => named('button', texts.playSignal.replace('{name}', letter)).click(),
    /** Long enough, on the audio clock, for a signal to count as heard. */
    listen: () =>
      page.waitForFunction(() => {
        globalThis.since ??= globalThis.audioContext.currentTime;
        return globalThis.audioContext.currentTime - globalThis.since > 0.55 && delete globalThis.since;
      }),
    /** Clicks that share of the way up a slider, and returns the score that it then shows. */
    async rate(letter, share) {
      const { width, height } = await slider(letter).boundingBox();
      await slider(letter).click({ position: { x: width / 2, y: 2 + (1 - share) * (height - 4) } });
      return listener.score(letter);
    },
    score: async (letter) => Number(await slider(letter).getAttribute('aria-valuenow')),
    /** Puts the mouse down on a slider's thumb, that many pixels below its middle. Returns where. */
    async grab(letter, offCentre = 0) {
      const thumb = await slider(letter).locator('.thumb').boundingBox();
      const [x, y] = [thumb.x + thumb.width / 2, Math.round(thumb.y + thumb.height / 2 + offCentre)];
      await page.mouse.move(x, y);
      await page.mouse.down();
      return { x, y };
    },
    /** Until the browser has laid out and drawn whatever was changed. */
    redrawn: () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))),
    /** Whether it is wholly in the window, with nothing over its top, middle or bottom. */
    canReach: (part) =>
      part.evaluate((node) => {
        const { x, top, bottom, width } = node.getBoundingClientRect();
        const heights = [top + 2, (top + bottom) / 2, bottom - 2];
        return heights.every((y) => node.contains(document.elementFromPoint(x + width / 2, y)));
      }),
    async tabTo(role, name) {
      await named(role, name).waitFor();
      for (let presses = 0; presses < 30; presses++) {
        if (await named(role, name).evaluate((node) => node === document.activeElement)) return;
        await page.keyboard.press('Tab');
      }
      throw new Error(`Tab does not reach ${name}`);
    },
    async expectAccessible() {
      await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core'), 'utf8'));
      const { violations, passes } = await page.evaluate(() => globalThis.axe.run());
      expect(passes.length).toBeGreaterThan(5);
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
    },
  };
  const exposeAudioContext = () => {
    globalThis.AudioContext = class extends AudioContext {
      constructor(options) {
        super(options);
        globalThis.audioContext = this;
      }
    };
  };
  await context.addInitScript(exposeAudioContext);
  await page.evaluate(exposeAudioContext);
  return listener;
}

export const LAPTOP = { viewport: { width: 1366, height: 650 } };
export const phone = (width, height) => ({ viewport: { width, height }, hasTouch: true, isMobile: true });
