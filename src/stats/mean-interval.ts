import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { mean, sampleStandardDeviation } from 'simple-statistics';

export interface MeanInterval {
  mean: number;
  /** Null for a single value. */
  ciLow: number | null;
  ciHigh: number | null;
}

/** The mean of independent values, with its 95% t interval. */
export function meanInterval(values: number[]): MeanInterval {
  const centre = mean(values);
  if (values.length < 2) return { mean: centre, ciLow: null, ciHigh: null };
  const halfWidth = (tQuantile(0.975, values.length - 1) * sampleStandardDeviation(values)) / Math.sqrt(values.length);
  return { mean: centre, ciLow: centre - halfWidth, ciHigh: centre + halfWidth };
}

/** Cohen's d for paired differences, and the two-sided t test's p. Both are null if the differences do not vary. */
export function pairedT(differences: number[]): { cohenDz: number | null; pPairedT: number | null } {
  if (differences.every((value) => value === differences[0])) return { cohenDz: null, pPairedT: null };
  const cohenDz = mean(differences) / sampleStandardDeviation(differences);
  return { cohenDz, pPairedT: 2 * tCdf(-Math.abs(cohenDz) * Math.sqrt(differences.length), differences.length - 1) };
}
