import type { Analysis } from '../analysis/analyze.ts';
import type { ConditionSummary } from '../analysis/summaries.ts';
import { idFromName } from '../config/ids.ts';
import { plural } from '../io/errors.ts';
import { boxplotSvg } from './boxplot.ts';

/** Paul Tol's light scheme, made for colour-blind readers, and three from his other schemes. */
const SYSTEM_COLORS = [
  '#77aadd',
  '#ee8866',
  '#eedd88',
  '#ffaabb',
  '#99ddff',
  '#44bb99',
  '#bbcc33',
  '#aaaa00',
  '#cc6677',
  '#bbccee',
  '#ccddaa',
];
const OTHER_COLOR = '#dddddd';
/** With more than this, the per-excerpt numbers are in report.json alone. */
export const MOST_EXCERPT_FIGURES = 100;

export interface Figure {
  group: 'overall' | 'gap' | 'excerpt';
  /** Its path within the report's folder. */
  file: string;
  title: string;
  svg: string;
}

export async function drawFigures({ conditions, byGap, byExcerpt, raters, simulated }: Analysis): Promise<Figure[]> {
  if (conditions.length === 0) return [];
  // Colours go by name rather than rank, so that a method keeps its own as ratings come in.
  const systems = conditions
    .filter(({ role }) => role === 'system')
    .map(({ id }) => id)
    .sort();
  const rows = conditions.map(({ id }) => ({
    id,
    color: SYSTEM_COLORS[systems.indexOf(id) % SYSTEM_COLORS.length] ?? OTHER_COLOR,
  }));
  const keptCount = raters.filter(({ kept }) => kept).length;
  const subtitle = simulated
    ? `SIMULATED ratings, ${plural(keptCount, 'made-up rater')}`
    : `${plural(keptCount, 'rater')} kept of ${raters.length}`;

  const figures: Figure[] = [];
  const draw = async (
    group: Figure['group'],
    name: string,
    title: string,
    summaries: ConditionSummary[],
  ): Promise<void> => {
    let file = `figures/${name}.svg`;
    for (let copy = 2; figures.some((figure) => figure.file.toLowerCase() === file.toLowerCase()); copy++)
      file = `figures/${name}-${copy}.svg`;
    figures.push({ group, file, title, svg: await boxplotSvg(summaries, { title, subtitle, rows }) });
  };
  await draw('overall', 'overall', 'All trials', conditions);
  for (const { gapMs, conditions: summaries } of byGap)
    await draw('gap', `gap-${gapMs}ms`, `Gaps of ${gapMs} ms`, summaries);
  for (const { excerpt, conditions: summaries } of byExcerpt.length <= MOST_EXCERPT_FIGURES ? byExcerpt : []) {
    await draw('excerpt', `excerpt-${idFromName(excerpt) || 'unnamed'}`, excerpt, summaries);
  }
  return figures;
}
