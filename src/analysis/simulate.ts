// Made-up ratings for a dry run. They follow each stimulus's SDR, and say nothing about how it sounds.

import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { RESULTS_FOLDER, SIMULATED_FILE } from '../bundle/layout.ts';
import type { Manifest, ManifestTrial } from '../bundle/manifest.ts';
import { readManifest } from '../bundle/open.ts';
import { textOf } from '../io/output/disk.ts';
import { type EarlierFile, notFrom } from '../io/output/rule.ts';
import { publish } from '../io/publish.ts';
import { type Random, seededRandom } from '../random/random.ts';
import { TASK_COLUMN, WEBMUSHRA_COLUMNS } from '../ratings/columns.ts';
import { SIMULATED_RATER_PREFIX } from '../ratings/row.ts';
import { NAMED_ANCHORS, REFERENCE_ID } from '../study/ids.ts';
import type { Condition } from '../study/model.ts';
import { blockOf, ratingPagesOf } from '../study/model.ts';
import { atPercent, nearestStep } from '../study/scale.ts';
import { taskNamesOf } from '../study/tasks.ts';

/** SDR over the gaps says nothing of the anchors, so they get typical scores. */
function anchorScore({ id, lowpassHz }: Condition): number {
  if (lowpassHz) return Math.min(90, (25 * lowpassHz) / 3500);
  return id === NAMED_ANCHORS.gapped.id ? 8 : 20;
}

/** Every fourth rater tends to miss the hidden reference, so that screening has something to do. */
const CARELESS_EVERY = 4;

interface Listener {
  careless: boolean;
  bias: number;
  random: Random;
}

/** On MUSHRA's scale. Without a reference there is no SDR, and each system gets a level by chance. */
function typicalScore({ conditions }: Manifest, { stimuli }: ManifestTrial, condition: string, seed: number): number {
  const anchor = conditions.find(({ id, role }) => id === condition && role === 'anchor');
  if (anchor) return anchorScore(anchor);
  const sdrs = new Map(stimuli.map((stimulus) => [stimulus.condition, stimulus.sdrDb]));
  if (!sdrs.has(REFERENCE_ID)) return 30 + 55 * seededRandom(seed, `system:${condition}`).uniform();
  return 92 - 65 * Math.exp(-Math.max(sdrs.get(condition) ?? 60, -2) / 10);
}

function scoreOf(condition: string, typical: number, { careless, bias, random }: Listener): number {
  if (condition !== REFERENCE_ID) return typical + bias + (careless ? 18 : 8) * random.normal();
  if (random.uniform() < (careless ? 0.65 : 0.03)) return 55 + 33 * random.uniform();
  return random.uniform() < 0.8 ? 100 : 91 + 9 * random.uniform();
}

function tableOfRatings(manifest: Manifest, raters: number, seed: number): (string | number)[][] {
  const tasks = taskNamesOf(manifest);
  const pages = ratingPagesOf(manifest).map((page) => ({
    ...page,
    scale: blockOf(manifest, page).scale,
    typical: page.conditions.map((condition) => typicalScore(manifest, page, condition, seed)),
  }));
  const rows = Array.from({ length: raters }, (_, i) => i + 1).flatMap((number) => {
    const random = seededRandom(seed, `rater:${number}`);
    const listener = { careless: number % CARELESS_EVERY === 0, bias: 5 * random.normal(), random };
    const rater = SIMULATED_RATER_PREFIX + String(number).padStart(String(raters).length, '0');
    return pages.flatMap(({ id, conditions, lengthSamples, sampleRate, scale, typical }) => {
      const timeMs = Math.round(((1000 * lengthSamples) / sampleRate) * conditions.length * (1.2 + random.uniform()));
      return conditions.map((condition, i) => {
        const score = nearestStep(scale, atPercent(scale, scoreOf(condition, typical[i], listener)));
        return [manifest.id, rater, id, condition, score, timeMs, 'simulated', tasks.get(id) ?? []].flat();
      });
    });
  });
  return [[...WEBMUSHRA_COLUMNS, ...(tasks.size > 0 ? [TASK_COLUMN] : [])], ...rows];
}

/** A file with any row of another rater may hold real ratings. */
function earlierSimulation(folder: string): EarlierFile[] {
  const [, ...rows] = textOf(join(folder, SIMULATED_FILE)).trim().split('\n');
  const isSimulated = rows.length > 0 && rows.every((row) => row.includes(SIMULATED_RATER_PREFIX));
  return isSimulated ? [{ name: SIMULATED_FILE }] : [];
}

/** Writes ratings in webMUSHRA's format into the bundle, apart from real ones, and returns the file's path. */
export async function simulateRatings(
  folder: string,
  { raters, seed }: { raters: number; seed: number },
): Promise<string> {
  const csv = stringify(tableOfRatings(readManifest(folder), raters, seed));
  const refusal = notFrom('"simulate"', `Move it. Real ratings belong in ${join(folder, RESULTS_FOLDER)}.`);
  await publish({ folder, refusal, findEarlier: () => earlierSimulation(folder) }, (stage) =>
    stage(SIMULATED_FILE, csv),
  );
  return join(folder, SIMULATED_FILE);
}
