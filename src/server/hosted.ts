// The bundle that is being served, and the assurance that it is what its manifest says.

import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MANIFEST_FILE, RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import { type Manifest, ratedShapeOf } from '../bundle/manifest.ts';
import { isBundle, readManifest } from '../bundle/open.ts';
import { checkStimuli } from '../bundle/stimuli.ts';
import { statusOf } from '../io/files.ts';
import { mismatchOf, type StoredTest } from '../ratings/stored-test.ts';
import { unwritable } from '../store/database.ts';
import { storedTestOf } from '../store/results.ts';
import { RatingStore } from '../store/store.ts';
import { askedIn } from '../study/asked.ts';
import { fitsStudy } from '../study/sequence.ts';
import { taskNamesOf } from '../study/tasks.ts';
import { Refusal } from './refusal.ts';

export interface Hosted {
  folder: string;
  /** Follows a rebuild that changed only texts and settings. */
  manifest: Manifest;
  test: StoredTest;
  store: RatingStore;
  storeFile: string;
  /** Takes up a rebuild. Refuses once the stimuli changed or the ratings moved, as a save would be wrong or lost. */
  refresh(): Promise<void>;
}

const stampOf = (folder: string): number | undefined => statusOf(join(folder, MANIFEST_FILE))?.mtimeMs;

export async function host(folder: string): Promise<Hosted> {
  let seenAt = stampOf(folder);
  const manifest = readManifest(folder);
  checkStimuli(folder, manifest);
  const test = storedTestOf(manifest);
  mkdirSync(join(folder, RESULTS_FOLDER), { recursive: true });
  const storeFile = resolve(folder, STORE_FILE);
  const store = new RatingStore(storeFile, test);
  const adopt = (current: Manifest): Promise<void> =>
    store.adopt(taskNamesOf(current), askedIn(current), fitsStudy(current));
  await adopt(manifest).catch((error) => {
    store.close();
    throw unwritable(storeFile, error);
  });
  const storeIdentity = statusOf(storeFile)?.ino;
  const isAsServed = (current: Manifest): boolean =>
    !mismatchOf(test, storedTestOf(current)) && ratedShapeOf(current) === ratedShapeOf(manifest);
  let isSame = true;
  const hosted: Hosted = {
    folder: resolve(folder),
    manifest,
    test,
    store,
    storeFile,
    async refresh() {
      // The manifest may be missing for a moment while a rebuild ends, and isBundle waits for that.
      const changedAt = stampOf(folder) ?? (isBundle(folder) ? stampOf(folder) : undefined);
      if (changedAt !== seenAt) {
        const current = changedAt === undefined ? undefined : readManifest(folder);
        isSame = current !== undefined && isAsServed(current);
        seenAt = changedAt;
        if (current && isSame) {
          hosted.manifest = current;
          await adopt(current).catch((error) => {
            // The next request tries again.
            seenAt = undefined;
            throw error;
          });
        }
      }
      if (isSame && statusOf(storeFile)?.ino === storeIdentity) return;
      throw new Refusal(500, "the test's files have changed, so the server has to be restarted");
    },
  };
  return hosted;
}

/** Gives what `derive` makes of the manifest, and works it out anew after a rebuild. */
export function following<Derived>(hosted: Hosted, derive: (manifest: Manifest) => Derived): () => Derived {
  let last = { manifest: hosted.manifest, derived: derive(hosted.manifest) };
  return () => {
    if (last.manifest !== hosted.manifest) last = { manifest: hosted.manifest, derived: derive(hosted.manifest) };
    return last.derived;
  };
}
