// What fits on a laptop and on a phone, and what the page marks.
import { afterAll, expect, it } from 'vitest';
import { TEXTS } from '../../src/study/language.ts';
import { LAPTOP, launchBrowser, listenerAt, phone } from '../support/browser.ts';
import { urlOfTest } from '../support/rating-page.ts';
import { unguarded } from '../support/served.ts';
import { study } from '../support/study.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

/** One trial, whose last signal is the hidden reference. */
function urlOf(config, signalCount = 12) {
  const systems = Array.from({ length: signalCount - 1 }, (_, i) => `s${i}: s${i}.wav`);
  const trial = `{ id: x, reference: r.wav, systems: { ${systems.join(', ')} }, anchors: [] }`;
  return urlOfTest(study(`trials: [${trial}]\ntraining: []\n${config}`));
}

const travelOf = async (listener) => (await listener.slider('A').locator('.track').boundingBox()).height;

it('gives the sliders the room, marks what is left to do, and says where the other signals are', async () => {
  const listener = await listenerAt(browser, await urlOf(''), phone(390, 664));
  const { page, named } = listener;
  await listener.skipToTraining();
  const lettersOf = async (mark) =>
    (await page.locator('.channel', { has: mark }).locator('.play').allInnerTexts()).join('');
  const marked = async () => ({
    unheard: await lettersOf(page.getByTitle('not heard yet')),
    unrated: await lettersOf(page.getByText('?')),
  });
  expect(await marked()).toEqual({ unheard: 'ABCDEFGHIJKL', unrated: 'ABCDEFGHIJKL' });
  await listener.play('A');
  await expect.poll(marked, { timeout: 20_000 }).toEqual({ unheard: 'BCDEFGHIJKL', unrated: 'ABCDEFGHIJKL' });
  await listener.rate('A', 0.5);
  await page.reload();
  await listener.slider('A').waitFor();
  expect(await marked()).toEqual({ unheard: 'BCDEFGHIJKL', unrated: 'BCDEFGHIJKL' });

  const later = page.locator('.later');
  expect([await later.innerText(), await listener.canReach(later)]).toEqual(['7 more', true]);
  for (const left of ['7 more', '2 more']) await later.getByText(left).tap();
  await later.waitFor({ state: 'hidden' });
  expect(await listener.canReach(named('button', 'Play L'))).toBe(true);
  expect(await page.locator('.earlier').innerText()).toBe('7 more');

  expect(await named('slider', 'Loop end').count()).toBe(0);
  await listener.tabTo('button', 'Loop and help');
  await page.keyboard.press('Enter');
  await listener.tabTo('slider', 'Loop end');
  await listener.sees(TEXTS.en.hint);
  await listener.sees('A dot marks a version');
  await listener.expectAccessible();
  await listener.tabTo('button', 'Stop');
  expect(await named('slider', 'Loop end').count()).toBe(0);
});

it('keeps a scale’s long words off the buttons and off each other', async () => {
  const labels = [
    'Very annoying: I would switch it off at once',
    'Annoying, but I could bear it for a while',
    'Slightly annoying',
    'Perceptible, but not annoying',
    'Imperceptible: I cannot tell it from the reference',
  ];
  const listener = await listenerAt(browser, await urlOf(`scale: ${JSON.stringify({ min: 1, max: 5, labels })}`, 3));
  const { page } = listener;
  await listener.skipToTraining();
  const overlapping = (parts) => {
    const boxes = parts.map((part) => ({ ...part.getBoundingClientRect().toJSON(), text: part.textContent }));
    boxes.sort((a, b) => a.top - b.top);
    return boxes.filter(({ top }, i) => i > 0 && top < boxes[i - 1].bottom - 0.5).map(({ text }) => text);
  };
  for (const { viewport } of [LAPTOP, phone(390, 664), phone(844, 390)]) {
    await page.setViewportSize(viewport);
    const found = await page.locator('.legend :is(button, .words span)').evaluateAll(overlapping);
    expect(found, `at ${viewport.width}`).toEqual([]);
  }
});

it.each([
  ['{ min: 1, max: 5, labels: [a, b, c, d, e] }', { a: 0, b: 0.25, c: 0.5, d: 0.75, e: 1 }],
  ['{ min: 0, max: 100, labels: [a, b, c, d] }', { a: 0.125, b: 0.375, c: 0.625, d: 0.875 }],
])('puts each word at its share of the way up the scale %s', async (scale, shares) => {
  const listener = await listenerAt(browser, await urlOf(`scale: ${scale}`, 3));
  await listener.skipToTraining();
  const track = await listener.slider('A').locator('.track').boundingBox();
  for (const [word, share] of Object.entries(shares)) {
    const { y, height } = await listener.page.locator('.words').getByText(word).boundingBox();
    expect(y + height / 2, word).toBeCloseTo(track.y + (1 - share) * track.height, 0);
  }
});

