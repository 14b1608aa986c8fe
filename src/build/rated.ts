// What a rebuild may not change once a test has ratings.

import { type Dirent, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import { fingerprintOf, type Manifest, ratedShapeOf, trialsWithAudio } from '../bundle/manifest.ts';
import type { LoadedConfig } from '../config/load.ts';
import { InputError } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import type { Study } from '../study/model.ts';

export interface RatingsGuard {
  /** Refuses a stimulus that differs from what listeners have rated. */
  checkUnchanged(file: string, sha256: string): void;
  /** The same for a finished build, since the first ratings may have come in while it ran. */
  checkStillFree(built: Manifest): Promise<void>;
  /** About changes that are allowed, and that affect those who have begun. */
  warnings: string[];
}

/** A database in which nobody has saved a page does not count. */
async function hasRatings(folder: string): Promise<boolean> {
  const [results, store] = [join(folder, RESULTS_FOLDER), join(folder, STORE_FILE)];
  if (!statusOf(results)?.isDirectory()) return false;
  const isOther = (entry: Dirent): boolean =>
    !entry.isDirectory() && !entry.name.startsWith('.') && !entry.name.startsWith(basename(store));
  if (readdirSync(results, { recursive: true, withFileTypes: true }).some(isOther)) return true;
  return statusOf(store) !== undefined && (await import('../store/stored.ts')).readStore(store).ratings.length > 0;
}

export async function guardRatings(
  folder: string,
  previous: Manifest | undefined,
  config: LoadedConfig['config'],
  plan: Study,
): Promise<RatingsGuard> {
  const elsewhere = 'Build into another folder with --out.';
  const contents = { ...plan, id: config.id };
  const refuse = (what = 'its stimuli'): never => {
    const problem = `the test has ratings in ${RESULTS_FOLDER}/, and this build would change ${what}.`;
    throw new InputError(folder, problem, `${elsewhere} If they were only a trial run, move ${RESULTS_FOLDER}/ away.`);
  };
  const isReshaped =
    previous !== undefined && (previous.id !== contents.id || ratedShapeOf(previous) !== ratedShapeOf(contents));
  const checkStillFree = async (built: Manifest): Promise<void> => {
    if (previous && (isReshaped || fingerprintOf(previous) !== fingerprintOf(built)) && (await hasRatings(folder)))
      refuse();
  };
  if (!previous || !(await hasRatings(folder))) return { warnings: [], checkUnchanged: () => {}, checkStillFree };

  if (isReshaped) refuse('its stimuli, its pages or its scale');
  const hashes = new Map(
    trialsWithAudio(previous).flatMap((trial) => trial.stimuli.map((stimulus) => [stimulus.file, stimulus.sha256])),
  );
  return {
    warnings: [],
    checkStillFree,
    checkUnchanged(file, sha256) {
      if (hashes.get(file) !== sha256) refuse();
    },
  };
}
