import { expect } from 'vitest';
import { analyze } from '../../src/analysis/analyze.ts';
import { loadInputs } from '../../src/analysis/inputs.ts';
import { workspace } from './workspace.ts';

export const analyzeFiles = async (paths, options = {}) => analyze(await loadInputs(paths, options), options);
export const analyzeText = (text, options) => analyzeFiles([workspace().write('r.csv', text)], options);

/** A long table in which `scoreOf(rater, trial)` gives an object of scores by condition, or nothing. */
export function longTable(raters, trialCount, scoreOf) {
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = raters.flatMap((rater) =>
    Array.from({ length: trialCount }, (_, trial) =>
      Object.entries(scoreOf(rater, trial) ?? {}).map(
        ([id, score]) => `${quoted(rater)},t${trial},${quoted(id)},${score}`,
      ),
    ).flat(),
  );
  return ['rater,trial,condition,score', ...rows].join('\n');
}

/** To 1e-6, relative for small numbers such as p-values. */
export function expectClose(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    expect(Math.abs(actual[key] - value), key).toBeLessThanOrEqual(1e-6 * Math.min(1, Math.abs(value)));
  }
}
