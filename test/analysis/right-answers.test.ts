// Real ratings against R 4.2.2's results.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.ts';
import { loadInputs } from '../../src/analysis/inputs.ts';
import { describeShared, sharedPath, sharedTable } from '../support/shared.ts';

const run = (name, options = {}) => analyze(loadInputs([sharedPath(`ratings/${name}`)], options), options);
const keptOf = ({ raters }) => [raters.filter(({ kept }) => kept).length, raters.length];

/** To 1e-6, relative for small numbers such as p-values. */
function expectClose(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    expect(Math.abs(actual[key] - value), key).toBeLessThanOrEqual(1e-6 * Math.min(1, Math.abs(value)));
  }
}

describeShared('rating files with right answers', () => {
  describe.each([
    ['simulated-19x9', [14, 19], [11, 19]],
    ['ambisonics', [16, 22], [14, 22]],
  ])('%s', (name, kept, keptByItu) => {
    const expected = (table) => sharedTable(`ratings/expected/${name}.${table}.csv`);

    it('keeps the right raters, with a reason for each exclusion', () => {
      const analysis = run(`${name}.csv`);
      expect(keptOf(analysis)).toEqual(kept);
      expect(keptOf(run(`${name}.csv`, { screening: 'itu' }))).toEqual(keptByItu);
      for (const row of expected('raters')) {
        const rater = analysis.raters.find(({ id }) => id === row.id);
        expect(rater).toMatchObject({ ...row, kept: row.kept === 'TRUE' });
        expect(rater.reasons.length > 0).toBe(!rater.kept);
      }
    });

    it('gives the boxes and intervals', () => {
      const [hinges, matlab] = ['hinges', 'matlab'].map((quartiles) => run(`${name}.csv`, { quartiles }).conditions);
      expect(hinges).toHaveLength(expected('conditions').length);
      for (const { id, q1Matlab, q3Matlab, ...numbers } of expected('conditions')) {
        expectClose(
          hinges.find((condition) => condition.id === id),
          numbers,
        );
        expectClose(
          matlab.find((condition) => condition.id === id),
          { q1: q1Matlab, q3: q3Matlab },
        );
      }
    });

    it('gives the paired tests', () => {
      const [holm, hochberg] = ['holm', 'hochberg'].map((adjust) => run(`${name}.csv`, { adjust }).pairs);
      expect(holm).toHaveLength(expected('pairs').length);
      for (const { a, b, p, pAdjusted, pHochberg } of expected('pairs')) {
        const isSame = (pair) => [pair.a, pair.b].includes(a) && [pair.a, pair.b].includes(b);
        expectClose(holm.find(isSame), { p, pAdjusted });
        expectClose(hochberg.find(isSame), { pAdjusted: pHochberg });
      }
    });
  });

  it.each(['7of9', 'itu'])('drops listeners 6 and 17 of codec.csv under %s', (screening) => {
    const { raters } = run('codec.csv', { screening });
    expect(raters).toHaveLength(21);
    expect(
      raters
        .filter(({ kept }) => !kept)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(['17', '6']);
  });

  it('screens reverb.csv once its reference and training are named', () => {
    expect(() => run('reverb.csv')).toThrow(/--reference.*--screening none/);
    const options = { reference: 'C1', ignoreTrials: ['trial'] };
    expect(keptOf(run('reverb.csv', options))).toEqual([12, 14]);
    expect(keptOf(run('reverb.csv', { ...options, screening: 'itu' }))).toEqual([11, 14]);
  });
});
