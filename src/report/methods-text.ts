// A paragraph for a paper's methods section. Every clause comes from the analysis, so it is true to the settings used.
import { pickDisclosure } from '../analysis/design.ts';
import type { Analysis } from '../analysis/result.ts';
import { idsWithRole } from '../bundle/roles.ts';
import { plural } from '../io/errors.ts';
import { listOf } from './format.ts';

export const QUARTILE_NAMES = { hinges: "Tukey's hinges", matlab: "MATLAB's quartiles" };
export const ADJUSTMENT_NAMES = { holm: "Holm's method", hochberg: "Hochberg's method" };

function aboutDesign({ design, settings, simulated, raters, rows, omnibus, pairs }: Analysis): string[] {
  const { trials, conditions } = design;
  const [systems, anchors] = [idsWithRole(conditions, 'system'), idsWithRole(conditions, 'anchor')];
  const gapsMs = [...new Set(trials.flatMap(({ gapMs }) => gapMs ?? []))].sort((a, b) => a - b);
  const excerpts = plural(new Set(trials.map(({ excerpt }) => excerpt)).size, 'excerpt');
  const material = gapsMs.length > 0 ? ` (${excerpts}, with gaps of ${listOf(gapsMs.map(String))} ms)` : '';
  const signals = [
    `${plural(systems.length, 'system')} (${listOf(systems, 100)})`,
    settings.reference === null ? 'no hidden reference' : 'a hidden reference',
    anchors.length > 0
      ? `${plural(anchors.length, 'anchor')} (${listOf(anchors)})`
      : 'no condition marked as an anchor',
  ];
  const isStandard = settings.reference !== null && design.midAnchor !== undefined && anchors.length > 1;
  return [
    simulated ? 'These ratings are SIMULATED: nobody listened.' : '',
    `The ${isStandard ? 'test followed MUSHRA (ITU-R BS.1534-3)' : 'test was MUSHRA-like (after ITU-R BS.1534-3)'}, and had ${plural(trials.length, 'trial')}${material}.`,
    `${plural(raters.length, simulated ? 'made-up rater' : 'rater')} scored ${listOf(signals)} from 0 to 100.`,
    omnibus.twoFactorAnova === null && trials.length > 1 && systems.length > 1 && pairs.length > 0
      ? 'Not every rater scored every stimulus.'
      : '',
    pickDisclosure(design),
    rows.training > 0 ? 'Training trials were discarded.' : '',
    rows.ignored > 0
      ? `Trials matching ${listOf(settings.ignoreTrials.map((glob) => `"${glob}"`))} were left out.`
      : '',
    rows.blank > 0 ? `Blank scores (${rows.blank}) were treated as missing.` : '',
    rows.repeated > 0 ? 'Where a rater scored a stimulus more than once, the first score was used.' : '',
  ];
}

function aboutTests({ omnibus, pairs, agreement, settings, byGap }: Analysis): string[] {
  const factors = omnibus.twoFactorAnova ? 'condition × trial' : 'one-factor';
  const overall = [
    omnibus.friedman && "Friedman's test",
    omnibus.anova && `a ${factors} repeated-measures ANOVA with Huynh–Feldt correction`,
  ];
  const tests = overall.filter((name) => name !== null);
  return [
    `The rater is the unit of inference: means and their 95% t intervals come from per-rater means, and intervals for medians from ${settings.draws} bootstrap samples of raters.`,
    tests.length > 0 ? `Systems were compared by ${listOf(tests)}.` : '',
    pairs.length > 0
      ? `Pairs of systems were compared by two-sided Wilcoxon signed-rank tests on per-rater mean differences, adjusted by ${ADJUSTMENT_NAMES[settings.adjust]} over ${plural(pairs.length, 'comparison')}${byGap.length > 1 ? ' (and separately within each gap length)' : ''}, at the ${settings.significanceLevel} level.`
      : '',
    agreement ? `Agreement among raters was ICC(2,1) = ${agreement.single.toFixed(2)}.` : '',
  ];
}

export function methodsText(analysis: Analysis, version: string): string {
  const { raters, settings } = analysis;
  const keptCount = raters.filter(({ kept }) => kept).length;
  return [
    ...aboutDesign(analysis),
    settings.screening.description,
    `This kept ${keptCount} of ${raters.length}.`,
    keptCount > 0
      ? `Boxplots show the median and ${QUARTILE_NAMES[settings.quartiles]} of all kept scores, with whiskers at the last score within 1.5 interquartile ranges.`
      : '',
    ...(keptCount > 1 ? aboutTests(analysis) : []),
    `The analysis used mushrakit ${version}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
