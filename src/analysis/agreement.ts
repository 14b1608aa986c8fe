// How well raters agree about the systems. The reference and anchors are left out, as anyone agrees about those.
import { columnMeans } from '../stats/anova.ts';
import { pearson } from '../stats/correlation.ts';
import { type Icc, intraclass } from '../stats/icc.ts';
import { completePages, fullGrid, type Panel } from './panel.ts';

export interface Agreement extends Icc {
  /** Each system in each trial; or, where raters had different trials, each rater's mean for each system. */
  basis: 'stimuli' | 'systems';
  raters: number;
}

export function agreementOf(kept: Panel): Agreement | null {
  const grid = fullGrid(kept);
  const rows =
    grid?.map((pages) => pages.flat()) ??
    completePages(kept).map((pages) => columnMeans(pages.map(({ scores }) => scores)));
  const icc = rows.length > 1 && rows[0].length > 1 ? intraclass(rows) : null;
  return icc && { ...icc, basis: grid ? 'stimuli' : 'systems', raters: rows.length };
}

/** Pearson's r between each rater's scores and the mean that the other kept raters gave the same stimuli. */
export function panelCorrelations(everyone: Panel, keptIds: ReadonlySet<string>): Map<string, number | null> {
  const totals = new Map<string, { sum: number; count: number }[]>();
  for (const { trial, scores } of everyone.raters.flatMap(({ id, pages }) => (keptIds.has(id) ? pages : []))) {
    const cells = totals.get(trial) ?? scores.map(() => ({ sum: 0, count: 0 }));
    totals.set(trial, cells);
    for (const [i, score] of scores.entries()) {
      if (Number.isNaN(score)) continue;
      cells[i].sum += score;
      cells[i].count++;
    }
  }
  return new Map(
    everyone.raters.map(({ id, pages }) => {
      const own = Number(keptIds.has(id));
      const points = pages
        .flatMap(({ trial, scores }) =>
          (totals.get(trial) ?? []).map(({ sum, count }, i) => [scores[i], (sum - own * scores[i]) / (count - own)]),
        )
        .filter(([, others]) => Number.isFinite(others));
      return [
        id,
        pearson(
          points.map(([score]) => score),
          points.map(([, others]) => others),
        ),
      ];
    }),
  );
}
