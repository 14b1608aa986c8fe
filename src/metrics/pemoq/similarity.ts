// PEMO-Q's two correlation measures between internal representations.
import { type Band, FRAME_RATE } from './modulation.ts';

const FLAT_VARIANCE = 1e-18;
/** Frames to each side that count towards a frame's activity. */
const ACTIVITY_REACH = 25;
const QUANTILE = 0.05;

interface Match {
  correlation: number;
  /** The mean squares of the test representation, after assimilation and before. */
  weight: number;
  activity: number;
}

/** Over all rows and the columns from `from` up to `to`. */
function matchOf(reference: Band, test: Band, from: number, to: number): Match {
  const count = reference.rows.length * (to - from);
  const visit = (take: (x: number, y: number, raw: number) => void): void => {
    for (const [row, xs] of reference.rows.entries()) {
      for (let i = from, ts = test.rows[row]; i < to; i++) {
        // What is missing disturbs less than what is added.
        take(xs[i], Math.abs(ts[i]) < Math.abs(xs[i]) ? (xs[i] + ts[i]) / 2 : ts[i], ts[i]);
      }
    }
  };
  const mean = { x: 0, y: 0, xx: 0, yy: 0, xy: 0, raw: 0 };
  visit((x, y, raw) => {
    mean.x += x / count;
    mean.y += y / count;
    mean.raw += (raw * raw) / count;
  });
  visit((x, y) => {
    mean.xx += ((x - mean.x) * (x - mean.x)) / count;
    mean.yy += ((y - mean.y) * (y - mean.y)) / count;
    mean.xy += ((x - mean.x) * (y - mean.y)) / count;
  });
  const flat = Number(mean.xx < FLAT_VARIANCE) + Number(mean.yy < FLAT_VARIANCE);
  const correlation = flat > 0 ? flat - 1 : mean.xy / Math.sqrt(mean.xx * mean.yy);
  return { correlation, weight: mean.yy + mean.y ** 2, activity: mean.raw };
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

function combined(matches: Match[]): number {
  const weights = matches.some(({ weight }) => weight > 0) ? matches.map(({ weight }) => weight) : matches.map(() => 1);
  return total(matches.map(({ correlation }, m) => weights[m] * correlation)) / total(weights);
}

/** `psm` is the overall correlation, and `psmt` the activity-weighted 5% quantile of that in 10 ms frames. */
export function similarityOf(reference: Band[], test: Band[]): { psm: number; psmt: number } {
  const widths = reference.map(({ rate }) => rate / FRAME_RATE);
  const frameCount = Math.min(...reference.map(({ rows }, m) => Math.floor(rows[0].length / widths[m])));
  const frames = Array.from({ length: frameCount }, (_, n) =>
    reference.map((band, m) => matchOf(band, test[m], n * widths[m], (n + 1) * widths[m])),
  );
  const activities = frames.map((matches) => Math.sqrt(total(matches.map(({ activity }) => activity))));
  const rising = frames
    .map((matches, n) => ({
      similarity: combined(matches),
      weight: total(activities.slice(Math.max(0, n - ACTIVITY_REACH), n + ACTIVITY_REACH + 1)),
    }))
    .sort((a, b) => a.similarity - b.similarity);
  let left = QUANTILE * total(rising.map(({ weight }) => weight));
  let at = 0;
  while (left > rising[at].weight) left -= rising[at++].weight;
  return {
    psm: combined(reference.map((band, m) => matchOf(band, test[m], 0, band.rows[0].length))),
    psmt: rising[at].similarity,
  };
}
