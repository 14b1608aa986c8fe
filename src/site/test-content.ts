// What a static site says of its test. Orders are drawn and sealed here, so that no name has to be in the site.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PUBLISHED_FILE, RESULTS_FOLDER } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { abridge } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import { pageShower } from '../player/host/shown-pages.ts';
import { testInfo } from '../player/host/test-info.ts';
import type { SiteInfo, SiteOrder } from '../player/messages.ts';
import { seededRandom } from '../random/random.ts';
import { sealPlan } from '../ratings/download.ts';
import { RATER_ID } from '../ratings/submission.ts';
import { storedTestOf } from '../store/results.ts';
import { languageWarnings } from '../study/language.ts';
import { ratingPagesOf } from '../study/model.ts';
import { drawPages } from '../study/sequence.ts';
import { INFO_FILE } from './test-files.ts';

const DATAPIPE = 'https://pipe.jspsych.org/api/data/';
const ORDER_COUNT = 256;
const NOTE =
  'This test was written as a static site, whose answers can be read only with these stimuli.\nWhile this file is here, "mushrakit build" does not change them. Delete it if nobody has taken the test.\n';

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
  for (let i = 0; i < ORDER_COUNT; i++) {
    const plan = drawPages(manifest, seededRandom(seed, `site-order:${i}`), subset);
    for (const { trial } of plan) loads.set(trial, (loads.get(trial) ?? 0) + 1);
    const key = sha256(test.fingerprint, JSON.stringify(plan)).slice(0, 16);
    yield { key, ...shown(plan), sealedPlan: sealPlan({ plan }, test) };
  }
}

function siteInfo(manifest: Manifest, { postTo, datapipe }: TestSiteOptions): SiteInfo {
  const { completionCode: code, returnUrl } = manifest.settings.serve;
  const url = datapipe ? DATAPIPE : postTo;
  return {
    test: testInfo(manifest),
    receiver: url ? { url, experiment: datapipe } : undefined,
    completion: { code, returnUrl },
    raterPattern: RATER_ID.source,
    orderCount: ORDER_COUNT,
  };
}

export function warningsOf(manifest: Manifest, { postTo }: TestSiteOptions): string[] {
  const { language, serve } = manifest.settings;
  const named = ratingPagesOf(manifest).flatMap(({ id, controls }) => (controls.showNames ? [id] : []));
  return [
    ...languageWarnings(language),
    named.length > 0 && `The site holds the conditions' names for the pages with showNames: ${abridge(named)}.`,
    serve.trialsPerRater !== undefined &&
      'Without a server, each rater gets a random subset of the trials, so trials will differ in their number of raters.',
    (serve.completionCode ?? serve.returnUrl) !== undefined &&
      `Anyone can read the completion code and the return address in ${INFO_FILE}. Check that a rater's answers arrived before you pay.`,
    postTo?.startsWith('http:') && 'Browsers do not let a site at https:// post to an address at http://.',
  ].filter((warning) => typeof warning === 'string');
}

/** Stages the orders and test.json, and notes in the bundle that the test is published. */
export function stageTestContent(
  stage: (name: string, content: string) => void,
  folder: string,
  manifest: Manifest,
  options: TestSiteOptions,
): void {
  let count = 0;
  for (const order of ordersOf(manifest)) stage(`orders/${count++}.json`, JSON.stringify(order));
  stage(INFO_FILE, JSON.stringify(siteInfo(manifest, options)));
  mkdirSync(join(folder, RESULTS_FOLDER), { recursive: true });
  writeFileSync(join(folder, PUBLISHED_FILE), NOTE);
}
