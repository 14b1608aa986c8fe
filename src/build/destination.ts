// What a build may do to the folder it writes to.

import { join } from 'node:path';
import { BUILD_RECORD, pastAfterRebuild } from '../bundle/build-record.ts';
import { type BundleContents, builtFilesOf, filesOf, looksLikeBuiltConfig } from '../bundle/built-files.ts';
import { MANIFEST_FILE, webMushraFile } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { isBundle, readManifest } from '../bundle/open.ts';
import { webMushraObstacles } from '../bundle/webmushra.ts';
import { InputError, quote } from '../io/errors.ts';
import { textOf } from '../io/output/disk.ts';
import { type OutputRecord, vouchesFor } from '../io/output/record.ts';
import { type EarlierFile, notFrom, type Output, recordedFiles } from '../io/output/rule.ts';
import { checkOutput } from '../io/publish.ts';

const STIMULUS = /^configs\/resources\/audio\//;

export interface Destination {
  output: Output;
  /** The manifest of the bundle that is there now. */
  previous?: Manifest;
}

function previousManifest(folder: string, testId: string): Manifest | undefined {
  if (!isBundle(folder)) return undefined;
  const previous = readManifest(folder);
  if (previous.id.toLowerCase() === testId.toLowerCase()) return previous;
  const problem = `this folder holds another test, ${quote(previous.id)}.`;
  throw new InputError(folder, problem, 'Build into another folder with --out.');
}

/** Without its manifest nothing counts as an earlier build, since nothing could tell which stimuli were rated. */
function earlierBuild(folder: string, testId: string, record?: OutputRecord): EarlierFile[] {
  const previous = previousManifest(folder, testId);
  if (!previous) return [];
  if (record && vouchesFor(record, folder, MANIFEST_FILE)) return recordedFiles(record, folder);
  const config = webMushraFile(previous.id);
  const hasWebMushraConfig = webMushraObstacles(previous).length === 0;
  const described = builtFilesOf(previous, { hasWebMushraConfig }).map((name) => ({
    name,
    isEdited: () => name === config && !looksLikeBuiltConfig(textOf(join(folder, name)), previous.id),
  }));
  // The releases that kept no record wrote no downloadPages either. One of them may have built over the recorded files.
  if (!record || !previous.downloadPages) return described;
  // The manifest was edited, and the record still tells which other files were.
  return [...described, ...recordedFiles(record, folder).filter(({ name }) => name !== MANIFEST_FILE)];
}

/** A build replaces only the files of an earlier build of the same test. */
export function inspectDestination(
  folder: string,
  contents: BundleContents,
  questions: readonly string[],
): Destination {
  const previous = previousManifest(folder, contents.id);
  const about = previous ? pastAfterRebuild(folder, previous, questions) : {};
  const output: Output = {
    folder,
    findEarlier: (record) => earlierBuild(folder, contents.id, record),
    refusal: notFrom('a build that a manifest here describes', 'Move it, or build into another folder with --out.'),
    record: { kind: BUILD_RECORD, about, machineMade: STIMULUS },
    watchedFile: MANIFEST_FILE,
  };
  checkOutput(output, filesOf(contents));
  return { output, previous };
}
