// What a static site says of its test. Orders are drawn and sealed here, so that no name has to be in the site.
import type { Manifest } from '../bundle/manifest.ts';
import { abridge } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import { pageShower } from '../player/host/shown-pages.ts';
import { testInfo } from '../player/host/test-info.ts';
import type { SiteInfo, SiteOrder } from '../player/messages.ts';
import { seededRandom } from '../random/random.ts';
import { sealPlan } from '../ratings/seal.ts';
import { RATER_ID } from '../ratings/submission.ts';
import { storedTestOf } from '../store/results.ts';
import { languageWarnings } from '../study/language.ts';
import { ratingPagesOf } from '../study/model.ts';
import { drawPages } from '../study/sequence.ts';
import { formerOrder, isNotedAsEarlier, notePublished } from './published.ts';
import { INFO_FILE, ORDER_FILES } from './test-files.ts';

const DATAPIPE = 'https://pipe.jspsych.org/api/data/';

export interface TestSiteOptions {
  out: string;
  postTo?: string;
  datapipe?: string;
}

/** With `trialsPerRater`, they are balanced as a whole. */
function* ordersOf(manifest: Manifest): Generator<SiteOrder> {
  const { seed, serve } = manifest.settings;
  const [shown, test, loads] = [pageShower(manifest), storedTestOf(manifest), new Map<string, number>()];
  const subset = serve.trialsPerRater === undefined ? undefined : { trialsPerRater: serve.trialsPerRater, loads };
  for (let i = 0; i < ORDER_FILES.length; i++) {
    const plan = drawPages(manifest, seededRandom(seed, `site-order:${i}`), subset);
    for (const { trial } of plan) loads.set(trial, (loads.get(trial) ?? 0) + 1);
    const key = sha256(test.fingerprint, JSON.stringify(plan)).slice(0, 16);
    yield { key, ...shown(plan), sealedPlan: sealPlan({ plan }, test) };
  }
}

function siteInfo(manifest: Manifest, { postTo, datapipe }: TestSiteOptions): SiteInfo {
  const { completionCode: code, returnUrl } = manifest.settings.serve;
  const url = datapipe ? DATAPIPE : postTo;
  const pages = url ? manifest.pages : { ...manifest.pages, ...manifest.downloadPages };
  return {
    test: testInfo({ ...manifest, pages }),
    receiver: url ? { url, experiment: datapipe } : undefined,
    completion: { code, returnUrl },
    raterPattern: RATER_ID.source,
    orderCount: ORDER_FILES.length,
  };
}

export function warningsOf(manifest: Manifest, { postTo, datapipe }: TestSiteOptions): string[] {
  const { language, serve, contact } = manifest.settings;
  const isDownloadOnly = !postTo && !datapipe;
  const named = ratingPagesOf(manifest).flatMap(({ id, controls }) => (controls.showNames ? [id] : []));
  return [
    ...languageWarnings(language),
    named.length > 0 && `The site holds the conditions' names for the pages with showNames: ${abridge(named)}.`,
    serve.trialsPerRater !== undefined &&
      'Without a server, each rater gets a random subset of the trials, so trials will differ in their number of raters.',
    (serve.completionCode ?? serve.returnUrl) !== undefined &&
      `Anyone can read the completion code and the return address in ${INFO_FILE}. Check that a rater's answers arrived before you pay.`,
    isDownloadOnly &&
      !contact &&
      'Listeners are not told whom to send their file to. Set "contact" in the config, and build again.',
    isDownloadOnly &&
      !manifest.downloadPages &&
      'The instructions say that each trial is saved, which is not so without a receiver. Build the test again to correct them.',
    /^https:\/\/script\.google\.com\//.test(postTo ?? '') &&
      'Apps Script redirects, so it has to answer each post with its "receipt", or listeners are told that nothing was saved. docs/sites.md shows how.',
    postTo?.startsWith('http:') && 'Browsers do not let a site at https:// post to an address at http://.',
  ].filter((warning) => typeof warning === 'string');
}

/** Whether listeners were shown the same pages in both. */
function looksAlike(a: SiteOrder, b: SiteOrder): boolean {
  const shownIn = ({ key, pages }: SiteOrder): string =>
    JSON.stringify([key, pages.map(({ name, content, scale, intros }) => [name, content, scale, intros])]);
  return shownIn(a) === shownIn(b);
}

/** The bundle's note tells. For a bundle that was built afresh, so does an old site that shows the very same pages. */
function wasPublishedEarlier(folder: string, manifest: Manifest, out: string): boolean {
  if (isNotedAsEarlier(folder)) return true;
  const former = formerOrder(out, 0, storedTestOf(manifest));
  if (!former || former.namesItsTest) return false;
  const [first] = ordersOf(manifest);
  return looksAlike(former.order, first);
}

/** Stages the orders and test.json, and notes in the bundle that the test is published. */
export function stageTestContent(
  stage: (name: string, content: string) => void,
  folder: string,
  manifest: Manifest,
  options: TestSiteOptions,
): void {
  const test = storedTestOf(manifest);
  const isUpgrade = wasPublishedEarlier(folder, manifest, options.out);
  let index = 0;
  for (const order of ordersOf(manifest)) {
    // An earlier release's listeners did not keep their order in the browser, so the site has to keep it for them.
    const former = isUpgrade ? formerOrder(options.out, index, test)?.order : undefined;
    stage(ORDER_FILES[index++], JSON.stringify({ ...order, earlier: former?.key === order.key ? undefined : former }));
  }
  stage(
    INFO_FILE,
    JSON.stringify({ ...siteInfo(manifest, options), wasPublishedEarlier: isUpgrade || undefined } satisfies SiteInfo),
  );
  notePublished(folder, isUpgrade);
}
