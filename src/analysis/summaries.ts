// Boxes use every score. Means and tests take the rater as the unit, since one person's scores are not independent.
import { mean } from 'simple-statistics';
import type { Role } from '../bundle/manifest.ts';
import { type Adjustment, adjustPValues } from '../stats/adjust.ts';
import { type Box, boxOf, type QuartileRule } from '../stats/box.ts';
import { groupBy } from '../stats/group.ts';
import { type MeanInterval, meanInterval } from '../stats/mean-interval.ts';
import { signedRankP } from '../stats/wilcoxon.ts';
import type { Design } from './design.ts';
import type { Rating } from './tidy.ts';

/** Differences are rounded to 1e-9, so that rounding error neither makes nor breaks a tie. */
const TIE_SCALE = 1e9;

export interface ConditionSummary extends Box, MeanInterval {
  id: string;
  role: Role;
}

export interface Pair {
  a: string;
  b: string;
  raters: number;
  /** a minus b. */
  meanDifference: number;
  p: number;
  pAdjusted: number;
}

/** Best first: by median, then by mean. */
export function summarize(ratings: readonly Rating[], design: Design, quartiles: QuartileRule): ConditionSummary[] {
  const byCondition = groupBy(ratings, ({ condition }) => condition);
  const scoresOf = (group: Rating[]): number[] => group.map(({ score }) => score);
  return design.conditions
    .flatMap(({ id, role }) => {
      const own = byCondition.get(id);
      if (!own) return [];
      const raterMeans = [...groupBy(own, ({ rater }) => rater).values()].map((group) => mean(scoresOf(group)));
      return [{ id, role, ...boxOf(scoresOf(own), quartiles), ...meanInterval(raterMeans) }];
    })
    .sort((a, b) => b.median - a.median || b.mean - a.mean);
}

/** Every two systems that at least two raters heard in the same trial. The reference and anchors take no part. */
export function comparePairs(ratings: readonly Rating[], design: Design, adjust: Adjustment): Pair[] {
  const pagesByRater = [...groupBy(ratings, ({ rater }) => rater).values()].map((own) =>
    [...groupBy(own, ({ trial }) => trial).values()].map(
      (page) => new Map(page.map(({ condition, score }) => [condition, score])),
    ),
  );
  const systems = design.conditions
    .filter(({ role }) => role === 'system')
    .map(({ id }) => id)
    .sort();
  const pairs = systems.flatMap((a, i) =>
    systems.slice(i + 1).flatMap((b) => {
      const differences = pagesByRater.flatMap((pages) => {
        const both = pages
          .map((page) => (page.get(a) ?? Number.NaN) - (page.get(b) ?? Number.NaN))
          .filter(Number.isFinite);
        if (both.length === 0) return [];
        // Rounding the magnitude treats a difference and its negative alike.
        const difference = mean(both);
        return [(Math.sign(difference) * Math.round(Math.abs(difference) * TIE_SCALE)) / TIE_SCALE];
      });
      if (differences.length < 2) return [];
      return [{ a, b, raters: differences.length, meanDifference: mean(differences), p: signedRankP(differences) }];
    }),
  );
  const adjusted = adjustPValues(
    pairs.map(({ p }) => p),
    adjust,
  );
  return pairs.map((pair, i) => ({ ...pair, pAdjusted: adjusted[i] }));
}
