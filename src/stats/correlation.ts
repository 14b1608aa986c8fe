import { sampleCorrelation } from 'simple-statistics';
import { ranksOf, roundForTies } from './ranks.ts';

const varies = (values: number[]): boolean => values.some((value) => roundForTies(value - values[0]) !== 0);

/** Null for fewer than three pairs, or if either side is constant. */
export function pearson(x: number[], y: number[]): number | null {
  return x.length >= 3 && varies(x) && varies(y) ? sampleCorrelation(x, y) : null;
}

export function spearman(x: number[], y: number[]): number | null {
  return pearson(ranksOf(x.map(roundForTies)).ranks, ranksOf(y.map(roundForTies)).ranks);
}
