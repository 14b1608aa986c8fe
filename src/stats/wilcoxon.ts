// The two-sided Wilcoxon signed-rank test, with the conventions of R 4.2's wilcox.test.
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { groupBy } from './group.ts';

const EXACT_BELOW = 50;

/** The chance that a random subset of 1…n sums to at most `statistic`. */
function exactTail(statistic: number, n: number): number {
  const ways = new Float64Array(statistic + 1);
  ways[0] = 1;
  for (let rank = 1; rank <= n; rank++) {
    for (let sum = statistic; sum >= rank; sum--) ways[sum] += ways[sum - rank];
  }
  return ways.reduce((total, count) => total + count) / 2 ** n;
}

/** Exact without ties or zeros; otherwise zeros are dropped, and the normal form is corrected for ties and continuity. */
export function signedRankP(differences: readonly number[]): number {
  const nonZero = differences.filter((value) => value !== 0).sort((a, b) => Math.abs(a) - Math.abs(b));
  const n = nonZero.length;
  if (n === 0) return 1;
  let ranked = 0;
  let positiveRanks = 0;
  let tieTerm = 0;
  for (const tied of groupBy(nonZero, Math.abs).values()) {
    positiveRanks += (ranked + (tied.length + 1) / 2) * tied.filter((value) => value > 0).length;
    tieTerm += tied.length ** 3 - tied.length;
    ranked += tied.length;
  }
  const expected = (n * (n + 1)) / 4;
  const offset = Math.abs(positiveRanks - expected);
  if (n < EXACT_BELOW && tieTerm === 0 && n === differences.length)
    return Math.min(1, 2 * exactTail(expected - offset, n));
  const deviation = Math.sqrt((n * (n + 1) * (2 * n + 1)) / 24 - tieTerm / 48);
  return 2 * normalCdf(-Math.max(0, offset - 0.5) / deviation, 0, 1);
}
