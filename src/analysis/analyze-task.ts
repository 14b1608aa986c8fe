// The results of one task, over all its trials and for each value of each factor.

import { mean } from 'simple-statistics';
import type { RatingTable } from '../ratings/row.ts';
import type { Adjustment } from '../stats/adjust.ts';
import type { QuartileRule } from '../stats/box.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { conformanceOf } from '../study/conformance.ts';
import type { FactorValue } from '../study/factors.ts';
import { factorValueIn, GAP_FACTOR, gapLengthIn, levelsOf, NUMBER_FACTOR } from '../study/factors.ts';
import type { Factors } from '../study/model.ts';
import { idsWithRole } from '../study/model.ts';
import { panelCorrelations } from './agreement.ts';
import type { Design, TrialFacts } from './design.ts';
import { packed } from './packed.ts';
import { SIGNIFICANCE_LEVEL } from './pairs.ts';
import type { Panel } from './panel.ts';
import { narrowed, pagesWhere, panelOf } from './panel.ts';
import type { Property } from './properties.ts';
import { rankSystems } from './ranking.ts';
import type { Naming } from './raters.ts';
import { answersByRater } from './raters.ts';
import type { Rating } from './repeats.ts';
import type { RaterResult, TaskResult } from './result.ts';
import { lowReferenceWarnings } from './scales.ts';
import type { ScreenedTask } from './screen-tasks.ts';
import { describeScreening } from './screening.ts';
import { compareOutcomes } from './sensitivity.ts';
import type { Method } from './statistics.ts';
import { outcomeOf, statisticsOf } from './statistics.ts';
import { summarize } from './summaries.ts';
import { taskWarnings } from './task-warnings.ts';

/** Very large tests take fewer random draws, to stay quick. */
const DRAWS = { usual: 10_000, large: 1000, largeFromScores: 100_000, largeFromConditions: 25 };

export interface StatisticsOptions {
  ignoreTrials?: string[];
  quartiles?: QuartileRule;
  adjust?: Adjustment;
  seed?: number;
  /** Tests whether two systems differ by less than this many points. */
  equivalence?: number;
  withAnswers?: boolean;
  anonymize?: boolean;
}

export interface TaskContext {
  name: Naming;
  /** What --by names. */
  splits: Property[];
  raterNotes: NonNullable<RatingTable['raterNotes']>;
}

/** The pages of some trials. */
function within(panel: Panel, trials: TrialFacts[]): Panel {
  const ids = new Set(trials.map(({ id }) => id));
  const isWanted = panel.trials.map((id) => ids.has(id));
  return pagesWhere(panel, (page) => isWanted[panel.trialOf[page]]);
}

function byFactorOf(
  kept: Rating[],
  panel: Panel,
  design: Design,
  splits: Property[],
  method: Method,
): TaskResult['byFactor'] {
  const factors = levelsOf(design.trials);
  const scope = (factor: string, value: FactorValue, own: Panel): TaskResult['byFactor'] =>
    own.raters.length > 0 ? [{ factor, value, ...statisticsOf(own, design, method) }] : [];
  return [
    ...[...factors].flatMap(([factor, values]) =>
      values.flatMap((value) =>
        scope(
          factor,
          value,
          within(
            panel,
            design.trials.filter((trial) => factorValueIn(trial.factors, factor) === value),
          ),
        ),
      ),
    ),
    ...splits
      .filter(({ name }) => !factors.has(name))
      .flatMap(({ name, valueIn }) => {
        const groups = [...groupBy(kept, valueIn)].filter(([value]) => value !== '');
        const isNumeric = groups.every(([value]) => String(Number(value)) === value);
        if (isNumeric) groups.sort(([a], [b]) => Number(a) - Number(b));
        return groups.flatMap(([value, own]) => scope(name, isNumeric ? Number(value) : value, panelOf(own)));
      }),
  ];
}

function replicateDifferences(ratings: Rating[]): Map<string, number> {
  const distances = ({ replicates = [] }: Rating): number[] =>
    replicates.flatMap((a, i) => replicates.slice(i + 1).map((b) => Math.abs(a - b)));
  const byRater = groupBy(
    ratings.filter(({ replicates }) => replicates),
    ({ rater }) => rater,
  );
  return new Map([...byRater].map(([rater, own]) => [rater, mean(own.flatMap(distances))]));
}

