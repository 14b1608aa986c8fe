// Made-up ratings for a dry run. They follow each stimulus's SDR, and say nothing about how it sounds.
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { SIMULATED_FILE } from '../bundle/layout.ts';
import { type Manifest, type ManifestTrial, readManifest } from '../bundle/manifest.ts';
import { ANCHORS, REFERENCE_ID } from '../config/ids.ts';
import { publish } from '../io/publish.ts';
import { WEBMUSHRA_COLUMNS } from '../ratings/columns.ts';
import { SIMULATED_RATER_PREFIX } from '../ratings/row.ts';
import { type Random, seededRandom } from '../stats/random.ts';

/** SDR over the gaps says nothing of the anchors, so they get typical scores. */
const ANCHOR_SCORES = new Map<string, number>([
  [ANCHORS.gapped.id, 8],
  [ANCHORS.lowpass3500.id, 25],
  [ANCHORS.lowpass7000.id, 50],
]);
/** Every fourth rater tends to miss the hidden reference, so that screening has something to do. */
const CARELESS_EVERY = 4;

interface Listener {
  careless: boolean;
  bias: number;
  random: Random;
}

function scoreOf({ condition, sdrDb }: ManifestTrial['stimuli'][number], { careless, bias, random }: Listener): number {
  if (condition === REFERENCE_ID) {
    if (random.uniform() < (careless ? 0.65 : 0.03)) return 55 + 33 * random.uniform();
    return random.uniform() < 0.8 ? 100 : 91 + 9 * random.uniform();
  }
  const typical = ANCHOR_SCORES.get(condition) ?? 92 - 65 * Math.exp(-Math.max(sdrDb ?? 60, -2) / 10);
  return typical + bias + (careless ? 18 : 8) * random.normal();
}

function rowsOf(manifest: Manifest, raters: number, seed: number): (string | number)[][] {
  const training = manifest.trials
    .filter(({ id }) => id === manifest.training.trial)
    .map((trial) => ({ ...trial, id: manifest.training.id }));
  const durationsMs = new Map(
    manifest.excerpts.map(({ id, lengthSamples, sampleRate }) => [id, (1000 * lengthSamples) / sampleRate]),
  );
  return Array.from({ length: raters }, (_, i) => i + 1).flatMap((number) => {
    const random = seededRandom(seed, `rater:${number}`);
    const listener = { careless: number % CARELESS_EVERY === 0, bias: 5 * random.normal(), random };
    const rater = SIMULATED_RATER_PREFIX + String(number).padStart(String(raters).length, '0');
    return [...training, ...manifest.trials].flatMap(({ id, excerpt, stimuli }) => {
      const timeMs = Math.round((durationsMs.get(excerpt) ?? 0) * stimuli.length * (1.2 + random.uniform()));
      return stimuli.map((stimulus) => {
        const score = Math.round(Math.max(0, Math.min(100, scoreOf(stimulus, listener))));
        return [manifest.id, rater, id, stimulus.condition, score, timeMs, 'simulated'];
      });
    });
  });
}

/** Writes ratings in webMUSHRA's format into the bundle, apart from real ones, and returns the file's path. */
export async function simulateRatings(
  folder: string,
  { raters, seed }: { raters: number; seed: number },
): Promise<string> {
  const csv = stringify([WEBMUSHRA_COLUMNS, ...rowsOf(readManifest(folder), raters, seed)]);
  await publish(folder, (stage) => stage(SIMULATED_FILE, csv));
  return join(folder, SIMULATED_FILE);
}
