// A sweep's curves and paired tests. Values that are not finite, as for an exact fill, take no part.
import { mean } from 'simple-statistics';
import { abridge, plural } from '../io/errors.ts';
import { METRICS, type Scores } from '../metrics/score.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { roundForTies } from '../stats/ranks.ts';
import { signedRank } from '../stats/wilcoxon.ts';
import { labelOf, type Pairing } from './pairings.ts';
import type { Sweep, SweepRow } from './sweep.ts';

type Metric = keyof Scores;

export interface Curve {
  name: string;
  points: { x: number; y: number }[];
}

export interface Comparison {
  a: string;
  b: string;
  metric: Metric;
  points: { gapMs: number; a: number; b: number }[];
  trials: number;
  /** a minus b. */
  meanDifference: number;
  p: number;
}

export interface Evaluation {
  title: string;
  variants: ({ id: string } & Scores)[];
  /** Against gap length: each method's variant with the best mean. */
  byMethod: { metric: Metric; curves: Curve[] }[];
  /** Against gap length: each order, with all other settings fixed. */
  byOrder: { label: string; metric: Metric; curves: Curve[] }[];
  comparisons: Comparison[];
  /** Seconds a trial against order. */
  runTimes: Curve[];
  warnings: string[];
}

function meanOf(rows: SweepRow[], key: Metric | 'seconds'): number {
  const values = rows.map((row) => row[key] ?? Number.NaN).filter(Number.isFinite);
  return values.length > 0 ? mean(values) : Number.NaN;
}

function curveOf(name: string, rows: SweepRow[], xOf: (row: SweepRow) => number, key: Metric | 'seconds'): Curve {
  const points = [...groupBy(rows, xOf)].map(([x, own]) => ({ x, y: meanOf(own, key) }));
  return { name, points: points.filter(({ y }) => Number.isFinite(y)).sort((a, b) => a.x - b.x) };
}

const gapOf = ({ gapMs }: SweepRow): number => gapMs;
const orderOf = ({ method }: SweepRow): number => Number(method.swept.order);

function bestCurve(family: SweepRow[], metric: Metric): Curve {
  const [[id, rows]] = [...groupBy(family, ({ method }) => method.id)].sort(
    ([, a], [, b]) => meanOf(b, metric) - meanOf(a, metric),
  );
  return curveOf(id, rows, gapOf, metric);
}

/** A trial counts once, however many settings it was run at, since those are not independent. */
function compare({ a, b, variants }: Pairing, byTrial: Map<string, SweepRow>[], metric: Metric): Comparison[] {
  const perTrial = byTrial
    .map((rows) =>
      variants.flatMap((ids) => {
        const [x, y] = ids.map((id) => rows.get(id));
        return x && y && Number.isFinite(x[metric] - y[metric]) ? [{ gapMs: x.gapMs, a: x[metric], b: y[metric] }] : [];
      }),
    )
    .filter((points) => points.length > 0);
  if (perTrial.length === 0) return [];
  const differences = perTrial.map((points) => roundForTies(mean(points.map((point) => point.a - point.b))));
  return [
    {
      a,
      b,
      metric,
      points: perTrial.flat(),
      trials: perTrial.length,
      meanDifference: mean(differences),
      p: signedRank(differences).p,
    },
  ];
}

function warningsOf({ rows, warnings }: Sweep): string[] {
  const picked = distinct(
    rows.filter((row) => row.chosenIteration),
    ({ method }) => method.id,
  );
  const odd = rows.filter((row) => METRICS.some((metric) => !Number.isFinite(row[metric])));
  const own = rows.flatMap((row) => row.warnings.map((warning) => `${row.trial}, ${row.method.id}: ${warning}.`));
  return [
    ...warnings,
    ...(picked.length > 0
      ? [
          `For ${abridge(picked)}, the iteration was chosen by comparing with the clean signal, which no real restorer has.`,
        ]
      : []),
    ...(odd.length > 0
      ? [`Values that are not finite are left out of the means and tests, in ${plural(odd.length, 'result')}.`]
      : []),
    ...own.slice(0, 20),
    ...(own.length > 20 ? [`${own.length - 20} more notices are in tables/results.csv.`] : []),
  ];
}

export function summarizeSweep(sweep: Sweep): Evaluation {
  const { rows, pairings, source } = sweep;
  const families = [...groupBy(rows, ({ method }) => method.family).values()];
  const overOrders = groupBy(
    rows.filter(({ method }) => 'order' in method.swept),
    ({
      method: {
        family,
        swept: { order: _, ...others },
      },
    }) => labelOf({ id: family, ...others }),
  );
  const byTrial = [...groupBy(rows, ({ trial }) => trial).values()].map(
    (own) => new Map(own.map((row) => [row.method.id, row])),
  );
  return {
    title: source.config.title,
    variants: [...groupBy(rows, ({ method }) => method.id)].map(([id, own]) => ({
      id,
      sdrDb: meanOf(own, 'sdrDb'),
      peaqOdg: meanOf(own, 'peaqOdg'),
      pemoqOdg: meanOf(own, 'pemoqOdg'),
    })),
    byMethod: METRICS.map((metric) => ({ metric, curves: families.map((family) => bestCurve(family, metric)) })),
    byOrder: [...overOrders].flatMap(([label, own]) =>
      METRICS.map((metric) => ({
        label,
        metric,
        curves: [...groupBy(own, orderOf)].map(([order, same]) => curveOf(String(order), same, gapOf, metric)),
      })),
    ),
    comparisons: pairings.flatMap((pairing) => METRICS.flatMap((metric) => compare(pairing, byTrial, metric))),
    runTimes: [...overOrders].map(([label, own]) => curveOf(label, own, orderOf, 'seconds')),
    warnings: warningsOf(sweep),
  };
}
