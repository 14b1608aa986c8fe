// The listener's page as static files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mediaFile, RESULTS_FOLDER } from '../bundle/layout.ts';
import { readManifest } from '../bundle/open.ts';
import { checkStimuli } from '../bundle/stimuli.ts';
import { publish } from '../io/publish.ts';
import { trialPacks } from '../player/host/trial-packs.ts';
import { stageTestContent, type TestSiteOptions, warningsOf } from './test-content.ts';
import { playerFiles, replaceableFiles } from './test-files.ts';

export async function writeTestSite(
  folder: string,
  options: TestSiteOptions,
): Promise<{ audioBytes: number; resultsFolder: string; warnings: string[] }> {
  const manifest = readManifest(folder);
  checkStimuli(folder, manifest);
  const obsolete = replaceableFiles(options.out, folder);
  const resultsFolder = join(folder, RESULTS_FOLDER);
  let audioBytes = 0;
  await publish(
    options.out,
    async (stage) => {
      for (const [name, content] of playerFiles()) stage(name, content);
      for (const name of manifest.media.map((own) => mediaFile(manifest.id, own)))
        stage(name, readFileSync(join(folder, name)));
      for (const pack of trialPacks(manifest).values()) {
        const bytes = await pack.write(folder);
        audioBytes += bytes.length;
        stage(pack.path, bytes);
      }
      stageTestContent(stage, folder, manifest, options);
    },
    obsolete,
  );
  return { audioBytes, resultsFolder, warnings: warningsOf(manifest, options) };
}
