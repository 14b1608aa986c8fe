import { basename } from 'node:path';
import { type ScreeningRule, screeningSchema } from '../config/screening.ts';
import { abridge } from '../io/errors.ts';
import type { Adjustment } from '../stats/adjust.ts';
import type { QuartileRule } from '../stats/box.ts';
import { groupBy } from '../stats/group.ts';
import { type DesignOptions, designOf, type TrialFacts } from './design.ts';
import type { Inputs } from './inputs.ts';
import { describeScreening, type RaterVerdict, type ScreeningOptions, screenRaters } from './screening.ts';
import { type ConditionSummary, comparePairs, type Pair, summarize } from './summaries.ts';
import { type RowCounts, type TidyOptions, tidyRatings } from './tidy.ts';

const SIGNIFICANCE_LEVEL = 0.05;
export const SIMULATED_WARNING =
  'These ratings are simulated. Nobody listened, and they say nothing about the methods.';

export interface AnalysisOptions extends TidyOptions, DesignOptions {
  screening?: ScreeningRule;
  minScore?: number;
  minShare?: string;
  includeUnfinished?: boolean;
  quartiles?: QuartileRule;
  adjust?: Adjustment;
}

/** The content of report.json. */
export interface Analysis {
  testId: string;
  title: string;
  simulated: boolean;
  files: string[];
  rows: RowCounts;
  settings: {
    screening: ScreeningOptions & { description: string };
    reference: string | null;
    ignoreTrials: string[];
    quartiles: QuartileRule;
    adjust: Adjustment;
    significanceLevel: number;
  };
  trials: string[];
  raters: RaterVerdict[];
  conditions: ConditionSummary[];
  byGap: { gapMs: number; conditions: ConditionSummary[] }[];
  byExcerpt: { excerpt: string; conditions: ConditionSummary[] }[];
  pairs: (Pair & { significant: boolean })[];
  warnings: string[];
}

/** Options win over the test's own settings. A share set for one rule does not carry over to another. */
function screeningFor({ bundle }: Inputs, options: AnalysisOptions): ScreeningOptions {
  const own = bundle?.manifest.settings.screening ?? screeningSchema.parse({});
  const rule = options.screening ?? own.rule;
  return {
    rule,
    minScore: options.minScore ?? own.minScore,
    minShare: options.minShare ?? (rule === own.rule ? own.minShare : undefined),
    includeUnfinished: options.includeUnfinished ?? false,
  };
}

function raterWarnings(raters: RaterVerdict[]): string[] {
  const kept = raters.filter((rater) => rater.kept);
  const flagged = kept.filter(({ flags }) => flags.length > 0).map(({ id, flags }) => `${id} ${flags.join(' and ')}`);
  const warnings = flagged.length > 0 ? [`Kept, but may not have listened: ${abridge(flagged)}.`] : [];
  if (kept.length === 0)
    warnings.push('No rater passed screening, so there are no statistics. See the reasons, or use --screening none.');
  if (kept.length === 1) warnings.push('Only one rater was kept, so there are no intervals and no tests.');
  return warnings;
}

export function analyze(inputs: Inputs, options: AnalysisOptions = {}): Analysis {
  const { quartiles = 'hinges', adjust = 'holm', ignoreTrials = [] } = options;
  const manifest = inputs.bundle?.manifest;
  const warnings = [...inputs.warnings];
  const { ratings, raterIds, testId, simulated, counts } = tidyRatings(inputs.rows, options, manifest, warnings);
  const design = designOf(ratings, options, manifest, warnings);
  const screening = screeningFor(inputs, options);
  const raters = screenRaters(raterIds, ratings, design, screening);
  warnings.push(...raterWarnings(raters));
  if (simulated) warnings.unshift(SIMULATED_WARNING);

  const keptIds = new Set(raters.filter((rater) => rater.kept).map(({ id }) => id));
  const kept = ratings.filter(({ rater }) => keptIds.has(rater));
  const conditions = summarize(kept, design, quartiles);
  const rated = new Set(ratings.map(({ condition }) => condition));
  const unrated = design.conditions.filter(({ id }) => !rated.has(id)).map(({ id }) => id);
  if (unrated.length > 0)
    warnings.push(`The test has ${abridge(unrated)}, which nobody rated. Check what listeners saw.`);
  if (new Set(conditions.map(({ n }) => n)).size > 1) {
    warnings.push(
      'The conditions have unequal numbers of scores, so their boxes may rest on different trials. Paired tests use only the trials that hold both.',
    );
  }
  const byTrial = groupBy(kept, ({ trial }) => trial);
  const splitBy = <Key>(keyOf: (trial: TrialFacts) => Key): [Key, ConditionSummary[]][] =>
    [
      ...groupBy(
        design.trials.filter(({ id }) => byTrial.has(id)),
        keyOf,
      ),
    ].map(([key, trials]) => [
      key,
      summarize(
        trials.flatMap(({ id }) => byTrial.get(id) ?? []),
        design,
        quartiles,
      ),
    ]);

  return {
    testId: manifest?.id ?? testId,
    title: manifest?.title ?? (testId || basename(inputs.files[0])),
    simulated,
    files: inputs.files.map((file) => basename(file)),
    rows: counts,
    settings: {
      screening: { ...screening, description: describeScreening(screening, design) },
      reference: design.reference ?? null,
      ignoreTrials,
      quartiles,
      adjust,
      significanceLevel: SIGNIFICANCE_LEVEL,
    },
    trials: design.trials.map(({ id }) => id),
    raters,
    conditions,
    byGap: splitBy(({ gapMs }) => gapMs)
      .flatMap(([gapMs, summaries]) => (gapMs === undefined ? [] : [{ gapMs, conditions: summaries }]))
      .sort((a, b) => a.gapMs - b.gapMs),
    byExcerpt: splitBy(({ excerpt }) => excerpt).map(([excerpt, summaries]) => ({ excerpt, conditions: summaries })),
    pairs: comparePairs(kept, design, adjust).map((pair) => ({
      ...pair,
      significant: pair.pAdjusted < SIGNIFICANCE_LEVEL,
    })),
    warnings,
  };
}
