// The report of an objective sweep.

import type { Axis, Evaluation } from '../evaluate/summary.ts';
import type { SweepRow } from '../evaluate/sweep.ts';
import { type GapFactors, trialColumns } from '../gaps/gap.ts';
import { plural } from '../io/errors.ts';
import { idFromName } from '../io/names.ts';
import { renderPage } from '../io/page.ts';
import { METRIC_NAMES, METRICS, type Scores } from '../metrics/score.ts';
import type { MeanInterval } from '../stats/mean-interval.ts';
import { type Figure, figureFiles } from './figures/export.ts';
import { figureMaker } from './figures/figures.ts';
import { lineChart, scatterChart } from './figures/plots.ts';
import { publishReport, type WrittenReport } from './folder.ts';
import { fixed, formatP, metricSlug, pEquals, range } from './format.ts';
import { htmlTable, type Table, tableOf, toCsv } from './tables/table.ts';

/** Of each kind. The tables are whole. */
const MOST_FIGURES = 80;
/** Past this many, colours would repeat. */
const MOST_SERIES = 8;
const AXES = {
  gapMs: { title: 'Gap length (ms)', unit: ' ms' },
  lossPercent: { title: 'Packets lost (%)', unit: '% lost' },
  trace: { title: 'Trace', unit: '' },
};

const shortName = (metric: keyof Scores): string => METRIC_NAMES[metric].split(' ')[0];

const interval = ({ ciLow, ciHigh }: MeanInterval): string => range(ciLow, ciHigh, 2);

/** A comparison's points, named after their place on the axis. */
function scatterPoints(points: (GapFactors & { a: number; b: number })[], { factor }: Axis) {
  const isCrowded = new Set(points.map((point) => point[factor])).size > MOST_SERIES;
  return points
    .toSorted((x, y) => Number(x[factor]) - Number(y[factor]) || 0)
    .map((point) => ({
      name: isCrowded ? 'All trials' : `${point[factor] ?? 'none'}${AXES[factor].unit}`,
      x: point.b,
      y: point.a,
    }));
}

async function drawAll(evaluation: Evaluation): Promise<Record<string, Figure[]>> {
  const { axis, byMethod, byOrder, comparisons, runTimes, isNarrowBand } = evaluation;
  const draw = figureMaker();
  const titles = (metric: keyof Scores) => ({
    x: AXES[axis.factor].title,
    xNames: axis.names,
    y: METRIC_NAMES[metric],
  });
  // A figure travels without the page's notices.
  const caution = (metric: keyof Scores): string =>
    metric === 'lsdDb'
      ? ' Lower is better.'
      : metric === 'peaqOdg' && isNarrowBand
        ? ' PEAQ is unreliable at this bandwidth.'
        : '';
  const methods = byMethod.map(({ metric, curves }) =>
    draw(`methods-${metricSlug(metric)}`, lineChart(curves, titles(metric)), {
      title: `${shortName(metric)} by method`,
      subtitle: `Mean over excerpts, each method at its best setting for this metric.${caution(metric)}`,
    }),
  );
  const orders = byOrder.slice(0, MOST_FIGURES).map(({ label, metric, curves }) =>
    draw(
      `orders-${idFromName(label)}-${metricSlug(metric)}`,
      lineChart(curves, { ...titles(metric), legend: 'Order' }),
      {
        title: `${shortName(metric)} by order: ${label}`,
        subtitle: `Mean over excerpts.${caution(metric)}`,
      },
    ),
  );
  const pairs = comparisons.slice(0, MOST_FIGURES).map(({ a, b, metric, points, p, trials, meanDifference }) =>
    draw(
      `${idFromName(a)}-vs-${idFromName(b)}-${metricSlug(metric)}`,
      scatterChart(scatterPoints(points, axis), { x: b, y: a }, { diagonal: true }),
      {
        title: `${METRIC_NAMES[metric]}: ${a} against ${b}`,
        subtitle: `Mean difference ${fixed(meanDifference, 2)}; Wilcoxon ${pEquals(p)} over ${plural(trials, 'trial')}.${caution(metric)}`,
      },
    ),
  );
  const heading = { title: 'Run time by order', subtitle: 'Mean for one trial, on one thread.' };
  const times =
    runTimes.length === 0 ? [] : [draw('run-time', lineChart(runTimes, { x: 'Order', y: 'Seconds' }, true), heading)];
  return {
    methods: await Promise.all(methods),
    orders: await Promise.all(orders),
    pairs: await Promise.all(pairs),
    times: await Promise.all(times),
  };
}

