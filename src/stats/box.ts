import { medianSorted, sampleKurtosis, sampleSkewness } from 'simple-statistics';

export const QUARTILE_RULES = ['hinges', 'matlab'] as const;
export type QuartileRule = (typeof QUARTILE_RULES)[number];

/** The coefficient of a uniform distribution. */
const UNIFORM_BIMODALITY = 5 / 9;

export interface Box {
  n: number;
  whiskerLow: number;
  q1: number;
  median: number;
  q3: number;
  whiskerHigh: number;
  notchLow: number;
  notchHigh: number;
  /** Sarle's coefficient; null below four values, or if all are equal. */
  bimodality: number | null;
  multimodal: boolean;
  /** Every value beyond the whiskers, in rising order. */
  outliers: number[];
}

/** Tukey's hinges, as in R's fivenum and ITU-R BS.1534: the medians of two halves that share an odd middle value. */
function hinges(sorted: number[]): number[] {
  const half = Math.ceil(sorted.length / 2);
  return [medianSorted(sorted.slice(0, half)), medianSorted(sorted.slice(-half))];
}

/** Hyndman and Fan's type 5, which MATLAB's boxplot uses. */
function type5(sorted: number[]): number[] {
  return [0.25, 0.75].map((share) => {
    const place = Math.max(0, Math.min(sorted.length - 1, share * sorted.length - 0.5));
    const below = sorted[Math.floor(place)];
    return below + (place % 1) * (sorted[Math.ceil(place)] - below);
  });
}

function bimodalityOf(sorted: number[]): number | null {
  const n = sorted.length;
  if (n < 4 || sorted[0] === sorted[n - 1]) return null;
  return (sampleSkewness(sorted) ** 2 + 1) / (sampleKurtosis(sorted) + (3 * (n - 1) ** 2) / ((n - 2) * (n - 3)));
}

/** Whiskers end at the last value within 1.5 interquartile ranges of the box. There must be at least one value. */
export function boxOf(values: readonly number[], rule: QuartileRule): Box {
  const sorted = values.toSorted((a, b) => a - b);
  const [q1, q3] = rule === 'hinges' ? hinges(sorted) : type5(sorted);
  const reach = 1.5 * (q3 - q1);
  const isInside = (value: number): boolean => value >= q1 - reach && value <= q3 + reach;
  const inside = sorted.filter(isInside);
  const median = medianSorted(sorted);
  const notch = (1.57 * (q3 - q1)) / Math.sqrt(sorted.length);
  const bimodality = bimodalityOf(sorted);
  return {
    n: sorted.length,
    whiskerLow: inside[0],
    q1,
    median,
    q3,
    whiskerHigh: inside[inside.length - 1],
    notchLow: median - notch,
    notchHigh: median + notch,
    bimodality,
    multimodal: bimodality !== null && bimodality > UNIFORM_BIMODALITY,
    outliers: sorted.filter((value) => !isInside(value)),
  };
}
