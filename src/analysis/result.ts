// A finished analysis. Without `ratings`, it is the content of report.json.
import type { Adjustment } from '../stats/adjust.ts';
import type { QuartileRule } from '../stats/box.ts';
import type { Agreement } from './agreement.ts';
import type { Design } from './design.ts';
import type { MetricResults } from './metrics.ts';
import type { Omnibus } from './omnibus.ts';
import type { Pair } from './pairs.ts';
import type { RaterVerdict, ScreeningOptions } from './screening.ts';
import type { WithoutScreening } from './sensitivity.ts';
import type { ConditionSummary, MedianInterval } from './summaries.ts';
import type { RowCounts } from './tidy.ts';

export const SIMULATED_WARNING =
  'These ratings are simulated. Nobody listened, and they say nothing about the methods.';

/** Over the kept raters, in all trials or in those of one gap length. */
export interface Statistics {
  conditions: (ConditionSummary & MedianInterval)[];
  pairs: (Pair & { pPermutation: number })[];
  omnibus: Omnibus;
  agreement: Agreement | null;
}

export interface RaterResult extends RaterVerdict {
  panelCorrelation: number | null;
  /** Only when asked for. */
  answers?: { question: string; answer: string }[];
}

export interface Analysis extends Statistics {
  testId: string;
  title: string;
  simulated: boolean;
  /** Each table that was read, and how its columns were understood. */
  inputs: { source: string; understood: string }[];
  rows: RowCounts;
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
  };
  design: Pick<Design, 'trials' | 'conditions' | 'midAnchor'>;
  raters: RaterResult[];
  byGap: ({ gapMs: number } & Statistics)[];
  byExcerpt: { excerpt: string; conditions: ConditionSummary[] }[];
  /** Null if nobody was left out. */
  withoutScreening: WithoutScreening | null;
  /** Only when asked for. */
  metrics?: MetricResults;
  warnings: string[];
  /** One for each rater, trial and condition, those of excluded raters too. */
  ratings: { rater: string; trial: string; condition: string; score: number }[];
}
