// A bundle's results/, as `export`, `withdraw` and the experimenter's page read it: by the same walk as `analyze`.
import { join, resolve } from 'node:path';
import { RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import { fingerprintOf, type Manifest } from '../bundle/manifest.ts';
import { statusOf } from '../io/files.ts';
import type { Collected } from '../ratings/collected.ts';
import type { RatingTable } from '../ratings/row.ts';
import { readSources, type Sources } from '../ratings/sources.ts';
import type { StoredTest } from '../ratings/stored-test.ts';
import { askedIn } from '../study/asked.ts';
import type { ScoreRange } from '../study/scale.ts';
import { asTableOf, readStored } from './as-ratings.ts';

export const storedTestOf = (manifest: Manifest): StoredTest => ({
  id: manifest.id,
  fingerprint: fingerprintOf(manifest),
  asked: askedIn(manifest),
});

/** What a bundle tells the reader of its ratings. Each score is held against its own task's scale later. */
export function readContextOf(manifest: Manifest, chosenTestId?: string): { test: StoredTest; scoreRange: ScoreRange } {
  const scales = manifest.blocks.map(({ scale }) => scale);
  return {
    test: {
      ...storedTestOf(manifest),
      aliases: [manifest.aliases.test, chosenTestId].filter((id) => id !== undefined),
    },
    scoreRange: { min: Math.min(...scales.map(({ min }) => min)), max: Math.max(...scales.map(({ max }) => max)) },
  };
}

/**
 * `stored` is the content of the bundle's own database, which the caller has read, since a fault there must stop it.
 * Any other file with a fault is passed over, so that it does not hold up a backup of the rest. With
 * `readsAnyDatabase`, one of another test is read too.
 */
export function readResults(
  folder: string,
  manifest: Manifest | undefined,
  stored: Collected | undefined,
  { readsAnyDatabase = false } = {},
): Promise<Sources> {
  const results = join(folder, RESULTS_FOLDER);
  const { test, scoreRange } = manifest ? readContextOf(manifest) : {};
  const readAnyStore = async (file: string): Promise<RatingTable> =>
    stored && resolve(file) === resolve(folder, STORE_FILE)
      ? asTableOf(stored, file)
      : readStored(file, readsAnyDatabase ? undefined : (test ?? stored?.test));
  return readSources(
    statusOf(results) ? [results] : [],
    { scoreRange },
    { test, readStored: readAnyStore, passesOverFaults: true },
  );
}