export function variantsTable({ variants, placements }: Evaluation): Table {
  const metrics = METRICS.map((metric) => [`#${METRIC_NAMES[metric]}`, (row: Scores) => fixed(row[metric], 2)]);
  return tableOf('Means over all trials', variants, {
    Variant: ({ id }) => id,
    ...Object.fromEntries(metrics),
    ...(placements > 1 && {
      [`#SDR over ${placements} placements`]: ({ sdrByPlacement: own }: Evaluation['variants'][number]) =>
        range(Math.min(...own), Math.max(...own), 2),
    }),
  });
}

export function comparisonsTable({ comparisons, placements }: Evaluation): Table {
  return tableOf('Paired comparisons, with 95% intervals', comparisons, {
    A: ({ a }) => a,
    B: ({ b }) => b,
    Metric: ({ metric }) => METRIC_NAMES[metric],
    '#A wins': ({ trialsWon, trials }) => `${trialsWon} of ${trials}`,
    '#A minus B': ({ meanDifference }) => fixed(meanDifference, 2),
    '#Across excerpts': ({ acrossExcerpts }) => interval(acrossExcerpts),
    ...(placements > 1 && { '#Across placements': ({ acrossPlacements }) => interval(acrossPlacements) }),
    '#p': ({ p }) => formatP(p),
  });
}

export function packetTimesTable({ packetTimes }: Evaluation): Table {
  return tableOf('Time for each lost packet', packetTimes, {
    Variant: ({ id }) => id,
    '#Time (ms)': ({ msPerLostPacket }) => fixed(msPerLostPacket, 2),
    '#Packet (ms)': ({ packetMs }) => fixed(packetMs, 2),
    '#Share of the packet': ({ msPerLostPacket, packetMs }) => `${fixed((100 * msPerLostPacket) / packetMs, 0)}%`,
  });
}

function packetColumns({ loss, seconds }: SweepRow): object | undefined {
  if (!loss) return undefined;
  const each = seconds === undefined ? undefined : (1000 * seconds) / loss.lostPackets;
  return { lost_packets: loss.lostPackets, packet_ms: loss.packetMs, ms_per_lost_packet: each };
}

/** Times have a table of their own, as they alone differ from run to run. */
function csvFiles(rows: SweepRow[], { comparisons, placements }: Evaluation): [string, string][] {
  const caseOf = ({ excerpt, factors, placement, method }: SweepRow): object => ({
    ...trialColumns(excerpt, factors),
    ...(placements > 1 && { placement }),
    id: method.id,
    method: 'method' in method ? method.method : method.id,
  });
  const results = rows.map((row) => ({
    ...caseOf(row),
    estimator: row.settings.estimator,
    order: row.settings.order,
    iterations: row.settings.iterations,
    crossfade_ms: row.settings.crossfadeMs,
    pick: row.settings.pick,
    chosen_iteration: row.chosenIteration,
    sdr_db: row.sdrDb,
    peaq_odg: row.peaqOdg,
    pemoq_odg: row.pemoqOdg,
    notices: [
      ...row.warnings,
      ...(row.narrowBandHz !== undefined ? ['PEAQ is unreliable at this bandwidth'] : []),
    ].join('; '),
    history: row.settings.history,
    lsd_db: row.lsdDb,
  }));
  const tables = {
    results,
    times: rows.map((row) => ({ ...caseOf(row), seconds: row.seconds, ...packetColumns(row) })),
    comparisons: comparisons.map(({ points: _, acrossExcerpts, acrossPlacements, ...comparison }) => ({
      ...comparison,
      excerptsCiLow: acrossExcerpts.ciLow,
      excerptsCiHigh: acrossExcerpts.ciHigh,
      placementsCiLow: acrossPlacements.ciLow,
      placementsCiHigh: acrossPlacements.ciHigh,
    })),
  };
  return Object.entries(tables).flatMap(([name, records]) =>
    records.length > 0 ? [[`tables/${name}.csv`, toCsv(records)]] : [],
  );
}

export async function writeEvaluation(
  evaluation: Evaluation,
  rows: SweepRow[],
  folder: string,
): Promise<WrittenReport> {
  const { runTimes: _inTables, packetTimes, ...json } = evaluation;
  const figures = await drawAll(evaluation);
  const html = renderPage('evaluation', {
    ...evaluation,
    figures,
    isCut: Math.max(evaluation.byOrder.length, evaluation.comparisons.length) > MOST_FIGURES,
    hasPlacements: evaluation.placements > 1,
    packetTimes: packetTimes.length > 0 && htmlTable(packetTimesTable(evaluation)),
    variants: htmlTable(variantsTable(evaluation)),
    comparisons: htmlTable(comparisonsTable(evaluation)),
  });
  return publishReport(folder, {
    html,
    json,
    files: [...(await figureFiles(Object.values(figures).flat())), ...csvFiles(rows, evaluation)],
  });
}
