// How well the objective metrics agree with the listeners.
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import type { Signal } from '../audio/audio.ts';
import { openWav } from '../audio/wav.ts';
import { CACHE_FOLDER, stimulusFile } from '../bundle/layout.ts';
import type { ManifestTrial } from '../bundle/manifest.ts';
import { idsWithRole } from '../bundle/roles.ts';
import { checkStimuli } from '../bundle/stimuli.ts';
import { REFERENCE_ID } from '../config/ids.ts';
import { InputError } from '../io/errors.ts';
import { gradeBoth } from '../jobs/grade.ts';
import { Pool, type PoolOptions, twoAtATime } from '../jobs/pool.ts';
import { checkGradable, METRICS, type Scores } from '../metrics/score.ts';
import { pearson, spearman } from '../stats/correlation.ts';
import { groupBy } from '../stats/group.ts';
import { roundForTies } from '../stats/ranks.ts';
import type { Inputs } from './inputs.ts';
import type { Analysis } from './result.ts';

export interface GradedStimulus extends Scores {
  trial: string;
  condition: string;
  /** Of the kept raters. */
  meanScore: number;
}

export interface MetricAgreement {
  metric: keyof Scores;
  /** Over the systems' stimuli. */
  pearson: number | null;
  spearman: number | null;
  /** The systems by their mean, best first. */
  ranking: string[];
  /** Pairs that the metric orders the other way round, with the listeners' favourite first. */
  reversed: [string, string][];
}

export interface MetricResults {
  stimuli: GradedStimulus[];
  /** By mean score, as the metrics rank by their mean. */
  listenersRanking: string[];
  agreement: MetricAgreement[];
}

function meansBySystem(stimuli: GradedStimulus[], key: keyof Scores | 'meanScore'): [string, number][] {
  return [...groupBy(stimuli, ({ condition }) => condition)]
    .map(([id, own]): [string, number] => [id, roundForTies(mean(own.map((stimulus) => stimulus[key])))])
    .sort((a, b) => b[1] - a[1]);
}

function agreementWith(all: GradedStimulus[], metric: keyof Scores): MetricAgreement {
  const stimuli = all.filter((stimulus) => Number.isFinite(stimulus[metric]));
  const [values, scores] = [stimuli.map((stimulus) => stimulus[metric]), stimuli.map(({ meanScore }) => meanScore)];
  const own = new Map(meansBySystem(stimuli, metric));
  const heard = meansBySystem(stimuli, 'meanScore');
  const reversed = heard.flatMap(([a, high]) =>
    heard
      .filter(([b, low]) => low < high && (own.get(b) ?? 0) > (own.get(a) ?? 0))
      .map(([b]): [string, string] => [a, b]),
  );
  return {
    metric,
    pearson: pearson(values, scores),
    spearman: spearman(values, scores),
    ranking: [...own.keys()],
    reversed,
  };
}

/** Grades the stimuli of the systems that the kept raters scored, as those heard them. */
export async function compareWithMetrics(
  { bundle }: Inputs,
  analysis: Analysis,
  options: PoolOptions,
): Promise<MetricResults> {
  if (!bundle)
    throw new InputError('--metrics', 'the stimuli are needed.', 'Analyse the bundle, or name it with --test DIR.');
  const { folder, manifest } = bundle;
  checkStimuli(folder, manifest);
  const kept = new Set(analysis.raters.filter((rater) => rater.kept).map(({ id }) => id));
  const systems = new Set(idsWithRole(analysis.design.conditions, 'system'));
  const scored = groupBy(
    analysis.ratings.filter(({ rater, condition }) => kept.has(rater) && systems.has(condition)),
    ({ trial, condition }) => `${trial} ${condition}`,
  );

  const gradeTrial = (pool: Pool, trial: ManifestTrial): Promise<GradedStimulus[]> => {
    const excerpt = manifest.excerpts.find(({ id }) => id === trial.excerpt);
    const read = (condition: string): Signal => {
      const file = join(folder, stimulusFile(manifest.id, trial.id, condition));
      const { sampleRate, channels } = openWav(file).decode();
      return { sampleRate, channels: channels.slice(0, excerpt?.channels) };
    };
    const { sampleRate, channels: reference } = read(REFERENCE_ID);
    checkGradable(reference[0].length / sampleRate, reference.length, trial.id);
    const graded = trial.stimuli.flatMap(({ condition, sdrDb }) => {
      const scores = scored.get(`${trial.id} ${condition}`)?.map(({ score }) => score);
      if (!scores) return [];
      const known = { trial: trial.id, condition, meanScore: mean(scores), sdrDb: sdrDb ?? Number.NaN };
      return gradeBoth(pool, () => ({ sampleRate, reference, test: read(condition).channels })).then((grades) => ({
        ...known,
        ...grades,
      }));
    });
    return Promise.all(graded);
  };
  const stimuli = await Pool.use(
    { ...options, cacheFolder: join(folder, CACHE_FOLDER) },
    2 * scored.size,
    async (pool) => (await twoAtATime(manifest.trials, (trial) => gradeTrial(pool, trial))).flat(),
  );
  return {
    stimuli,
    listenersRanking: meansBySystem(stimuli, 'meanScore').map(([id]) => id),
    agreement: METRICS.map((metric) => agreementWith(stimuli, metric)),
  };
}
