import type { Analysis } from '../analysis/result.ts';
import { idsWithRole } from '../bundle/roles.ts';
import { abridge, plural } from '../io/errors.ts';
import { aboutScreening, findingOf } from '../report/finding.ts';
import { byConcern, conditionsTable, metricsTable, ratersTable } from '../report/tables.ts';
import { print, tableLines } from './terminal.ts';

/** Longer lists are left to the report. */
const [MOST_INPUTS, MOST_RATERS] = [5, 60];

const more = (count: number): string[] => (count > 0 ? [`  and ${count} more in the report`] : []);

export function printAnalysis(analysis: Analysis): void {
  const { raters, design, settings, rows, simulated, inputs } = analysis;
  const [systems, anchors] = [idsWithRole(design.conditions, 'system'), idsWithRole(design.conditions, 'anchor')];
  print(
    `Read ${plural(rows.read, 'score')} from ${plural(raters.length, 'rater')}`,
    ...inputs.slice(0, MOST_INPUTS).map(({ source, understood }) => `  ${source}: ${understood}`),
    ...more(inputs.length - MOST_INPUTS),
    `  ${plural(design.trials.length, 'trial')}: ${abridge(
      design.trials.map(({ id }) => id),
      12,
    )}`,
    `  ${plural(systems.length, 'system')}: ${abridge(systems, 12)}`,
    `  hidden reference: ${settings.reference ?? 'none'}; anchors: ${abridge(anchors) || 'none'}`,
    '',
    `Kept ${raters.filter(({ kept }) => kept).length} of ${plural(raters.length, simulated ? 'simulated rater' : 'rater')}. ${settings.screening.description}`,
    ...tableLines(ratersTable(byConcern(raters).slice(0, MOST_RATERS), settings.screening.minScore)),
    ...more(raters.length - MOST_RATERS),
  );
  if (analysis.conditions.length > 0) {
    print('', simulated ? 'Ranking (SIMULATED ratings)' : 'Ranking', ...tableLines(conditionsTable(analysis, '')));
  }
  if (analysis.metrics) print('', 'Objective metrics', ...tableLines(metricsTable(analysis.metrics)));
  print('', ...findingOf(analysis), ...aboutScreening(analysis));
}
