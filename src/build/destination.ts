// What a build may do to the folder it writes to.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { RESULTS_FOLDER, stimulusFile, webMushraFile } from '../bundle/layout.ts';
import { isBundle, type Manifest, readManifest } from '../bundle/manifest.ts';
import { InputError, quote } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';

interface Contents {
  id: string;
  trials: readonly { id: string }[];
  conditions: readonly { id: string }[];
}

export interface Destination {
  /** The files of the bundle that is there now. */
  previousFiles: string[];
  /** Refuses a stimulus that differs from what listeners have rated. */
  checkUnchanged(file: string, sha256: string): void;
}

function filesOf({ id, trials, conditions }: Contents): string[] {
  return [
    webMushraFile(id),
    ...trials.flatMap((trial) => conditions.map((condition) => stimulusFile(id, trial.id, condition.id))),
  ];
}

function hasRatings(folder: string): boolean {
  const results = join(folder, RESULTS_FOLDER);
  if (!statusOf(results)?.isDirectory()) return false;
  return readdirSync(results, { recursive: true, withFileTypes: true }).some(
    (entry) => !entry.isDirectory() && !entry.name.startsWith('.'),
  );
}

/** A build replaces only the files of an earlier build of the same test, and never the stimuli behind real ratings. */
export function inspectDestination(folder: string, contents: Contents): Destination {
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
  if (!previous || !hasRatings(folder)) return { previousFiles, checkUnchanged: () => {} };

  const refuse = (): never => {
    const problem = `the test has ratings in ${RESULTS_FOLDER}/, and this build would change its stimuli.`;
    throw new InputError(folder, problem, `${elsewhere} If they were only a trial run, move ${RESULTS_FOLDER}/ away.`);
  };
  if (files.toSorted().join() !== previousFiles.toSorted().join()) refuse();
  const hashes = new Map(
    previous.trials.flatMap((trial) => trial.stimuli.map((stimulus) => [stimulus.file, stimulus.sha256])),
  );
  return {
    previousFiles,
    checkUnchanged(file, sha256) {
      if (hashes.get(file) !== sha256) refuse();
    },
  };
}
