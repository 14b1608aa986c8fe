import { join } from 'node:path';
import { CACHE_FOLDER, GAPS_FILE, MANIFEST_FILE, PREVIEW_FILE, webMushraFile } from '../bundle/layout.ts';
import { MANIFEST_VERSION, type Manifest, type Pages } from '../bundle/manifest.ts';
import { webMushraConfig } from '../bundle/webmushra.ts';
import { signalFaults } from '../config/conflicts.ts';
import { TRAINING_ID } from '../config/ids.ts';
import { type LoadedConfig, loadConfig } from '../config/load.ts';
import { InputError, Problems } from '../io/errors.ts';
import { packageVersion } from '../io/files.ts';
import { publish } from '../io/publish.ts';
import { Pool, type Progress, twoAtATime } from '../jobs/pool.ts';
import { type Destination, inspectDestination } from './destination.ts';
import { renderPages } from './pages.ts';
import { lengthWarnings, type Plan, planTest } from './plan.ts';
import { previewIndex } from './preview.ts';
import { type RenderedTrial, renderExcerpt } from './render-excerpt.ts';
import { stepsFor } from './restorations.ts';

export interface BuildOptions {
  out?: string;
  jobs: number;
  progress?: Progress;
}

export interface CheckedTest {
  source: LoadedConfig;
  plan: Plan;
  pages: Pages;
  webMushraPages: Pages;
  folder: string;
  destination: Destination;
}

/** Checks all input, writes nothing, and names every problem that it finds at once. */
export async function checkTest(configFile: string, out?: string): Promise<CheckedTest> {
  const problems = new Problems();
  const source = loadConfig(configFile, problems);
  for (const { path, problem, advice } of signalFaults(source.config))
    problems.add(new InputError(source.locate(...path), problem, advice));
  const plan = await planTest(source, problems);
  const pages = await problems.note(() => renderPages(source, plan, { savesEachTrial: true }));
  const webMushraPages = await problems.note(() => renderPages(source, plan, { savesEachTrial: false }));
  problems.throwAny();
  const folder = out ?? join('output', source.config.id);
  const destination = await inspectDestination(folder, { id: source.config.id, ...plan });
  return { source, plan, pages: pages as Pages, webMushraPages: webMushraPages as Pages, folder, destination };
}

function manifestOf({ source, plan, pages }: CheckedTest, rendered: RenderedTrial[]): Manifest {
  const { id, title, excerpts: _inPlan, ...settings } = source.config;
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

function gapTable({ trials }: Plan): string {
  const rows = trials.flatMap(({ excerpt, gapMs, gaps }) =>
    gaps.map((gap) => `${excerpt},${gapMs},${gap.startSample},${gap.lengthSamples}\n`),
  );
  return `excerpt,gap_ms,start_sample,length_samples\n${rows.join('')}`;
}

export async function buildTest(
  configFile: string,
  { out, jobs, progress }: BuildOptions,
): Promise<{ folder: string; manifest: Manifest; warnings: string[] }> {
  const checked = await checkTest(configFile, out);
  const { source, plan, folder, destination } = checked;
  const steps = plan.excerpts.flatMap((excerpt) =>
    excerpt.trials.map((trial) => stepsFor(excerpt, trial, excerpt.methods)),
  );
  const manifest = await publish(
    folder,
    async (stage) => {
      const rendered = await Pool.use(
        { jobs, progress, cacheFolder: join(folder, CACHE_FOLDER) },
        steps.reduce((a, b) => a + b),
        (pool) =>
          twoAtATime(plan.excerpts, (excerpt) => renderExcerpt({ source, pool }, excerpt, { stage, ...destination })),
      );
      const built = manifestOf(checked, rendered.flat());
      await destination.checkStillFree(built);
      const conditions = plan.conditions.map(({ id }) => id);
      stage(webMushraFile(built.id), webMushraConfig({ ...source.config, conditions, pages: checked.webMushraPages }));
      if (plan.gapSettings) stage(GAPS_FILE, gapTable(plan));
      stage(PREVIEW_FILE, previewIndex(built));
      stage(MANIFEST_FILE, `${JSON.stringify(built, null, 2)}\n`);
      return built;
    },
    destination.previousFiles,
  );
  return { folder, manifest, warnings: [...plan.warnings, ...lengthWarnings(plan), ...manifest.warnings] };
}
