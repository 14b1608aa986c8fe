// What a build may do to the folder it writes to.

import { join } from 'node:path';
import { GAPS_FILE, mediaFile, PREVIEW_FILE, previewFile, stimulusFile, webMushraFile } from '../bundle/layout.ts';
import { type Manifest, trialsWithAudio } from '../bundle/manifest.ts';
import { isBundle, readManifest } from '../bundle/open.ts';
import type { Gap } from '../gaps/gap.ts';
import { InputError, quote } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { REFERENCE_ID } from '../study/ids.ts';
import type { Study, Trial } from '../study/model.ts';

type Contents = Study<Trial & { repeats?: string; gaps: readonly Gap[] }> & { id: string; media: string[] };

export interface Destination {
  /** The files of the bundle that is there now. */
  previousFiles: string[];
  /** Its manifest. */
  previous?: Manifest;
}

/** A trial that has no reference has no such file, and a test that webMUSHRA cannot run has no config. */
function filesOf(contents: Contents): string[] {
  const { id, trials, media } = contents;
  return [
    webMushraFile(id),
    PREVIEW_FILE,
    ...(trials.some(({ gaps }) => gaps.length > 0) ? [GAPS_FILE] : []),
    ...media.map((name) => mediaFile(id, name)),
    ...trialsWithAudio(contents).flatMap((trial) => [
      previewFile(trial.id),
      ...[...new Set([REFERENCE_ID, ...trial.conditions])].map((condition) => stimulusFile(id, trial.id, condition)),
    ]),
  ];
}

/** A build replaces only the files of an earlier build of the same test. */
export function inspectDestination(folder: string, contents: Contents): Destination {
  const elsewhere = 'Build into another folder with --out.';
  const previous: Manifest | undefined = isBundle(folder) ? readManifest(folder) : undefined;
  if (previous && previous.id.toLowerCase() !== contents.id.toLowerCase()) {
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

  return { previous, previousFiles };
}
