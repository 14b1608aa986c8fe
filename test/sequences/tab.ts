// One tab with the listener's page: what it shows, and the keys and buttons that a listener presses in it.
import { text } from 'node:stream/consumers';
import { expect, vi } from 'vitest';
import { en } from '../../src/study/languages/en.ts';

/** Only a failure waits this long. */
const PATIENCE_MS = 40_000;

/** Tries until `attempt` no longer throws. */
export const eventually = (attempt) => vi.waitFor(attempt, { timeout: PATIENCE_MS, interval: 15 });

/** The keys that set each score that is used. */
export const KEYS_FOR_SCORE = new Map(
  [0, 1, 2, 3].flatMap((tens) =>
    [0, 1, 2, 3].flatMap((ones) => [
      [10 * tens + ones, ['Home', ...Array(tens).fill('PageUp'), ...Array(ones).fill('ArrowUp')]],
      [100 - 10 * tens - ones, ['End', ...Array(tens).fill('PageDown'), ...Array(ones).fill('ArrowDown')]],
    ]),
  ),
);

/** Runs in the page. An anonymous listener's id decides their order, so a sequence repeats only if the ids do. */
function seedRandomIds(tabSeed) {
  if (location.protocol !== 'http:') return;
  sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1;
  let state = tabSeed + 7919 * sessionStorage.loads;
  crypto.getRandomValues = (bytes) => {
    for (const i of bytes.keys()) {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      bytes[i] = state >>> 24;
    }
    return bytes;
  };
}

/** Runs in the page. */
function visibleParts() {
  const shown = (selector) => [...document.querySelectorAll(selector)].filter((node) => node.checkVisibility());
  return {
    // biome-ignore lint/performance/useDomNodeTextContent: only what the listener can see counts.
    words: document.body.innerText,
    heading: shown('h1')[0]?.textContent,
    buttons: shown('button').map((node) => node.textContent),
    sliders: shown('[role=slider]').map((node) => node.getAttribute('aria-label')),
  };
}

function kindOf({ words, heading, buttons, sliders }) {
  if (words.includes(en.otherTab)) return 'covered';
  if (heading === 'Thank you') return 'thanks';
  if (heading === en.sending || heading === en.sendNow) return 'sending';
  if (sliders.includes(sliderName('A'))) return 'trial';
  if (buttons.includes(en.resume)) return 'who';
  if (buttons.includes(en.decline)) return 'consent';
  if (buttons.includes(en.finish)) return 'finish';
  return buttons.includes(en.next) ? 'text' : 'loading';
}

const sliderName = (letter) => en.score.replace('{name}', letter);

export class Tab {
  static async open(context, url, seed) {
    const page = await context.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('dialog', (dialog) => dialog.accept());
    await page.addInitScript(seedRandomIds, seed);
    await page.goto(url);
    return Object.assign(new Tab(), { page });
  }

  async screen() {
    const parts = await this.page.evaluate(visibleParts);
    const { words, buttons } = parts;
    return {
      kind: kindOf(parts),
      words,
      listener: /Listener ([\w-]+?)(?=\s|Start|$)/.exec(words)?.[1],
      trialCount: Number(/Trial \d+ of (\d+)/.exec(words)?.[1]),
      canGoBack: buttons.includes(en.back),
      warnsOfUnsaved: words.includes(en.downloadHint),
    };
  }

  /** The screen, once it is no longer loading. */
  loadedScreen() {
    return eventually(async () => {
      const screen = await this.screen();
      if (screen.kind === 'loading') throw new Error(`The page stays at: ${screen.words}`);
      return screen;
    });
  }

  press(name) {
    return this.page.getByRole('button', { name, exact: true }).press('Enter');
  }

  async pressToReload(name) {
    await Promise.all([this.page.waitForEvent('load'), this.press(name)]);
  }

  async agree() {
    await this.page.getByRole('checkbox').press('Space');
    await this.press(en.next);
  }

  /** A signal's letter plays it, and gives its slider the focus. */
  play(letter) {
    return this.page.keyboard.press(letter);
  }

  async score(letter) {
    const slider = this.page.getByRole('slider', { name: sliderName(letter), exact: true });
    return Number(await slider.getAttribute('aria-valuenow'));
  }

  /** Where the audio clock stalls under load, the page stops playing and locks the slider. A listener tries again. */
  setScore(letter, score) {
    return eventually(async () => {
      await this.play(letter);
      for (const key of KEYS_FOR_SCORE.get(score)) await this.page.keyboard.press(key);
      expect(await this.score(letter)).toBe(score);
    });
  }

  async download() {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.press(en.download)]);
    return text(await file.createReadStream());
  }

  /** Spares the wait for the next retry, as a network that comes back does. */
  retryNow() {
    return this.page.evaluate(() => dispatchEvent(new Event('online')));
  }
}
