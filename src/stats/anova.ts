// Repeated-measures analysis of variance, with Greenhouse and Geisser's and Huynh and Feldt's corrections as in R.
import betainc from '@stdlib/math-base-special-betainc';
import { mean, sum } from 'simple-statistics';

/** An error term below this is rounding: every rater showed exactly the same pattern. */
const NO_VARIANCE = 1e-15;

export interface Effect {
  f: number;
  df1: number;
  df2: number;
  epsilonGG: number;
  /** At most 1. */
  epsilonHF: number;
  /** With both degrees of freedom scaled by epsilonHF. */
  pHF: number;
  partialEtaSquared: number;
}

export const columnMeans = (rows: readonly number[][]): number[] =>
  rows[0].map((_, j) => mean(rows.map((row) => row[j])));
export const sumOfSquares = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value ** 2, 0);

export function centred(values: number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** What is left of a table without its row and column means. */
export function interactionOf(table: readonly number[][]): number[][] {
  const rows = table.map(centred);
  const means = columnMeans(rows);
  return rows.map((row) => row.map((value, j) => value - means[j]));
}

/** The trace of (RᵀR)², which equals that of (RRᵀ)², so the smaller product serves. */
function traceOfSquare(matrix: number[][]): number {
  const rows = matrix.length <= matrix[0].length ? matrix : matrix[0].map((_, j) => matrix.map((row) => row[j]));
  let total = 0;
  for (const [i, a] of rows.entries()) {
    for (let j = 0; j <= i; j++) {
      let product = 0;
      for (let at = 0, b = rows[j]; at < a.length; at++) product += a[at] * b[at];
      total += (i === j ? 1 : 2) * product ** 2;
    }
  }
  return total;
}

/** Tests whether the raters' rows, already projected onto an effect's `df1` dimensions, have a mean of zero. */
function effectOf(projected: number[][], df1: number): Effect | null {
  const n = projected.length;
  const means = columnMeans(projected);
  const residuals = projected.map((row) => row.map((value, j) => value - means[j]));
  const explained = n * sumOfSquares(means);
  const error = sum(residuals.map(sumOfSquares));
  if (error < NO_VARIANCE) return null;
  const df2 = df1 * (n - 1);
  const epsilonGG = error ** 2 / (df1 * traceOfSquare(residuals));
  // With two raters Huynh and Feldt's estimate is 0/0, and the more cautious one stands in.
  const epsilonHF =
    n === 2 ? epsilonGG : Math.min(1, (n * df1 * epsilonGG - 2) / (df1 * Math.max(0, n - 1 - df1 * epsilonGG)));
  return {
    f: explained / df1 / (error / df2),
    df1,
    df2,
    epsilonGG,
    epsilonHF,
    pHF: betainc(error / (explained + error), (epsilonHF * df2) / 2, (epsilonHF * df1) / 2),
    partialEtaSquared: explained / (explained + error),
  };
}

/** A row for each rater, and a column for each level. Null where no error variance is left. */
export function oneFactorAnova(rows: readonly number[][]): Effect | null {
  return effectOf(rows.map(centred), rows[0].length - 1);
}

export type TwoFactorAnova = Record<'condition' | 'trial' | 'interaction', Effect | null>;

/** `scores[rater][trial][condition]`, with none missing. */
export function twoFactorAnova(scores: readonly number[][][]): TwoFactorAnova {
  const [trials, conditions] = [scores[0].length, scores[0][0].length];
  return {
    condition: oneFactorAnova(scores.map(columnMeans)),
    trial: oneFactorAnova(scores.map((table) => table.map((row) => mean(row)))),
    interaction: effectOf(
      scores.map((table) => interactionOf(table).flat()),
      (trials - 1) * (conditions - 1),
    ),
  };
}
