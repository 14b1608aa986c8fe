import { expect, it } from 'vitest';
import { analyzeFiles, analyzeText, longTable } from '../support/ratings.ts';
import { project, workspace } from '../support/workspace.ts';

const keptOf = ({ raters }) => raters.filter(({ kept }) => kept).map(({ id }) => id);
/** Each rater's name is their number of hidden references at exactly 90. */
const passing = (passes, trials) =>
  longTable(passes.map(String), trials, (rater, trial) => ({ reference: trial < Number(rater) ? 90 : 89.9, x: 50 }));

it.each([
  [{}, 9, 7],
  [{}, 18, 14],
  [{}, 10, 8],
  [{ screening: 'itu' }, 20, 17],
  [{ minShare: '50%' }, 8, 4],
])('with %j and %i trials needs %i passes', async (options, trials, needed) => {
  expect(keptOf(await analyzeText(passing([needed - 1, needed], trials), options))).toEqual([String(needed)]);
});

it('takes another minimum score', async () => {
  expect(keptOf(await analyzeText(passing([0], 9), { minScore: 89 }))).toEqual(['0']);
});

it('counts a high 7 kHz anchor against a rater, except where over a quarter of the raters gave one', async () => {
  const high = { a: [0], b: [0], c: [1], d: [] };
  const table = longTable(Object.keys(high), 4, (rater, trial) => ({
    reference: 100,
    anchor70: high[rater].includes(trial) ? 91 : 90,
  }));
  expect(keptOf(await analyzeText(table, { screening: 'itu' }))).toEqual(['a', 'b', 'd']);
  const { settings } = await analyzeText(passing([1], 1), { screening: 'itu' });
  expect(settings.screening.description).toContain('not applicable');
});

it('never counts training, and says so', async () => {
  const analysis = await analyzeText(`${passing([2], 2)}\n2,Training 1,reference,0`);
  expect(analysis).toMatchObject({
    raters: [{ kept: true, referenceTrials: 2 }],
    rows: { read: 5, training: 1, used: 4 },
  });
  expect(analysis.warnings.join()).toContain('training by name');
});

it('flags raters who clicked through, and keeps them', async () => {
  const scores = { lazy: [100, 100, 100], deaf: [100, 95, 50], good: [100, 5, 50] };
  const { raters } = await analyzeText(
    longTable(Object.keys(scores), 2, (rater) => ({
      reference: scores[rater][0],
      anchor: scores[rater][1],
      x: scores[rater][2],
    })),
  );
  expect(raters.map(({ kept, flags }) => [kept, ...flags])).toEqual([
    [true, 'gave 100 to everything'],
    [true, 'rated anchor like the hidden reference'],
    [true],
  ]);
});

it('leaves out an unfinished rater where the manifest tells, unless asked, and flags a hurried one', async () => {
  const space = project();
  space.succeed('build', 't.yaml');
  const rows = ['all,a_10,reference,100,1999', 'all,a_20,reference,95,2001', 'half,a_10,reference,100,9000'];
  space.write('output/t/results/r.csv', ['rater,trial,condition,score,rating_time', ...rows].join('\n'));
  const { raters } = await analyzeFiles([space.path('output/t')]);
  expect(raters).toMatchObject([
    { kept: true, flags: ['spent less time than the audio lasts on 1 trial'] },
    { kept: false, reasons: ['finished only 1 of 2 trials'] },
  ]);
  expect(keptOf(await analyzeFiles([space.path('output/t')], { includeUnfinished: true }))).toEqual(['all', 'half']);
});

it('excludes by hand only a known rater, and only with a reason', async () => {
  const run = (entry) => analyzeText(passing([1, 2], 1), { exclude: [entry] });
  expect((await run('2=wore one earphone')).raters[1]).toMatchObject({
    kept: false,
    reasons: ['excluded by hand: wore one earphone'],
  });
  await expect(run('2')).rejects.toThrow('"2=REASON"');
  await expect(run('3=why')).rejects.toThrow('no rater is named "3"');
});

it('tells what changes without screening', async () => {
  const raters = Array.from({ length: 12 }, (_, i) => String(i));
  const table = longTable(raters, 1, (rater) =>
    rater < 6 ? { reference: 100, a: 60 + Number(rater), b: 50 } : { reference: 0, a: 40 - rater, b: 90 },
  );
  expect((await analyzeText(table)).withoutScreening).toEqual({
    ranking: ['b', 'a'],
    rankingChanges: true,
    gainedPairs: [],
    lostPairs: [['a', 'b']],
  });
});

it.each([[[0, 1]], [[0]]])('still writes the screening table when too few of %j remain', (passes) => {
  const space = workspace();
  space.write('r.csv', passing(passes, 1));
  expect(space.succeed('analyze', 'r.csv', '--out', 'o').stdout).toContain('no conclusion can be drawn');
  expect(space.read('o/tables/raters.csv')).toContain('in 0 of 1 trials');
  expect(space.read('o/report.html')).not.toMatch(/NaN|undefined/);
});
