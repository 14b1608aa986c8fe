import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { questionsOf } from '../bundle/build-record.ts';
import type { BundleContents } from '../bundle/built-files.ts';
import { CACHE_FOLDER, GAPS_FILE, MANIFEST_FILE, mediaFile, PREVIEW_FILE, webMushraFile } from '../bundle/layout.ts';
import type { ManifestTrial } from '../bundle/manifest.ts';
import { MANIFEST_VERSION, type Manifest, type Pages, trialsWithAudio } from '../bundle/manifest.ts';
import type { PublishedManifest } from '../bundle/version-1.ts';
import { withVersion1Fields } from '../bundle/version-1.ts';
import { webMushraConfig, webMushraObstacles } from '../bundle/webmushra.ts';
import { signalFaults } from '../config/design-faults.ts';
import { type LoadedConfig, loadConfig } from '../config/load.ts';
import { gapTable, trialColumns } from '../gaps/gap.ts';
import { InputError, Problems } from '../io/errors.ts';
import { packageVersion } from '../io/files.ts';
import { publish } from '../io/publish.ts';
import { Pool, type Progress, twoAtATime } from '../jobs/pool.ts';
import { groupBy } from '../stats/group.ts';
import { planTest } from '../stimuli/plan.ts';
import type { Plan, PlannedMaterial, PlannedTrial } from '../stimuli/planned.ts';
import { stepsFor } from '../stimuli/restorations.ts';
import { REFERENCE_ID } from '../study/ids.ts';
import { languageWarnings } from '../study/language.ts';
import { type Destination, inspectDestination } from './destination.ts';
import { MediaShelf } from './media.ts';
import { planWarnings } from './notices.ts';
import { type Delivery, renderPages } from './pages.ts';
import { previewIndex } from './preview.ts';
import { guardRatings, type RatingsGuard } from './rated.ts';
import type { Output } from './render-material.ts';
import { type RenderedTrial, renderMaterial } from './render-material.ts';

export interface BuildOptions {
  out?: string;
  jobs: number;
  /** Makes the display for filling gaps, or for a build that only copies finished files. */
  progress?(isFilling: boolean): Progress;
}

export interface CheckedTest {
  source: LoadedConfig;
  plan: Plan;
  pages: Pages;
  downloadPages: Manifest['downloadPages'];
  /** Absent if webMUSHRA cannot run the test. */
  webMushraPages?: Pages;
  media: MediaShelf;
  folder: string;
  destination: Destination;
  ratings: RatingsGuard;
}

/** Checks all input, writes nothing, and names every problem that it finds at once. */
export async function checkTest(configFile: string, out?: string): Promise<CheckedTest> {
  const problems = new Problems();
  const source = loadConfig(configFile, problems);
  for (const { path, problem, advice } of signalFaults(source.config, source.outline))
    problems.add(new InputError(source.locate(...path), problem, advice));
  const plan = await planTest(source, problems);
  const media = new MediaShelf(source);
  const texts = (delivery: Delivery): Promise<Pages> => renderPages({ source, plan, media }, delivery, problems);
  const pages = await texts('eachTrial');
  const { instructions, consent, finish } = await texts('download');
  const downloadPages = { instructions, consent, finish };
  const webMushraPages = webMushraObstacles(plan).length === 0 ? await texts('webMushra') : undefined;
  problems.throwAny();
  const folder = out ?? join('output', source.config.id);
  const contents: BundleContents = {
    id: source.config.id,
    trials: trialsWithAudio(plan).map(({ id, conditions, hasReference }) => ({
      id,
      conditions: hasReference ? [REFERENCE_ID, ...conditions] : conditions,
    })),
    media: [...media.files.keys()],
    hasGaps: plan.gapSettings !== undefined,
    hasWebMushraConfig: webMushraPages !== undefined,
  };
  const destination = inspectDestination(folder, contents, questionsOf(plan));
  const ratings = await guardRatings(folder, destination.previous, source.config, plan);
  return { source, plan, pages, downloadPages, webMushraPages, media, folder, destination, ratings };
}

