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
