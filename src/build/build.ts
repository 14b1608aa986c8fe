import { join } from 'node:path';
import { CACHE_FOLDER, MANIFEST_FILE, webMushraFile } from '../bundle/layout.ts';
import { MANIFEST_VERSION, type Manifest, type Pages } from '../bundle/manifest.ts';
import { webMushraConfig } from '../bundle/webmushra.ts';
import { TRAINING_ID } from '../config/ids.ts';
import { loadConfig, type TestConfig } from '../config/load.ts';
import { packageVersion } from '../io/files.ts';
import { publish } from '../io/publish.ts';
import { FillPool, type Progress } from '../jobs/pool.ts';
import { inspectDestination } from './destination.ts';
import { renderPages } from './pages.ts';
import { type Plan, planTest } from './plan.ts';
import { type RenderedTrial, renderExcerpt, type Workshop } from './render-excerpt.ts';

/** One excerpt's last gaps overlap the next one's first, so that no worker idles. More would only cost memory. */
const EXCERPTS_AT_ONCE = 2;

export interface BuildOptions {
  out?: string;
  jobs: number;
  progress?: Progress;
}

async function renderAll(workshop: Workshop, plan: Plan): Promise<RenderedTrial[]> {
  const rendered: RenderedTrial[][] = [];
  const queue = plan.excerpts.entries();
  const lane = async (): Promise<void> => {
    for (const [index, excerpt] of queue) rendered[index] = await renderExcerpt(workshop, excerpt, index);
  };
  await Promise.all(Array.from({ length: EXCERPTS_AT_ONCE }, lane));
  return rendered.flat();
}

function manifestOf(config: TestConfig, plan: Plan, pages: Pages, rendered: RenderedTrial[]): Manifest {
  const { id, title, excerpts: _inPlan, ...settings } = config;
  return {
    formatVersion: MANIFEST_VERSION,
    generator: `mushrakit ${packageVersion()}`,
    id,
    title,
    settings: { ...settings, gaps: plan.gapSettings },
    excerpts: plan.excerpts.map(({ facts }) => facts),
    conditions: plan.conditions,
    training: { id: TRAINING_ID, trial: plan.trainingTrial.id },
    trials: rendered.map(({ trial }) => trial),
    pages,
    warnings: rendered.flatMap(({ warnings }) => warnings),
  };
}

/** Builds a bundle. All input is checked before anything is written. */
export async function buildTest(
  configFile: string,
  { out, jobs, progress }: BuildOptions,
): Promise<{ folder: string; manifest: Manifest; warnings: string[] }> {
  const source = loadConfig(configFile);
  const { config } = source;
  const plan = planTest(source);
  const yaml = webMushraConfig({
    ...config,
    conditions: plan.conditions.map(({ id }) => id),
    pages: renderPages(source, plan, { savesEachTrial: false }),
  });
  const pages = renderPages(source, plan, { savesEachTrial: true });
  const folder = out ?? join('output', config.id);
  const destination = await inspectDestination(folder, { id: config.id, ...plan });

  let totalFills = 0;
  for (const { facts, restorers, trials } of plan.excerpts) {
    for (const { gaps } of trials) totalFills += gaps.length * facts.channels * restorers.length;
  }
  const manifest = await publish(
    folder,
    async (stage) => {
      const save: Workshop['save'] = (file, wav, sha256) => {
        destination.checkUnchanged(file, sha256);
        stage(file, wav);
      };
      const options = { jobs, progress, cacheFolder: join(folder, CACHE_FOLDER) };
      const rendered = await FillPool.use(options, totalFills, (pool) => renderAll({ source, pool, save }, plan));
      const built = manifestOf(config, plan, pages, rendered);
      await destination.checkStillFree(built);
      stage(webMushraFile(config.id), yaml);
      stage(MANIFEST_FILE, `${JSON.stringify(built, null, 2)}\n`);
      return built;
    },
    destination.previousFiles,
  );
  return { folder, manifest, warnings: [...plan.warnings, ...manifest.warnings] };
}
