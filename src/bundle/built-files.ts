// Which files a build writes for a test.

import {
  GAPS_FILE,
  MANIFEST_FILE,
  mediaFile,
  PREVIEW_FILE,
  previewFile,
  stimulusFile,
  webMushraFile,
} from './layout.ts';
import { type Manifest, trialsWithAudio } from './manifest.ts';

export interface BundleContents {
  id: string;
  /** Each trial that has audio of its own, with the conditions that have a file. */
  trials: { id: string; conditions: readonly string[] }[];
  media: readonly string[];
  hasGaps: boolean;
  hasWebMushraConfig: boolean;
}

export function filesOf({ id, trials, media, hasGaps, hasWebMushraConfig }: BundleContents): string[] {
  return [
    MANIFEST_FILE,
    PREVIEW_FILE,
    ...(hasWebMushraConfig ? [webMushraFile(id)] : []),
    ...(hasGaps ? [GAPS_FILE] : []),
    ...media.map((name) => mediaFile(id, name)),
    ...trials.flatMap((trial) => [
      previewFile(trial.id),
      ...trial.conditions.map((condition) => stimulusFile(id, trial.id, condition)),
    ]),
  ];
}

/** The files that were written with this manifest, by any release. */
export function builtFilesOf(manifest: Manifest, { hasWebMushraConfig }: { hasWebMushraConfig: boolean }): string[] {
  return filesOf({
    id: manifest.id,
    trials: trialsWithAudio(manifest).map(({ id, stimuli }) => ({
      id,
      conditions: stimuli.map(({ condition }) => condition),
    })),
    media: manifest.media,
    hasGaps: manifest.settings.gaps !== undefined,
    hasWebMushraConfig,
  });
}

/** Every release has written these lines in this form. */
export function looksLikeBuiltConfig(text: string, testId: string): boolean {
  return (
    text.startsWith('testname: "') && text.replaceAll('\r\n', '\n').includes(`\ntestId: "${testId}"\nbufferSize: `)
  );
}
