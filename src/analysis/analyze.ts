import { basename } from 'node:path';
import { type ScreeningRule, screeningSchema } from '../config/screening.ts';
import { abridge } from '../io/errors.ts';
import type { Adjustment } from '../stats/adjust.ts';
import type { QuartileRule } from '../stats/box.ts';
import { groupBy } from '../stats/group.ts';
import { seededRandom } from '../stats/random.ts';
import { agreementOf, panelCorrelations } from './agreement.ts';
import { type Design, type DesignOptions, designOf, pickDisclosure, type TrialFacts } from './design.ts';
import type { Inputs } from './inputs.ts';
import { omnibusOf } from './omnibus.ts';
import { comparePairs, SIGNIFICANCE_LEVEL, withPermutationTests } from './pairs.ts';
import { panelOf } from './panel.ts';
import { answersByRater, namingFor, parseExclusions } from './raters.ts';
import { type Analysis, type RaterResult, SIMULATED_WARNING, type Statistics } from './result.ts';
import { describeScreening, type ScreeningOptions, screenRaters } from './screening.ts';
import { compareOutcomes } from './sensitivity.ts';
import { summarize, withMedianIntervals } from './summaries.ts';
import { type Rating, type TidyOptions, tidyRatings } from './tidy.ts';

/** Very large tests take fewer random draws, to stay quick. */
const DRAWS = { usual: 10_000, large: 1000, largeFromScores: 100_000, largeFromConditions: 25 };

export interface AnalysisOptions extends TidyOptions, DesignOptions {
  screening?: ScreeningRule;
  minScore?: number;
  minShare?: string;
  includeUnfinished?: boolean;
  /** Each as ID=REASON. */
  exclude?: string[];
  quartiles?: QuartileRule;
  adjust?: Adjustment;
  seed?: number;
  anonymize?: boolean;
  withAnswers?: boolean;
}

type Method = Pick<Analysis['settings'], 'quartiles' | 'adjust' | 'draws' | 'seed'>;

/** Options win over the test's own settings. A share set for one rule does not carry over to another. */
function screeningFor({ bundle }: Inputs, options: AnalysisOptions, raterIds: string[]): ScreeningOptions {
  const own = bundle?.manifest.settings.screening ?? screeningSchema.parse({});
  const rule = options.screening ?? own.rule;
  return {
    rule,
    minScore: options.minScore ?? own.minScore,
    minShare: options.minShare ?? (rule === own.rule ? own.minShare : undefined),
    includeUnfinished: options.includeUnfinished ?? false,
    excluded: parseExclusions(options.exclude ?? [], raterIds),
  };
}

function statisticsOf(ratings: Rating[], design: Design, { quartiles, adjust, draws, seed }: Method): Statistics {
  const panel = panelOf(ratings, design);
  const summaries = summarize(ratings, design, quartiles);
  return {
    conditions: withMedianIntervals(summaries, ratings, draws, seededRandom(seed, 'bootstrap')),
    pairs: withPermutationTests(comparePairs(panel, adjust), panel, draws, seededRandom(seed, 'permutation')),
    omnibus: omnibusOf(panel),
    agreement: agreementOf(panel),
  };
}

/** The ratings by a property of their trials, without those trials that lack it. */
function splitBy<Key>(
  ratings: Rating[],
  design: Design,
  keyOf: (trial: TrialFacts) => Key | undefined,
): [Key, Rating[]][] {
  const keys = new Map(design.trials.map((trial) => [trial.id, keyOf(trial)]));
  const groups = groupBy(ratings, ({ trial }) => keys.get(trial));
  return [...new Set(keys.values())].flatMap((key) => {
    const group = groups.get(key);
    return key === undefined || !group ? [] : [[key, group]];
  });
}

