import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { type Analysis, SIMULATED_WARNING } from '../analysis/analyze.ts';
import { plural } from '../io/errors.ts';
import { packagePath, packageVersion } from '../io/files.ts';
import { type Figure, MOST_EXCERPT_FIGURES } from './figures.ts';
import { formatP, formatScore, rankingRows } from './format.ts';

const ROW_FATES = {
  otherTests: 'from other tests',
  training: 'training',
  ignored: 'in ignored trials',
  blank: 'blank',
  repeated: 'repeated',
};

/** One page with its figures and styles inside, so that it works offline and by itself. */
export function reportHtml(analysis: Analysis, figures: Figure[]): string {
  const { raters, conditions, pairs, rows, settings, byExcerpt, trials } = analysis;
  const template = Handlebars.compile(readFileSync(packagePath('templates', 'report.html.hbs'), 'utf8'), {
    strict: true,
  });
  const inGroup = (group: Figure['group']): Figure[] => figures.filter((figure) => figure.group === group);
  return template({
    ...analysis,
    version: packageVersion(),
    // That one has a banner of its own.
    warnings: analysis.warnings.filter((warning) => warning !== SIMULATED_WARNING),
    keptCount: raters.filter(({ kept }) => kept).length,
    raterCount: plural(raters.length, 'rater'),
    trialCount: plural(trials.length, 'trial'),
    ranking: rankingRows(conditions),
    overall: inGroup('overall'),
    gapFigures: inGroup('gap'),
    excerptFigures: inGroup('excerpt'),
    tooManyExcerpts: byExcerpt.length > MOST_EXCERPT_FIGURES,
    pairs: pairs
      .map((pair) =>
        pair.meanDifference < 0 ? { ...pair, a: pair.b, b: pair.a, meanDifference: -pair.meanDifference } : pair,
      )
      .sort((x, y) => x.pAdjusted - y.pAdjusted || y.meanDifference - x.meanDifference)
      .map((pair) => ({
        ...pair,
        difference: formatScore(pair.meanDifference),
        p: formatP(pair.p),
        pAdjusted: formatP(pair.pAdjusted),
      })),
    raters: raters
      .toSorted((a, b) => Number(a.kept) - Number(b.kept))
      .map((rater) => ({ ...rater, notes: [...rater.reasons, ...rater.flags].join('; ') })),
    setAside: (Object.keys(ROW_FATES) as (keyof typeof ROW_FATES)[])
      .filter((fate) => rows[fate] > 0)
      .map((fate) => `${rows[fate]} ${ROW_FATES[fate]}`)
      .join(', '),
    quartileName: settings.quartiles === 'hinges' ? "Tukey's hinges" : 'as MATLAB computes them',
    adjustmentName: settings.adjust === 'holm' ? 'Holm' : 'Hochberg',
  });
}
