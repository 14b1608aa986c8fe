import { analyze } from '../../src/analysis/analyze.ts';

/** Analyses ratings that are in no file. `scoresOf(rater, trial)` gives scores by condition, or nothing. Trials are a list of ids, or a count. */
export function analyzeMadeUp(raters, trials, scoresOf, options = {}) {
  const ids = Array.isArray(trials) ? trials : Array.from({ length: trials }, (_, i) => `t${i}`);
  const rows = Array.from({ length: raters }, (_, rater) =>
    ids.flatMap((trial, t) =>
      Object.entries(scoresOf(rater, t) ?? {}).map(([condition, score]) => ({
        ...{ source: 'r.csv', line: 1, testId: '', answers: '' },
        ...{ rater: `r${rater}`, trial, condition, score },
      })),
    ),
  ).flat();
  const inputs = {
    rows,
    files: ['r.csv'],
    paths: ['r.csv'],
    tables: [{ source: 'r.csv', understood: '' }],
    unread: [],
    warnings: [],
  };
  return analyze(inputs, { screening: 'none', ...options });
}
