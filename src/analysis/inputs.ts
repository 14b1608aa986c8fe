// Which rating files to read, and which bundle they belong to.

import { join, resolve } from 'node:path';
import { RESULTS_FOLDER, SIMULATED_FILE, STORE_FILE } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { isBundle, readManifest } from '../bundle/open.ts';
import { InputError } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { flagsOf } from '../io/shell.ts';
import { filesIn, isArchive } from '../ratings/folder.ts';
import type { KeyEntry } from '../ratings/key-file.ts';
import { readKeyFile } from '../ratings/key-file.ts';
import { type RatingFiles, type ReadOptions, readRatingFiles } from '../ratings/read.ts';
import { notRatingFile } from '../ratings/sources.ts';
import { type Unread, UnusableFile, unreadWarnings } from '../ratings/unread.ts';
import { holdsRatings, readStored } from '../store/as-ratings.ts';
import { readContextOf } from '../store/results.ts';

export interface InputOptions extends ReadOptions {
  /** The bundle that loose rating files belong to. */
  test?: string;
  /** A file that says what each slot held. */
  key?: string;
  testId?: string;
}

/** What a manifest settles, so that these could only contradict it. */
const SETTLED_BY_BUNDLE = ['key', 'scale', 'trialPattern', 'taskColumn'];

export interface Inputs extends RatingFiles {
  bundle?: { folder: string; manifest: Manifest };
  key?: KeyEntry[];
  /** As they were named. */
  paths: readonly string[];
}

/** What lies in a results/ that holds no ratings. */
function strayFilesIn(bundle: string): Unread[] {
  const { ratingFiles, otherFiles } = filesIn(join(bundle, RESULTS_FOLDER));
  return [...ratingFiles.filter(isArchive), ...otherFiles].map(notRatingFile);
}

/** A bundle stands for its real ratings, or for its simulated ones while it has no others. */
async function ratingsOfBundle(folder: string, hasOtherInputs: boolean): Promise<string[]> {
  const results = join(folder, RESULTS_FOLDER);
  if (await holdsRatings(results)) return [results];
  if (hasOtherInputs) return [];
  if (statusOf(join(folder, SIMULATED_FILE))) return [join(folder, SIMULATED_FILE)];
  const advice = `Collect some with "mushrakit serve", copy webMUSHRA's mushra.csv into ${results}, or make a dry run with "mushrakit simulate".`;
  throw new InputError(
    folder,
    'the test has no ratings yet.',
    [advice, ...unreadWarnings(strayFilesIn(folder))].join('\n'),
  );
}

export async function loadInputs(paths: readonly string[], options: InputOptions): Promise<Inputs> {
  const bundles = paths.filter(isBundle);
  const [folder, ...others] = options.test === undefined ? bundles : [options.test, ...bundles];
  const another = others.find((other) => resolve(other) !== resolve(folder));
  if (another) throw new InputError(another, `this is a second test, beside ${folder}.`, 'Analyse one at a time.');
  const bundle = folder === undefined ? undefined : { folder, manifest: readManifest(folder) };
  const settled = Object.entries(options).find(
    ([name, value]) => SETTLED_BY_BUNDLE.includes(name) && value !== undefined,
  );
  if (bundle && settled)
    throw new InputError(
      flagsOf({ [settled[0]]: true })[0],
      `the bundle ${folder} says this already.`,
      'Leave the flag out, or analyse the files without the bundle.',
    );
  const key = options.key === undefined ? undefined : readKeyFile(options.key);
  const files = await Promise.all(
    paths.map((path) => (bundles.includes(path) ? ratingsOfBundle(path, paths.length > bundles.length) : [path])),
  );
  const read = await readRatingFiles(files.flat(), options, {
    ...(bundle && readContextOf(bundle.manifest, options.testId)),
    readStored: (file, test) =>
      readStored(file, test).catch((error: unknown) => {
        // A report without the bundle's own database would lack most of its raters.
        const isOwn = folder !== undefined && resolve(file) === resolve(folder, STORE_FILE);
        throw isOwn && error instanceof UnusableFile ? new InputError('', error.message) : error;
      }),
    keyFile: options.key && resolve(options.key),
  });
  // Where a bundle's results/ was not opened, for want of a rating file in it, whatever does lie there is still named.
  const unopened = bundles.filter((path) => !files.flat().includes(join(path, RESULTS_FOLDER))).flatMap(strayFilesIn);
  return {
    ...read,
    unread: [...unopened, ...read.unread],
    warnings: [...unreadWarnings(unopened), ...read.warnings],
    bundle,
    key,
    paths,
  };
}
