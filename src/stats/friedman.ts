import gammainc from '@stdlib/math-base-special-gammainc';
import { sum } from 'simple-statistics';
import { ranksOf, roundForTies } from './ranks.ts';

export interface Friedman {
  chi2: number;
  df: number;
  p: number;
  /** Kendall's concordance, from 0 to 1. */
  kendallW: number;
}

/** Friedman's test with the correction for ties, on a row for each rater. Null if every row is constant. */
export function friedman(rows: readonly number[][]): Friedman | null {
  const [n, k] = [rows.length, rows[0].length];
  const ranked = rows.map((row) => ranksOf(row.map(roundForTies)));
  const spread = sum(rows[0].map((_, j) => (sum(ranked.map(({ ranks }) => ranks[j])) - (n * (k + 1)) / 2) ** 2));
  const scale = n * k * (k + 1) - sum(ranked.map(({ tieTerm }) => tieTerm)) / (k - 1);
  if (scale === 0) return null;
  const chi2 = (12 * spread) / scale;
  return { chi2, df: k - 1, p: gammainc(chi2 / 2, (k - 1) / 2, true, true), kendallW: chi2 / (n * (k - 1)) };
}