function resultWarnings(
  raters: RaterResult[],
  ratings: Rating[],
  design: Design,
  { conditions }: Statistics,
): string[] {
  const kept = raters.filter((rater) => rater.kept);
  const flagged = kept.filter(({ flags }) => flags.length > 0).map(({ id, flags }) => `${id} (${flags.join('; ')})`);
  const rated = new Set(ratings.map(({ condition }) => condition));
  const unrated = design.conditions.filter(({ id }) => !rated.has(id)).map(({ id }) => id);
  return [
    pickDisclosure(design) || (false as const),
    flagged.length > 0 && `Kept, but worth a look: ${abridge(flagged)}.`,
    kept.length === 0 &&
      'No rater passed screening, so there are no statistics. See the reasons, or use --screening none.',
    kept.length === 1 && 'Only one rater was kept, so there are no intervals and no tests.',
    unrated.length > 0 && `The test has ${abridge(unrated)}, which nobody rated. Check what listeners saw.`,
    new Set(conditions.map(({ n }) => n)).size > 1 &&
      'The conditions have unequal numbers of scores, so their boxes may rest on different trials. Paired tests use only the trials that hold both.',
  ].filter((warning) => warning !== false);
}

export function analyze(inputs: Inputs, options: AnalysisOptions = {}): Analysis {
  const { quartiles = 'hinges', adjust = 'holm', seed = 1, ignoreTrials = [] } = options;
  const manifest = inputs.bundle?.manifest;
  const warnings = [...inputs.warnings];
  const { ratings, raterIds, testId, simulated, counts } = tidyRatings(inputs.rows, options, manifest, warnings);
  const design = designOf(ratings, options, manifest, warnings);
  const screening = screeningFor(inputs, options, raterIds);
  const verdicts = screenRaters(raterIds, ratings, design, screening);
  const keptIds = new Set(verdicts.filter((rater) => rater.kept).map(({ id }) => id));
  const kept = ratings.filter(({ rater }) => keptIds.has(rater));

  const isLarge = kept.length >= DRAWS.largeFromScores || design.conditions.length >= DRAWS.largeFromConditions;
  const method = { quartiles, adjust, seed, draws: isLarge ? DRAWS.large : DRAWS.usual };
  const overall = statisticsOf(kept, design, method);
  const everyone = panelOf(ratings, design);
  const correlations = panelCorrelations(everyone, keptIds);
  const answers = options.withAnswers ? answersByRater(ratings) : undefined;
  const sources = [...inputs.tables.map(({ source }) => source), ...inputs.files];
  const name = namingFor(raterIds, sources, { anonymize: options.anonymize, simulated });
  const raters = verdicts.map((verdict) => ({
    ...verdict,
    id: name.rater(verdict.id),
    panelCorrelation: correlations.get(verdict.id) ?? null,
    answers: answers && (answers.get(verdict.id) ?? []),
  }));
  const excluded = screening.excluded.map(({ rater, reason }) => ({ rater: name.rater(rater), reason }));

  return {
    testId: manifest?.id ?? testId,
    title:
      manifest?.title ??
      (testId || (options.anonymize || inputs.files.length > 1 ? 'Listening test' : basename(inputs.files[0]))),
    simulated,
    inputs: inputs.tables.map(({ source, understood }) => ({ source: name.text(source), understood })),
    rows: counts,
    settings: {
      screening: { ...screening, excluded, description: describeScreening(screening, design) },
      reference: design.reference ?? null,
      ignoreTrials,
      significanceLevel: SIGNIFICANCE_LEVEL,
      ...method,
    },
    design: { trials: design.trials, conditions: design.conditions, midAnchor: design.midAnchor },
    raters,
    ...overall,
    byGap: splitBy(kept, design, ({ gapMs }) => gapMs)
      .sort(([a], [b]) => a - b)
      .map(([gapMs, own]) => ({ gapMs, ...statisticsOf(own, design, method) })),
    byExcerpt: splitBy(kept, design, ({ excerpt }) => excerpt).map(([excerpt, own]) => ({
      excerpt,
      conditions: summarize(own, design, quartiles),
    })),
    withoutScreening:
      kept.length === ratings.length
        ? null
        : compareOutcomes(overall, {
            conditions: summarize(ratings, design, quartiles),
            pairs: comparePairs(everyone, adjust),
          }),
    warnings: [
      ...(simulated ? [SIMULATED_WARNING] : []),
      ...warnings.map(name.text),
      ...resultWarnings(raters, ratings, design, overall),
    ],
    ratings: options.anonymize ? ratings.map((rating) => ({ ...rating, rater: name.rater(rating.rater) })) : ratings,
  };
}
