// The listener's page as static files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mediaFile, RESULTS_FOLDER } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { readManifest } from '../bundle/open.ts';
import { checkStimuli } from '../bundle/stimuli.ts';
import { statusOf } from '../io/files.ts';
import { checkOutput, publish } from '../io/publish.ts';
import { everyPack, type TrialPack, trialPacks } from '../player/host/trial-packs.ts';
import { checkPlace } from './place.ts';
import { stageTestContent, type TestSiteOptions, warningsOf } from './test-content.ts';
import { INFO_FILE, ORDER_FILES, playerFiles } from './test-files.ts';
import { testSiteOutput } from './test-folder.ts';

/** A listener keeps the pages that they began with, so a pack stays in the site although no new order plays it. */
function packsFor(manifest: Manifest, out: string): TrialPack[] {
  const needed = new Set([...trialPacks(manifest).values()].map(({ path }) => path));
  return everyPack(manifest).filter(({ path }) => needed.has(path) || statusOf(join(out, path)));
}

export async function writeTestSite(
  folder: string,
  options: TestSiteOptions,
): Promise<{ audioBytes: number; resultsFolder: string; warnings: string[] }> {
  const manifest = readManifest(folder);
  checkPlace(options.out, folder);
  const output = testSiteOutput(options.out, folder, manifest);
  const player = playerFiles();
  checkOutput(output, [...player.map(([name]) => name), INFO_FILE, ...ORDER_FILES]);
  checkStimuli(folder, manifest);
  const resultsFolder = join(folder, RESULTS_FOLDER);
  let audioBytes = 0;
  const { warnings } = await publish(output, async (stage) => {
    for (const [name, content] of player) stage(name, content);
    for (const name of manifest.media.map((file) => mediaFile(manifest.id, file)))
      stage(name, readFileSync(join(folder, name)));
    for (const pack of packsFor(manifest, options.out)) {
      const bytes = await pack.write(folder);
      audioBytes += bytes.length;
      stage(pack.path, bytes);
    }
    stageTestContent(stage, folder, manifest, options);
  });
  return { audioBytes, resultsFolder, warnings: [...warningsOf(manifest, options), ...warnings] };
}
