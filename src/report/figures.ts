import type { Analysis, Statistics } from '../analysis/result.ts';
import type { ConditionSummary } from '../analysis/summaries.ts';
import { idsWithRole } from '../bundle/roles.ts';
import { idFromName, uniqueNamer } from '../config/ids.ts';
import { plural } from '../io/errors.ts';
import { METRIC_NAMES } from '../metrics/score.ts';
import { boxplot } from './boxplot.ts';
import { type Chart, chartSvg, type Heading } from './chart.ts';
import { colorsFor } from './colors.ts';
import type { Figure } from './export.ts';
import { fixed, metricSlug } from './format.ts';
import { MOST_MATRIX_SYSTEMS, significanceMatrix } from './matrix.ts';
import { scatterChart } from './plots.ts';

/** With more excerpts than this, their numbers are in the tables alone. */
export const MOST_EXCERPT_FIGURES = 60;

export type Figures = Record<
  'overall' | 'byGap' | 'byExcerpt' | 'significance' | 'significanceByGap' | 'metrics',
  Figure[]
>;

/** Draws charts, each under a file name of its own even where letter case does not count. */
export function figureMaker(): (name: string, chart: Chart, heading: Heading) => Promise<Figure> {
  const unique = uniqueNamer();
  return async (name, chart, heading) => ({
    name: unique(name),
    title: heading.title,
    svg: await chartSvg(chart, heading),
  });
}

export async function drawFigures(analysis: Analysis): Promise<Figures> {
  const { conditions, byGap, byExcerpt, simulated, settings } = analysis;
  const systems = idsWithRole(conditions, 'system');
  const colorOf = colorsFor(systems);
  const rows = conditions.map(({ id }) => ({ id, color: colorOf(id) }));
  const who = (own: ConditionSummary[]): string => {
    const count = Math.max(...own.map(({ raters }) => raters));
    return simulated ? `SIMULATED ratings of ${plural(count, 'made-up rater')}.` : `${plural(count, 'rater')}.`;
  };

  const draw = figureMaker();
  const boxes = (name: string, title: string, own: ConditionSummary[]): Promise<Figure>[] =>
    own.length === 0
      ? []
      : [draw(name, boxplot(own, rows), { title, subtitle: `${who(own)} Diamonds are means with 95% intervals.` })];
  const matrix = (name: string, title: string, { pairs, conditions: own }: Statistics): Promise<Figure>[] => {
    if (pairs.length === 0 || systems.length > MOST_MATRIX_SYSTEMS) return [];
    const subtitle = `${who(own)} Row minus column, in mean score. Bold on colour: adjusted p\u00a0<\u00a0${settings.significanceLevel}.`;
    return [draw(name, significanceMatrix(systems, pairs), { title, subtitle })];
  };
  const { stimuli = [], agreement = [] } = analysis.metrics ?? {};
  const scatters = agreement.flatMap(({ metric, pearson, spearman }) => {
    const points = stimuli
      .map((own) => ({ name: own.condition, x: own[metric], y: own.meanScore }))
      .filter(({ x }) => Number.isFinite(x));
    if (points.length === 0) return [];
    return draw(
      `metric-${metricSlug(metric)}`,
      scatterChart(points, { x: METRIC_NAMES[metric], y: 'Mean score' }, { colorOf }),
      {
        title: `Listeners against ${METRIC_NAMES[metric]}`,
        subtitle: `${who(conditions)} Pearson ${fixed(pearson, 2)}, Spearman ${fixed(spearman, 2)}.`,
      },
    );
  });
  const excerpts = byExcerpt.length <= MOST_EXCERPT_FIGURES ? byExcerpt : [];
  return {
    overall: await Promise.all(boxes('overall', 'All trials', conditions)),
    byGap: await Promise.all(
      byGap.flatMap((own) => boxes(`gap-${own.gapMs}ms`, `Gaps of ${own.gapMs} ms`, own.conditions)),
    ),
    byExcerpt: await Promise.all(
      excerpts.flatMap((own) => boxes(`excerpt-${idFromName(own.excerpt) || 'unnamed'}`, own.excerpt, own.conditions)),
    ),
    metrics: await Promise.all(scatters),
    significance: await Promise.all(matrix('significance', 'Differences over all trials', analysis)),
    significanceByGap: await Promise.all(
      byGap.flatMap((own) => matrix(`significance-${own.gapMs}ms`, `Differences at gaps of ${own.gapMs} ms`, own)),
    ),
  };
}