function manifestOf(
  { source, plan, pages, downloadPages, media, ratings }: CheckedTest,
  rendered: RenderedTrial[],
): Manifest {
  const {
    id,
    title,
    aliases,
    excerpts: _e,
    trials: _t,
    blocks: _b,
    training: _r,
    hasDefaultAnchors: _a,
    ...settings
  } = source.config;
  const audioOf = new Map(rendered.map((trial) => [trial.id, trial.audio]));
  const built = ({
    wording: _w,
    at: _p,
    hasReference: _h,
    placeholders: _n,
    fileWarnings: _f,
    ...trial
  }: PlannedTrial): ManifestTrial => ({
    ...trial,
    ...(audioOf.get(trial.repeats ?? trial.id) as RenderedTrial['audio']),
  });
  const excerpts = groupBy(
    plan.materials.filter(({ material }) => !material.isTraining),
    ({ material }) => material.excerpt,
  );
  return {
    formatVersion: MANIFEST_VERSION,
    generator: `mushrakit ${packageVersion()}`,
    id,
    title,
    settings: { ...settings, gaps: plan.gapSettings },
    excerpts: [...excerpts].map(([excerpt, [{ material, facts }]]) => {
      const { at: _, ...recording } = material.recording;
      return { id: excerpt, ...recording, ...facts };
    }),
    blocks: ratings.blocks,
    conditions: plan.conditions,
    trials: plan.trials.map(built),
    trainingTrials: plan.trainingTrials.map(built),
    aliases: {
      ...aliases,
      trials: Object.fromEntries(Object.entries(aliases.trials).map(([name, ids]) => [name, [ids].flat()])),
    },
    pages,
    downloadPages,
    media: [...media.files.keys()],
    warnings: rendered.flatMap(({ warnings }) => warnings),
  };
}

/** An excerpt that stands in several blocks has its gaps listed once. */
function gapsOfAllTrials({ materials }: Plan): string {
  const trials = materials.flatMap(({ trials: own }) => own.filter(({ block }) => block === own[0].block));
  return gapTable(
    trials.map(({ excerpt, placeholders, gaps }) => ({ labels: trialColumns(excerpt, placeholders), gaps })),
  );
}

async function renderAll(
  { source, plan, folder }: CheckedTest,
  { jobs, progress }: BuildOptions,
  output: Output,
): Promise<RenderedTrial[]> {
  const steps = plan.materials
    .flatMap((planned) => planned.trials.map((trial) => stepsFor(planned, trial, planned.methods)))
    .reduce((a, b) => a + b);
  const display = progress?.(steps > 0);
  return Pool.use(
    { jobs, progress: display, cacheFolder: join(folder, CACHE_FOLDER) },
    steps || plan.materials.length,
    async (pool) => {
      const render = (planned: PlannedMaterial): Promise<RenderedTrial[]> =>
        renderMaterial(source, planned, pool, output);
      if (steps > 0) return (await twoAtATime(plan.materials, render)).flat();
      // With no worker to keep busy, a second recording at once would only cost memory.
      const rendered: RenderedTrial[] = [];
      for (const planned of plan.materials) {
        rendered.push(...(await render(planned)));
        display?.advance(false);
      }
      return rendered;
    },
  );
}

export async function buildTest(
  configFile: string,
  options: BuildOptions,
): Promise<{ folder: string; manifest: PublishedManifest; warnings: string[] }> {
  const checked = await checkTest(configFile, options.out);
  const { source, plan, folder, destination, ratings, webMushraPages, media } = checked;
  const { result: manifest, warnings } = await publish(destination.output, async (stage) => {
    const rendered = await renderAll(checked, options, { stage, checkUnchanged: ratings.checkUnchanged });
    const built = withVersion1Fields(manifestOf(checked, rendered));
    await ratings.checkStillFree(built);
    if (webMushraPages)
      stage(webMushraFile(built.id), webMushraConfig({ ...source.config, study: plan, pages: webMushraPages }));
    if (plan.gapSettings) stage(GAPS_FILE, gapsOfAllTrials(plan));
    for (const [name, path] of media.files) stage(mediaFile(built.id, name), readFileSync(path));
    stage(PREVIEW_FILE, previewIndex(built));
    stage(MANIFEST_FILE, `${JSON.stringify(built, null, 2)}\n`);
    return built;
  });
  return {
    folder,
    manifest,
    warnings: [
      ...new Set([
        ...warnings,
        ...planWarnings(plan),
        ...languageWarnings(source.config.language),
        ...ratings.warnings,
        ...manifest.warnings,
      ]),
    ],
  };
}
