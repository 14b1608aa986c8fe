import { join } from 'node:path';
import type { Command } from 'commander';
import { RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import { InputError, Problems } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { printWarnings } from './terminal.ts';

async function exportRatings(
  folder: string,
  { details, pilot }: { details?: boolean; pilot?: boolean },
): Promise<void> {
  const { readManifest } = await import('../bundle/open.ts');
  const { partOf, pilotWarnings } = await import('../ratings/collected.ts');
  const { mismatchOfStore } = await import('../store/as-ratings.ts');
  const { detailsCsv, webMushraCsv } = await import('../store/export.ts');
  const { gather, retakeWarnings } = await import('../store/gather.ts');
  const { readContextOf, readResults } = await import('../store/results.ts');
  const { readStore } = await import('../store/stored.ts');

  const file = join(folder, STORE_FILE);
  const stored = statusOf(file) && readStore(file);
  // The database is exported whatever the manifest says, and without one. Other files then give a warning,
  // except further databases of the same test.
  const built = stored ? await new Problems().note(() => readManifest(folder)) : readManifest(folder);
  const mismatch = built && stored && mismatchOfStore(stored, readContextOf(built).test);
  if (mismatch) printWarnings([`${file}: ${mismatch.problem} They are exported without the bundle.`]);
  const manifest = mismatch ? undefined : built;
  const sources = await readResults(folder, manifest, stored);
  const { collected, warnings } = gather(sources, manifest);
  const wanted = partOf(collected, pilot ? 'pilot' : 'real');
  printWarnings([...warnings, ...retakeWarnings(wanted, manifest), ...(pilot ? [] : pilotWarnings(collected))]);
  if (!stored && collected.raters.length === 0)
    throw new InputError(
      folder,
      `nothing in ${RESULTS_FOLDER}/ holds ratings of this test.`,
      `Name a bundle that "mushrakit serve" has hosted, or put listeners' files into its ${RESULTS_FOLDER}/.`,
    );
  process.stdout.write((details ? detailsCsv : webMushraCsv)(wanted, manifest));
}

export function define(command: Command): void {
  command
    .argument('<DIR>', 'a bundle that was served')
    .option('--details', 'give the order, plays and listening time of each signal instead')
    .option('--pilot', 'give the pilot runs instead of the real raters')
    .action(exportRatings);
}
