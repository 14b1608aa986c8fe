import { expect, it } from 'vitest';
import { project, SMALL_TEST } from '../support/workspace.ts';

const manyMethods = Array.from({ length: 11 }, (_, i) => `{ id: m${i}, method: etter }`);
const BUILD = ['build', 't.yaml'];

it.each([
  ['a missing config', {}, ['build', 'tt.yaml'], /tt\.yaml: no such file.*Did you mean "t\.yaml"/],
  [
    'a missing recording',
    { 't.yaml': 'excerpts:\n  - a.wav\n  - b.wav\ngaps: { count: 1 }' },
    BUILD,
    /t\.yaml:3:5: there is no file b\.wav/,
  ],
  [
    'a misspelt key',
    { 't.yaml': `${SMALL_TEST}anchros: []` },
    BUILD,
    /t\.yaml:4:1: unknown key "anchros"\. Did you mean "anchors"/,
  ],
  [
    'a gap past the end',
    {
      't.yaml': 'excerpts: [a.wav]\ngaps: { file: g.csv }',
      'g.csv': 'excerpt,gap_ms,start_sample,length_samples\na,10,31900,160',
    },
    BUILD,
    /g\.csv:2: the gap at samples 31900 to 32059 runs past the end/,
  ],
  [
    'a gap past the end in inpaint',
    { 'g.csv': 'start_sample,length_samples\n0,5\n32000,1' },
    ['inpaint', 'a.wav', 'new/b.wav', '--gaps', 'g.csv'],
    /g\.csv:3: .*past the end of a\.wav, which has 32000 samples/,
  ],
  [
    '13 signals',
    { 't.yaml': `excerpts: [a.wav]\nmethods: [${manyMethods}]` },
    BUILD,
    /t\.yaml:2:1: a trial would have 13 signals.*allows 12/,
  ],
  [
    'gaps that do not fit',
    { 't.yaml': 'excerpts: [a.wav]\ngaps: { count: 9 }' },
    BUILD,
    /t\.yaml:2:9: 9 gaps of 80 ms .*; 4 would fit/,
  ],
  [
    'a broken template',
    { 't.yaml': `${SMALL_TEST}templates: { trial: p.hbs }`, 'p.hbs': '\n{{tilte}}' },
    BUILD,
    /p\.hbs:2: .*"tilte"/,
  ],
  [
    'a score of 101',
    { 'r.csv': 'rater,trial,condition,score\nr,t,reference,100\nr,t,x,101\n' },
    ['analyze', 'r.csv'],
    /r\.csv:3: the score is "101", and must be a number from 0 to 100/,
  ],
  [
    'overwriting the input',
    { 'g.csv': 'start_sample,length_samples\n0,5' },
    ['inpaint', 'a.wav', './a.wav', '--gaps', 'g.csv'],
    /is the input file/,
  ],
  ['a folder that is no bundle', {}, ['simulate', '.'], /no manifest\.json/],
])('%s is named with its place, and nothing is written', (_, files, command, message) => {
  const space = project();
  for (const [name, content] of Object.entries(files)) space.write(name, content);
  const before = [space.list(), space.hashes('.')];
  const { status, stdout, stderr } = space.run(...command);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at |unexpectedly/m);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect([space.list(), space.hashes('.')]).toEqual(before);
});

it.each([
  [['biuld'], /Did you mean build/],
  [['build', 't.yaml', '--jobs', '0'], /from 1 to/],
  [['inpaint', 'a.wav', 'b.wav', '--gaps', 'g.csv', '--method', 'aspain', '--order', '8'], /aspain has no --order/],
  [['inpaint', 'a.wav', 'b.wav', '--gaps', 'g.csv', '--estimator', 'brug'], /--estimator.*"burg"/],
])('%j is bad usage', (command, message) => {
  expect(project().run(...command)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
