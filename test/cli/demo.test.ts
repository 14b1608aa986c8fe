import { expect, it } from 'vitest';
import { METHOD_NAMES } from '../../src/inpaint/methods.ts';
import { project, workspace } from '../support/workspace.ts';

it('runs the demo from stimuli to a report that says it is simulated', () => {
  const space = workspace();
  const { stdout } = space.succeed('demo', '--out', 'd');
  expect(stdout).toMatch(/Kept \d+ of 19 simulated raters[\s\S]*Ranking[\s\S]*Open the report.*report\.html/);
  const report = space.json('d/report/report.json');
  expect(report.simulated).toBe(true);
  expect(report.design.trials).toHaveLength(9);
  expect(report.conditions.map(({ id }) => id).sort()).toEqual([...METHOD_NAMES, 'anchor', 'reference'].sort());
  const figures = report.files.filter((file) => file.endsWith('.svg'));
  expect(figures).toEqual(
    expect.arrayContaining(['overall', 'gap-50ms', 'excerpt-reed'].map((name) => `figures/${name}.svg`)),
  );
  for (const file of figures) expect(space.read(`d/report/${file}`)).toContain('SIMULATED');
  expect(space.read('d/report/report.html')).toContain('These ratings are simulated');
});

it('keeps simulated ratings apart, and uses real ones once there are any', () => {
  const space = project();
  space.succeed('build', 't.yaml');
  space.succeed('simulate', 'output/t', '--raters', '5');
  expect(space.succeed('analyze', 'output/t').stdout).toContain('of 5 simulated raters');
  const rows = ['a_10', 'a_20'].flatMap((trial) => [`r,${trial},reference,100`, `r,${trial},etter,50`]);
  space.write('output/t/results/mushra.csv', ['rater,trial,condition,score', ...rows].join('\n'));
  const { stdout, stderr } = space.succeed('analyze', 'output/t');
  expect(stdout).toContain('Kept 1 of 1 rater.');
  expect(stderr).toContain('extrapolation, anchor, which nobody rated');
  expect(space.run('analyze', 'output/t/results', 'output/t/simulated').stderr).toContain('Analyse them apart');
});
