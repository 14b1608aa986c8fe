// Every variant of every method on every trial, graded by all metrics.

import { join } from 'node:path';
import { CACHE_FOLDER } from '../bundle/layout.ts';
import { type LoadedConfig, loadConfig } from '../config/load.ts';
import type { GapFactors, PacketLoss } from '../gaps/gap.ts';
import type { Settings } from '../inpaint/method.ts';
import { InputError, Problems } from '../io/errors.ts';
import { gradeWhole } from '../jobs/grade.ts';
import { Pool, type Progress, twoAtATime } from '../jobs/pool.ts';
import { patched } from '../jobs/restore.ts';
import { narrowBandHz, narrowBandWarnings } from '../metrics/narrow-band.ts';
import { checkGradable, type Scores } from '../metrics/score.ts';
import { sdrOver } from '../metrics/sdr.ts';
import { seededRandom, shuffled } from '../random/random.ts';
import { groupBy } from '../stats/group.ts';
import { planTest } from '../stimuli/plan.ts';
import type { Plan, PlannedMaterial, PlannedMethod, PlannedTrial } from '../stimuli/planned.ts';
import type { LoadedMaterial } from '../stimuli/restorations.ts';
import { loadMaterial, restoreTrial, stepsFor } from '../stimuli/restorations.ts';
import { type Pairing, pairingsOf } from './pairings.ts';

/** `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface SweepOptions {
  out?: string;
  jobs: number;
  shard?: Shard;
  /** How many times the gaps are placed, or the losses drawn. */
  placements?: number;
  progress?: Progress;
  /** Called before any method runs, to refuse a folder that the report could not be written to. */
  checkFolder?(folder: string): void;
}

export interface SweepRow extends Scores {
  trial: string;
  excerpt: string;
  factors: GapFactors;
  loss?: PacketLoss;
  /** From 1. */
  placement: number;
  /** The excerpt's bandwidth, if that is less than PEAQ was made for. */
  narrowBandHz?: number;
  method: PlannedMethod;
  settings: Settings;
  chosenIteration?: number;
  seconds?: number;
  warnings: string[];
}

export interface Sweep {
  source: LoadedConfig;
  folder: string;
  pairings: Pairing[];
  /** Only a shard's own, if one was asked for. */
  rows: SweepRow[];
  warnings: string[];
}

interface Case {
  excerpt: PlannedMaterial;
  trial: PlannedTrial;
  method: PlannedMethod;
  placement: number;
}

/** Cases are dealt out in a shuffled order, so that no shard gets all the slow ones. */
function ownCases(cases: Case[], { index, count }: Shard): Case[] {
  const places = shuffled([...cases.keys()], seededRandom(0, 'shards'));
  return cases.filter((_, i) => places[i] % count === index - 1);
}

async function rowOf(loaded: LoadedMaterial, { trial, method, placement }: Case, pool: Pool): Promise<SweepRow> {
  const [{ base, patches, chosenIteration, seconds, warnings }] = await restoreTrial(loaded, trial, [method], pool);
  const { sampleRate, channels: reference } = loaded.clean;
  // A finished file may be longer than its excerpt.
  const restored = (): Float64Array[] => patched(base, patches).map((x) => x.subarray(0, reference[0].length));
  const sdrDb = sdrOver(reference, restored(), trial.gaps);
  const grades = await gradeWhole(pool, () => ({ sampleRate, reference, test: restored() }));
  const settings = 'settings' in method ? { ...method.settings, ...(method.pick && { pick: method.pick }) } : {};
  const { excerpt, trial: _, ...factors } = trial.placeholders;
  const ofFile = trial.fileWarnings.filter(({ condition }) => condition === method.id).map(({ warning }) => warning);
  return {
    trial: trial.id,
    excerpt,
    factors,
    loss: trial.loss,
    placement,
    method,
    settings,
    chosenIteration,
    sdrDb,
    ...grades,
    seconds,
    warnings: [...ofFile, ...warnings],
  };
}

function checkPlaceable({ config: { gaps, methods }, locate }: LoadedConfig): void {
  const fixed = (['file', 'trace'] as const).find((key) => gaps?.[key] !== undefined);
  const finished = methods.find((method) => 'files' in method);
  if (fixed)
    throw new InputError(
      locate('gaps', fixed),
      'these gaps are fixed, so they have one placement.',
      'Leave out --placements.',
    );
  if (finished)
    throw new InputError(
      locate('methods', finished.entry),
      'finished files fit one placement of the gaps.',
      'Leave out --placements, or make the method a command.',
    );
}

/** Placement n has the gaps that a build would have with the seed raised by n - 1. */
async function furtherPlans(source: LoadedConfig, placements: number, problems: Problems): Promise<Plan[]> {
  const plans: Plan[] = [];
  for (let step = 1; step < placements; step++)
    plans.push(await planTest({ ...source, config: { ...source.config, seed: source.config.seed + step } }, problems));
  problems.throwAny();
  return plans;
}

/** The same audio in a second block is no new case. */
function casesOf({ materials }: Plan, placement: number): Case[] {
  return materials
    .filter(({ material }) => material.hasGaps)
    .flatMap((excerpt) =>
      excerpt.trials
        .filter(({ block }) => block === excerpt.trials[0].block)
        .flatMap((trial) => excerpt.methods.map((method) => ({ excerpt, trial, method, placement }))),
    );
}

export async function runSweep(
  configFile: string,
  { out, jobs, shard, placements = 1, progress, checkFolder }: SweepOptions,
): Promise<Sweep> {
  const problems = new Problems();
  const source = loadConfig(configFile, problems);
  if (!source.config.gaps)
    problems.add(new InputError(configFile, 'the test has no gaps.', 'Grade finished files with "mushrakit score".'));
  if (placements > 1) await problems.note(() => checkPlaceable(source));
  const plan = await planTest(source, problems);
  const excerpts = plan.materials.filter(({ material }) => material.hasGaps);
  for (const { facts, material } of excerpts) {
    await problems.note(() =>
      checkGradable(facts.lengthSamples / facts.sampleRate, facts.channels, source.locate(...material.at)),
    );
  }
  const pairings = pairingsOf(source, problems);
  problems.throwAny();

  const all = [plan, ...(await furtherPlans(source, placements, problems))].flatMap((own, i) => casesOf(own, i + 1));
  const cases = shard ? ownCases(all, shard) : all;
  const steps = cases.reduce((sum, { excerpt, trial, method }) => sum + stepsFor(excerpt, trial, [method]) + 2, 0);
  const folder = out ?? join('output', `${source.config.id}-evaluation`);
  checkFolder?.(folder);
  const rows = await Pool.use({ jobs, progress, timed: true, cacheFolder: join(folder, CACHE_FOLDER) }, steps, (pool) =>
    twoAtATime([...groupBy(cases, ({ excerpt }) => excerpt)], async ([excerpt, own]) => {
      const loaded = await loadMaterial(source, excerpt);
      const band = { narrowBandHz: narrowBandHz(loaded.clean) };
      return Promise.all(own.map(async (one) => ({ ...(await rowOf(loaded, one, pool)), ...band })));
    }),
  );
  const unused = source.config.trials.length > 0 ? ['The entries under trials have no gaps, and were left out.'] : [];
  const narrow = narrowBandWarnings(rows.flat().map((row) => [row.excerpt, row.narrowBandHz]));
  return { source, folder, pairings, rows: rows.flat(), warnings: [...narrow, ...plan.warnings, ...unused] };
}
