// Telling by their content which files of a bundle a killed build of an earlier release left in its staging folder.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../io/errors.ts';
import { sha256, statusOf } from '../io/files.ts';
import type { Leftovers } from '../io/output/recover.ts';
import { builtFilesOf, looksLikeBuiltConfig } from './built-files.ts';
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
import { readManifestFile } from './manifest-file.ts';

interface FoundManifest {
  path: string;
  manifest: Manifest;
}

function firstManifestAmong(paths: string[]): FoundManifest | undefined {
  for (const path of paths) {
    try {
      return { path, manifest: readManifestFile(path) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

function nameOfText(text: string, testId: string): string | undefined {
  if (looksLikeBuiltConfig(text, testId)) return webMushraFile(testId);
  if (/^excerpt,.*start_sample/.test(text)) return GAPS_FILE;
  const heading = /<title>Preview: (.*?)<\/title>/s.exec(text)?.[1];
  if (heading === undefined) return undefined;
  return text.includes(`href="../${PREVIEW_FILE}"`) ? previewFile(heading) : PREVIEW_FILE;
}

/** Equal stimuli have several names. */
function namesOf(content: Buffer, manifest: Manifest): string[] {
  const digest = sha256(content);
  const byDigest = [
    ...trialsWithAudio(manifest).flatMap(({ id, stimuli }) =>
      stimuli
        .filter((stimulus) => stimulus.sha256 === digest)
        .map(({ condition }) => stimulusFile(manifest.id, id, condition)),
    ),
    ...manifest.media
      .filter((name) => digest.startsWith(name.split('.')[0]))
      .map((name) => mediaFile(manifest.id, name)),
  ];
  if (byDigest.length > 0) return byDigest;
  const name = nameOfText(content.toString(), manifest.id);
  return name === undefined ? [] : [name];
}

function sourcesOf({ path, manifest }: FoundManifest, candidates: string[]): Map<string, string> {
  // A config counts only if one is among the candidates.
  const built = new Set(builtFilesOf(manifest, { hasWebMushraConfig: true }));
  const sources = new Map<string, string>();
  for (const candidate of candidates)
    for (const name of namesOf(readFileSync(candidate), manifest)) if (built.has(name)) sources.set(name, candidate);
  return sources.set(MANIFEST_FILE, path);
}

/** Gives the old bundle until the first new file was moved in, and the new one from then on. Its manifest came last. */
export function nameBundleLeftovers(
  folder: string,
  { oldFiles, newFiles }: Leftovers,
): Map<string, string> | undefined {
  const inPlace = join(folder, MANIFEST_FILE);
  const lastStaged = newFiles.get(Math.max(...newFiles.keys()));
  const staged = firstManifestAmong(lastStaged === undefined ? [] : [lastStaged]);
  if (!staged) return undefined;
  if (newFiles.has(0)) {
    const old = firstManifestAmong([inPlace, ...oldFiles]);
    return old && sourcesOf(old, oldFiles);
  }
  return statusOf(inPlace) ? new Map() : sourcesOf(staged, [...newFiles.values()]);
}
