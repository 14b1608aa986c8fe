// What a build may do to the folder it writes to.
import { type Dirent, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import {
  GAPS_FILE,
  PREVIEW_FILE,
  previewFile,
  RESULTS_FOLDER,
  STORE_FILE,
  stimulusFile,
  webMushraFile,
} from '../bundle/layout.ts';
import { fingerprintOf, isBundle, type Manifest, readManifest } from '../bundle/manifest.ts';
import { InputError, quote } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';

interface Contents {
  id: string;
  trials: readonly { id: string; gapMs?: number }[];
  conditions: readonly { id: string }[];
}

export interface Destination {
  /** The files of the bundle that is there now. */
  previousFiles: string[];
  /** Refuses a stimulus that differs from what listeners have rated. */
  checkUnchanged(file: string, sha256: string): void;
  /** The same for a finished build, since the first ratings may have come in while it ran. */
  checkStillFree(built: Manifest): Promise<void>;
}

function filesOf({ id, trials, conditions }: Contents): string[] {
  return [
    webMushraFile(id),
    PREVIEW_FILE,
    ...(trials[0].gapMs === undefined ? [] : [GAPS_FILE]),
    ...trials.map((trial) => previewFile(trial.id)),
    ...trials.flatMap((trial) => conditions.map((condition) => stimulusFile(id, trial.id, condition.id))),
  ];
}

/** A database in which nobody has saved a page does not count. */
async function hasRatings(folder: string): Promise<boolean> {
  const [results, store] = [join(folder, RESULTS_FOLDER), join(folder, STORE_FILE)];
  if (!statusOf(results)?.isDirectory()) return false;
  const isOther = (entry: Dirent): boolean =>
    !entry.isDirectory() && !entry.name.startsWith('.') && !entry.name.startsWith(basename(store));
  if (readdirSync(results, { recursive: true, withFileTypes: true }).some(isOther)) return true;
  return statusOf(store) !== undefined && (await import('../ratings/stored.ts')).readStore(store).ratings.length > 0;
}

/** A build replaces only the files of an earlier build of the same test, and never the stimuli behind real ratings. */
export async function inspectDestination(folder: string, contents: Contents): Promise<Destination> {
  const elsewhere = 'Build into another folder with --out.';
  const previous: Manifest | undefined = isBundle(folder) ? readManifest(folder) : undefined;
  if (previous && previous.id !== contents.id) {
    throw new InputError(folder, `this folder holds another test, ${quote(previous.id)}.`, elsewhere);
  }
  const previousFiles = previous ? filesOf(previous) : [];
  const files = filesOf(contents);
  const ours = new Set(previousFiles.map((file) => file.toLowerCase()));
  const foreign = files.find((file) => !ours.has(file.toLowerCase()) && statusOf(join(folder, file)));
  if (foreign)
    throw new InputError(
      join(folder, foreign),
      'this file is in the way, and no manifest lists it.',
      'Move it, or build into another folder with --out.',
    );

  const refuse = (): never => {
    const problem = `the test has ratings in ${RESULTS_FOLDER}/, and this build would change its stimuli.`;
    throw new InputError(folder, problem, `${elsewhere} If they were only a trial run, move ${RESULTS_FOLDER}/ away.`);
  };
  const checkStillFree = async (built: Manifest): Promise<void> => {
    if (previous && fingerprintOf(previous) !== fingerprintOf(built) && (await hasRatings(folder))) refuse();
  };
  if (!previous || !(await hasRatings(folder))) return { previousFiles, checkUnchanged: () => {}, checkStillFree };

  if (files.toSorted().join() !== previousFiles.toSorted().join()) refuse();
  const hashes = new Map(
    previous.trials.flatMap((trial) => trial.stimuli.map((stimulus) => [stimulus.file, stimulus.sha256])),
  );
  return {
    previousFiles,
    checkStillFree,
    checkUnchanged(file, sha256) {
      if (hashes.get(file) !== sha256) refuse();
    },
  };
}
