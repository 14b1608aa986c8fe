// Every variant of every method on every trial, graded by all three metrics.
import { join } from 'node:path';
import type { Audio } from '../audio/audio.ts';
import { type PlannedExcerpt, type PlannedTrial, planTest } from '../build/plan.ts';
import { type PlannedMethod, reloadExcerpt, restoreTrial, stepsFor, type Workshop } from '../build/restorations.ts';
import { CACHE_FOLDER } from '../bundle/layout.ts';
import { type LoadedConfig, loadConfig } from '../config/load.ts';
import type { Settings } from '../inpaint/method.ts';
import { InputError, Problems } from '../io/errors.ts';
import { gradeBoth } from '../jobs/grade.ts';
import { Pool, type Progress, twoAtATime } from '../jobs/pool.ts';
import { patched } from '../jobs/restore.ts';
import { checkGradable, type Scores } from '../metrics/score.ts';
import { sdrOver } from '../metrics/sdr.ts';
import { groupBy } from '../stats/group.ts';
import { seededRandom, shuffled } from '../stats/random.ts';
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
  progress?: Progress;
}

export interface SweepRow extends Scores {
  trial: string;
  excerpt: string;
  gapMs: number;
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
  excerpt: PlannedExcerpt;
  trial: PlannedTrial;
  method: PlannedMethod;
}

/** Cases are dealt out in a shuffled order, so that no shard gets all the slow ones. */
function ownCases(cases: Case[], { index, count }: Shard): Case[] {
  const places = shuffled([...cases.keys()], seededRandom(0, 'shards'));
  return cases.filter((_, i) => places[i] % count === index - 1);
}

async function rowOf(workshop: Workshop, audio: Audio, { excerpt, trial, method }: Case): Promise<SweepRow> {
  const [{ base, patches, chosenIteration, seconds, warnings }] = await restoreTrial(workshop, excerpt, audio, trial, [
    method,
  ]);
  const sdrDb = sdrOver(audio.channels, patched(base, patches), trial.gaps);
  const grades = await gradeBoth(workshop.pool, () => ({
    sampleRate: audio.sampleRate,
    reference: audio.channels,
    test: patched(base, patches),
  }));
  const settings = 'settings' in method ? { ...method.settings, ...(method.pick && { pick: method.pick }) } : {};
  return {
    trial: trial.id,
    excerpt: trial.excerpt,
    gapMs: trial.gapMs ?? 0,
    method,
    settings,
    chosenIteration,
    sdrDb,
    ...grades,
    seconds,
    warnings,
  };
}

export async function runSweep(configFile: string, { out, jobs, shard, progress }: SweepOptions): Promise<Sweep> {
  const problems = new Problems();
  const source = loadConfig(configFile, problems);
  if (!source.config.gaps)
    problems.add(new InputError(configFile, 'the test has no gaps.', 'Grade finished files with "mushrakit score".'));
  const plan = await planTest(source, problems);
  for (const { facts, index } of plan.excerpts) {
    await problems.note(() =>
      checkGradable(facts.lengthSamples / facts.sampleRate, facts.channels, source.locate('excerpts', index)),
    );
  }
  const pairings = pairingsOf(source, problems);
  problems.throwAny();

  const all = plan.excerpts.flatMap((excerpt) =>
    excerpt.trials.flatMap((trial) => excerpt.methods.map((method) => ({ excerpt, trial, method }))),
  );
  const cases = shard ? ownCases(all, shard) : all;
  const steps = cases.reduce((sum, { excerpt, trial, method }) => sum + stepsFor(excerpt, trial, [method]) + 2, 0);
  const folder = out ?? join('output', `${source.config.id}-evaluation`);
  const rows = await Pool.use({ jobs, progress, timed: true, cacheFolder: join(folder, CACHE_FOLDER) }, steps, (pool) =>
    twoAtATime([...groupBy(cases, ({ excerpt }) => excerpt)], async ([excerpt, own]) => {
      const audio = await reloadExcerpt(source, excerpt);
      return Promise.all(own.map((one) => rowOf({ source, pool }, audio, one)));
    }),
  );
  return { source, folder, pairings, rows: rows.flat(), warnings: plan.warnings };
}