it('shows why Next does not go on, where that button is at the window’s edge', async () => {
  const listener = await listenerAt(browser, await urlOf('', 3), phone(844, 280));
  await listener.skipToTraining();
  await listener.named('button', 'Next').evaluate((next) => next.scrollIntoView({ block: 'end' }));
  await listener.named('button', 'Next').tap();
  expect(await listener.canReach(listener.page.getByText('Still to rate'))).toBe(true);
});

it.each([
  ['maxSignals: 18', 18],
  ['restartOnSwitch: true', 3],
])('hints only at what works with %s', async (config, signalCount) => {
  const listener = await listenerAt(browser, await urlOf(config, signalCount));
  await listener.skipToTraining();
  expect(await listener.page.locator('.hint').first().textContent()).toBe(TEXTS.en.hintSliders);
});

/** The texts of whatever sticks out of the window sideways. The signals have a strip of their own that scrolls. */
function stickingOut(width) {
  const parts = [...document.querySelectorAll('body *:not(.channels *)')];
  const isOutside = (part) => part.getBoundingClientRect().left < 0 || part.getBoundingClientRect().right > width + 0.5;
  const found = parts.filter(isOutside).map((part) => `${part.tagName} ${part.textContent}`);
  return document.documentElement.scrollWidth > width ? [...found, 'the page'] : found;
}

it.each(Object.keys(TEXTS))('fits every page on a phone, and a trial on a laptop, in %s', async (language) => {
  const texts = TEXTS[language];
  const url = await urlOf(`language: ${language}
consent: true
questionnaire: [{ name: age, label: Age, optional: true }, { name: often, label: Often, type: likert, optional: true, choices: [Never, Seldom, Often, Always] }]
${unguarded(`headphoneCheck: antiphase, completionCode: ${'C0DE'.repeat(8)}`)}`);
  // A narrow window, since a phone's browser would zoom out from a page that is too wide.
  const listener = await listenerAt(browser, url, { language, viewport: { width: 360, height: 640 } });
  const { page, named } = listener;
  const expectFit = async (part) => {
    await part.first().waitFor();
    for (const viewport of [phone(390, 664).viewport, phone(360, 640).viewport]) {
      await page.setViewportSize(viewport);
      expect(await page.evaluate(stickingOut, viewport.width), String(part)).toEqual([]);
    }
  };
  const next = () => named('button', texts.next).press('Enter');
  await expectFit(named('button', texts.next));
  await next();
  await page.getByRole('checkbox').press('Space');
  await expectFit(page.getByRole('checkbox'));
  await next();
  for (const part of [named('button', texts.play), page.locator('div.sounds'), page.getByRole('radio')]) {
    await expectFit(part);
    await next();
  }
  await expectFit(page.getByText(texts.needChoice));

  // The other rounds look the same, and take half a minute.
  const test = await (await fetch(`${url}api/test`)).json();
  await page.route('**/api/test', (route) => route.fulfill({ json: { ...test, checks: [] } }));
  await page.reload();
  await expectFit(named('slider', texts.volume));
  await page.route('**/pages/*', (route) => route.abort());
  await next();

  await expectFit(listener.slider('A'));
  const playButton = named('button', texts.playSignal.replace('{name}', 'A'));
  const inReach = (...parts) => Promise.all(parts.map(listener.canReach));
  await page.setViewportSize({ width: 844, height: 390 });
  expect(await inReach(playButton, listener.slider('A'))).toEqual([true, true]);
  await page.setViewportSize(LAPTOP.viewport);
  expect(await inReach(playButton, listener.slider('L'), named('button', texts.next))).toEqual([true, true, true]);
  for (const { viewport } of [LAPTOP, phone(390, 664), phone(360, 640)]) {
    await page.setViewportSize(viewport);
    expect(await travelOf(listener)).toBeGreaterThanOrEqual(260);
  }
  await named('button', texts.loopAndHelp).press('Enter');
  await expectFit(named('slider', texts.loopEnd));
  await next();

  await named('button', texts.download).waitFor();
  await expectFit(named('button', texts.finish));
  await named('button', texts.finish).press('Enter');
  await expectFit(page.getByText(texts.sending));
  await page.unroute('**/pages/*');
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await expectFit(page.getByText('C0DE'));
});
