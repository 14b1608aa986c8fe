// A finished analysis. Without `ratings`, it is the content of report.json.

import type { Adjustment } from '../stats/adjust.ts';
import type { QuartileRule } from '../stats/box.ts';
import type { Conformance } from '../study/conformance.ts';
import type { FactorValue } from '../study/factors.ts';
import type { PairAcross } from './across-excerpts.ts';
import type { Agreement } from './agreement.ts';
import type { Design, TrialFacts } from './design.ts';
import type { MetricResults } from './metric-agreement.ts';
import type { Omnibus } from './omnibus.ts';
import type { Score } from './packed.ts';
import type { againstRanks, Pair } from './pairs.ts';
import type { ConditionSummary, Ranking } from './ranking.ts';
import type { RaterVerdict, ScreeningOptions } from './screening.ts';
import type { WithoutScreening } from './sensitivity.ts';
import type { MedianInterval } from './summaries.ts';
import type { RowCounts } from './tidy.ts';

export const SIMULATED_WARNING =
  'These ratings are simulated. Nobody listened, and they say nothing about the methods.';

export type ComparedPair = Pair & PairAcross & { pPermutation: number };

/** Over the kept raters, in all trials or in those with one value of a factor. */
export interface Statistics {
  conditions: (ConditionSummary & MedianInterval)[];
  ranking: Ranking & { contradicted: ReturnType<typeof againstRanks> };
  pairs: ComparedPair[];
  omnibus: Omnibus;
  agreement: Agreement | null;
}

export interface RaterResult extends RaterVerdict {
  panelCorrelation: number | null;
  /** The mean distance between two of their scores for one signal, where they gave several. */
  replicateDifference?: number;
  /** What else is known of them, such as a headphone check. */
  notes?: string[];
  /** Only when asked for. */
  answers?: { question: string; answer: string }[];
}

/** One question's results. Scores of different tasks are never pooled. */
export interface TaskResult extends Statistics {
  id: string;
  settings: {
    screening: ScreeningOptions & { description: string };
    reference: string | null;
    ignoreTrials: string[];
    quartiles: QuartileRule;
    adjust: Adjustment;
    significanceLevel: number;
    /** For the bootstrap and the permutation tests. */
    draws: number;
    seed: number;
    /** The margin, where one was given. */
    equivalence?: number;
  };
  design: Omit<Design, 'reference' | 'trialsDue' | 'trialsDueOf' | 'trials'> & {
    trials: (TrialFacts & { gapMs?: number; raters: number })[];
  };
  conformance: Conformance;
  raters: RaterResult[];
  byFactor: ({ factor: string; value: FactorValue } & Statistics)[];
  /** The entries of `byFactor` for gap length, or for the number that trial ids end in. */
  byGap: ({ gapMs: number } & Statistics)[];
  byExcerpt: { excerpt: string; conditions: ConditionSummary[] }[];
  /** Null if nobody was left out. */
  withoutScreening: WithoutScreening | null;
  /** Only when asked for. */
  metrics?: MetricResults;
  warnings: string[];
  /** One for each rater, trial and condition, those of excluded raters too. */
  ratings: Iterable<Score>;
}

/** With several tasks, the results at this level are those of the first. */
export interface Analysis extends Omit<TaskResult, 'id'> {
  testId: string;
  title: string;
  simulated: boolean;
  /** Each table that was read, and how its columns were understood. */
  inputs: { source: string; understood: string }[];
  /** Of all tasks. */
  rows: RowCounts;
  /** The rows that were picked, as COLUMN=VALUE. */
  where: string[];
  /** It repeats this analysis. */
  command: string;
  /** Both only where there are several tasks. */
  task?: string;
  tasks?: TaskResult[];
}

export type ReportData = Omit<Analysis, 'ratings' | 'tasks'> & { tasks?: Omit<TaskResult, 'ratings'>[] };

export function withoutRatings({ ratings: _, tasks, ...analysis }: Analysis): ReportData {
  return { ...analysis, ...(tasks && { tasks: tasks.map(({ ratings: _own, ...task }) => task) }) };
}

/** Each task as an analysis of its own. */
export function eachTask(analysis: Analysis): Analysis[] {
  const { testId, title, simulated, inputs, rows, where, command, tasks } = analysis;
  return (
    tasks?.map(({ id, ...task }) => ({
      testId,
      title,
      simulated,
      inputs,
      rows,
      where,
      command,
      task: id,
      ...task,
    })) ?? [analysis]
  );
}
