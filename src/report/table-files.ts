// The files in a report's tables/ folder: CSV at full precision, and LaTeX as in the page.
import type { Analysis, Statistics } from '../analysis/result.ts';
import { csvRows } from '../io/csv.ts';
import { type Table, toCsv, toLatex } from './table.ts';
import {
  byConcern,
  conditionsTable,
  effectsOf,
  metricsTable,
  omnibusTable,
  pairsTable,
  ratersTable,
} from './tables.ts';

const ROWS_AT_ONCE = 2000;

/** All trials, and then each gap length. */
export function scopesOf(analysis: Analysis): (Statistics & { gapMs?: number; label: string })[] {
  return [
    { ...analysis, label: 'all trials' },
    ...analysis.byGap.map((own) => ({ ...own, label: `gaps of ${own.gapMs} ms` })),
  ];
}

/** `analyze` reads this file back, and its session_test_id carries over whether the ratings are simulated. */
function tidyCsv({ ratings, raters, design, testId, simulated }: Analysis): Buffer {
  // Each name is escaped once, not in each of its rows.
  const cells = (...values: unknown[]): string => csvRows([values]).slice(0, -1);
  const test = simulated && !testId ? 'simulated' : testId;
  const raterCells = new Map(raters.map(({ id, kept }) => [id, cells(test, id, kept)]));
  const trialCells = new Map(design.trials.map(({ id, excerpt, gapMs }) => [id, cells(id, excerpt, gapMs)]));
  const conditionCells = new Map(design.conditions.map(({ id }) => [id, cells(id)]));
  const parts = [Buffer.from('\ufeffsession_test_id,rater,kept,trial,excerpt,gap_ms,condition,score\n')];
  for (let at = 0; at < ratings.length; at += ROWS_AT_ONCE) {
    const lines = ratings
      .slice(at, at + ROWS_AT_ONCE)
      .map(
        ({ rater, trial, condition, score }) =>
          `${raterCells.get(rater)},${trialCells.get(trial)},${conditionCells.get(condition)},${score}\n`,
      );
    parts.push(Buffer.from(lines.join('')));
  }
  return Buffer.concat(parts);
}

function csvTables(analysis: Analysis): Record<string, object[]> {
  const scopes = scopesOf(analysis);
  const withoutOutliers = <Summary extends { outliers: number[] }>({ outliers, ...rest }: Summary): object => ({
    ...rest,
    outliers: outliers.length,
  });
  return {
    conditions: scopes.flatMap(({ label, conditions }) =>
      conditions.map((row) => ({ scope: label, ...withoutOutliers(row) })),
    ),
    excerpts: analysis.byExcerpt.flatMap(({ excerpt, conditions }) =>
      conditions.map((row) => ({ excerpt, ...withoutOutliers(row) })),
    ),
    pairs: scopes.flatMap(({ label, pairs }) => pairs.map((row) => ({ scope: label, ...row }))),
    omnibus: scopes.flatMap(({ label, omnibus }) => [
      ...(omnibus.friedman ? [{ scope: label, test: 'Friedman', ...omnibus.friedman }] : []),
      ...effectsOf(omnibus).map(([name, effect]) => ({ scope: label, test: `ANOVA: ${name}`, ...effect })),
    ]),
    metrics: analysis.metrics?.stimuli ?? [],
    agreement: scopes.flatMap(({ label, agreement }) => (agreement ? [{ scope: label, ...agreement }] : [])),
    raters: analysis.raters.map(({ reasons, flags, answers = [], ...rater }) => ({
      ...rater,
      reasons: reasons.join('; '),
      flags: flags.join('; '),
      ...Object.fromEntries(answers.map(({ question, answer }) => [`answer: ${question}`, answer])),
    })),
  };
}

export function tableFiles(analysis: Analysis): [string, string | Uint8Array][] {
  const { simulated, raters, settings } = analysis;
  const perScope = (table: (own: Statistics, label: string) => Table): Table[] =>
    scopesOf(analysis).map((own) => table(own, own.label));
  const latex = {
    conditions: perScope(conditionsTable),
    pairs: perScope(pairsTable),
    omnibus: perScope(omnibusTable),
    metrics: analysis.metrics ? [metricsTable(analysis.metrics)] : [],
    raters: [ratersTable(byConcern(raters), settings.screening.minScore)],
  };
  const files: [string, string][] = [
    ...Object.entries(csvTables(analysis)).map(([name, records]): [string, string] => [
      `tables/${name}.csv`,
      records.length > 0 ? toCsv(records.map((record) => ({ ...record, ...(simulated && { simulated }) }))) : '',
    ]),
    ...Object.entries(latex).map(([name, tables]): [string, string] => [
      `tables/${name}.tex`,
      tables
        .filter(({ rows }) => rows.length > 0)
        .map((table) => toLatex({ ...table, title: simulated ? `${table.title} (SIMULATED ratings)` : table.title }))
        .join('\n'),
    ]),
  ];
  return [...files.filter(([, content]) => content), ['tables/ratings.csv', tidyCsv(analysis)]];
}