function raterResults(
  { ratings, verdicts, design }: ScreenedTask,
  everyone: Panel,
  keptIds: ReadonlySet<string>,
  { name, raterNotes }: TaskContext,
  withAnswers?: boolean,
): RaterResult[] {
  const correlations = panelCorrelations(narrowed(everyone, idsWithRole(design.conditions, 'system')), keptIds);
  const answers = withAnswers ? answersByRater(ratings) : undefined;
  const differences = replicateDifferences(ratings);
  const notes = groupBy(raterNotes, ({ rater }) => rater.toLowerCase());
  return verdicts.map((verdict) => {
    const [flags, others] = [true, false].map((isFlag) =>
      distinct(notes.get(verdict.id.toLowerCase())?.filter((note) => note.isFlag === isFlag) ?? [], ({ text }) => text),
    );
    return {
      ...verdict,
      id: name.rater(verdict.id),
      flags: [...flags, ...verdict.flags],
      notes: others.length > 0 ? others : undefined,
      panelCorrelation: correlations.get(verdict.id) ?? null,
      replicateDifference: differences.get(verdict.id),
      answers: answers && (answers.get(verdict.id) ?? []),
    };
  });
}

/** report.json has always called the number in ids such as violin_20 a gap length, and programs may read it there. */
const gapFieldOf = (factors: Factors): number | undefined =>
  gapLengthIn({ [GAP_FACTOR]: factors[GAP_FACTOR] ?? factors[NUMBER_FACTOR] });

export function analyzeTask(task: ScreenedTask, options: StatisticsOptions, context: TaskContext): TaskResult {
  const { id, ratings, design, screening, verdicts } = task;
  const { quartiles = 'hinges', adjust = 'holm', seed = 1, ignoreTrials = [], equivalence } = options;
  const { name, splits } = context;
  const keptIds = new Set(verdicts.filter((rater) => rater.kept).map((rater) => rater.id));
  const kept = keptIds.size === verdicts.length ? ratings : ratings.filter(({ rater }) => keptIds.has(rater));
  const isLarge = kept.length >= DRAWS.largeFromScores || design.conditions.length >= DRAWS.largeFromConditions;
  const method = { quartiles, adjust, seed, draws: isLarge ? DRAWS.large : DRAWS.usual, equivalence };

  const everyone = panelOf(ratings);
  const panel = pagesWhere(everyone, (page) => keptIds.has(everyone.raters[everyone.raterOf[page]]));
  const overall = statisticsOf(panel, design, method);
  const byFactor = byFactorOf(kept, panel, design, splits, method);
  const pagesByTrial = groupBy(panel.trialOf, (trial) => panel.trials[trial]);
  const excluded = screening.excluded.map(({ rater, reason }) => ({ rater: name.rater(rater), reason }));
  const { reference, trialsDue: _, trialsDueOf: __, trials, ...described } = design;
  const result = {
    id,
    settings: {
      screening: { ...screening, excluded, description: describeScreening(screening, design) },
      reference: reference ?? null,
      ignoreTrials,
      significanceLevel: SIGNIFICANCE_LEVEL,
      ...method,
    },
    design: {
      ...described,
      trials: trials.map((trial) => ({
        ...trial,
        gapMs: gapFieldOf(trial.factors),
        raters: pagesByTrial.get(trial.id)?.length ?? 0,
      })),
    },
    conformance: conformanceOf(task.facts, screening),
    raters: raterResults(task, everyone, keptIds, context, options.withAnswers),
    ...overall,
    byFactor,
    byGap: byFactor.flatMap(({ factor, value, ...statistics }) => {
      const gapMs = gapFieldOf({ [factor]: value });
      return gapMs === undefined ? [] : [{ gapMs, ...statistics }];
    }),
    byExcerpt: [...groupBy(trials, ({ excerpt }) => excerpt)].flatMap(([excerpt, own]) => {
      const part = within(panel, own);
      return part.raters.length > 0
        ? [{ excerpt, conditions: rankSystems(summarize(part, design, quartiles), part).conditions }]
        : [];
    }),
    withoutScreening:
      kept.length === ratings.length ? null : compareOutcomes(overall, outcomeOf(everyone, design, method)),
    ratings: packed(ratings, (rater) => name.rater(rater)),
  };
  const warnings = [
    ...task.warnings.map(name.text),
    ...lowReferenceWarnings(everyone, reference, design.isReversed),
    ...taskWarnings(result, everyone),
  ];
  return { ...result, warnings };
}
