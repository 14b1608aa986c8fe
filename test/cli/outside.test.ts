// Methods that are programs or finished files.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loudnessLufs } from '../../src/dsp/loudness.ts';
import { agreementDb, chord, noise } from '../support/signals.ts';
import { project } from '../support/workspace.ts';

const PRELUDE = `import fs from 'node:fs';
const [input, gaps, output, extra] = process.argv.slice(2);
const wav = fs.readFileSync(input);
fs.appendFileSync('runs.log', 'x');
`;
const FILL = `for (const row of fs.readFileSync(gaps, 'utf8').trim().split('\\n').slice(1)) {
  const [at, length] = row.split(',').map(Number);
  wav.copy(wav, 44 + 2 * at, 44 + 2 * (at - length), 44 + 2 * at);
}
`;
const WRITE = 'fs.writeFileSync(output, wav);';
const stimulus = (space, name) => space.readWav(`output/t/configs/resources/audio/t/${name}.wav`).channels;
/** Unlike a chord, it matches itself at one shift only. */
const hiss = noise(32_000, 1, 0.1);

function withProgram(script, more = '') {
  const command = JSON.stringify([
    process.execPath,
    'mine.mjs',
    '{input}',
    '{gaps}',
    '{output}',
    '$(x) {excerpt}; {gapMs}',
  ]);
  const space = project(
    `excerpts: [a.wav]\ngaps: { lengthsMs: [10], count: 2 }\nmethods: [{ id: mine, command: ${command}${more} }]`,
  );
  space.writeWav('a.wav', { channels: [hiss] });
  space.write('mine.mjs', PRELUDE + script);
  return space;
}

describe('a command', () => {
  it('gets the gapped signal and its arguments as they are, and runs again only when a script changes', () => {
    const space = withProgram(
      `fs.writeFileSync('seen.wav', wav); fs.writeFileSync('extra', extra); ${FILL}${WRITE}`,
      ', watch: [model.txt]',
    );
    space.write('model.txt', '1');
    expect(space.succeed('build', 't.yaml').stderr).not.toContain('warning');
    expect(space.readWav('seen.wav').channels[0]).toEqual(stimulus(space, 'a_10.anchor')[0]);
    expect(space.read('extra')).toBe('$(x) a; 10');
    const [{ startSample: at }] = space.json('output/t/manifest.json').trials[0].gaps;
    const [mine] = stimulus(space, 'a_10.mine');
    expect(mine.slice(at, at + 160)).toEqual(mine.slice(at - 160, at));
    const runsAfterBuild = () => space.succeed('build', 't.yaml') && space.read('runs.log').length;
    expect(runsAfterBuild()).toBe(1);
    space.write('mine.mjs', PRELUDE + FILL + WRITE);
    expect(runsAfterBuild()).toBe(2);
    space.write('model.txt', '2');
    expect(runsAfterBuild()).toBe(3);
  });

  it.each([
    ['console.error("no GPU"); process.exit(3);', /t\.yaml:3:11: mine on a_10: .*ended with status 3.*\n {2}no GPU/],
    ['console.log("done")', /did not write \{output\}.*\n {2}done/],
    ['fs.writeFileSync(output, "text");', /its output: this is neither a WAV/],
    [
      `wav.writeUInt32LE(2000, 40); ${WRITE}`,
      /has 1 channel of 1000 samples at 16000 Hz, and should have 1 channel of 32000/,
    ],
    [`wav.writeUInt32LE(8000, 24); ${WRITE}`, /at 8000 Hz, and should have .* at 16000 Hz/],
    ['setInterval(() => {}, 1000);', /did not finish within 3 s/],
  ])('fails clearly, and leaves no bundle: %s', (script, message) => {
    const space = withProgram(script, ', timeoutSec: 3');
    expect(space.run('build', 't.yaml')).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(space.list()).not.toContain('output');
  });

  it.each([
    [`${FILL}wav.fill(0, 100, 120);`, /^(?!.*late).*10 samples outside the gaps changed/s],
    [`${FILL}wav.copy(wav, 44 + 14, 44);`, /the signal is 7 samples late/],
    ['', /the gaps are still silent/],
  ])('is warned about: %#', (script, message) => {
    expect(withProgram(script + WRITE).succeed('build', 't.yaml').stderr).toMatch(message);
  });
});

describe('finished files', () => {
  it('alone make an ordinary test with low-pass anchors, which can be analysed', () => {
    const space = project('excerpts: [a.wav, b.wav]\nmethods: [{ id: codec, files: "out/{excerpt}.wav" }]');
    for (const name of ['a', 'b']) {
      space.writeWav(`${name}.wav`, { channels: [hiss] });
      space.writeWav(`out/${name}.wav`, {
        channels: [hiss.map((value, i) => (name === 'a' ? 0.9 * value : (hiss[i + 2] ?? 0)))],
      });
    }
    const { stderr } = space.succeed('build', 't.yaml');
    expect(stderr.trim()).toBe('warning: b, codec: the signal is 2 samples early.');
    const { trials, conditions } = space.json('output/t/manifest.json');
    expect([trials, conditions].map((list) => list.map(({ id }) => id))).toEqual([
      ['a', 'b'],
      ['reference', 'codec', 'anchor35', 'anchor70'],
    ]);
    expect(trials[0].stimuli[1].sdrDb).toBeCloseTo(20, 2);
    space.succeed('simulate', 'output/t');
    space.succeed('analyze', 'output/t');
    expect(space.json('output/t/report/report.json')).toMatchObject({
      byGap: [],
      byExcerpt: [{ excerpt: 'a' }, { excerpt: 'b' }],
    });
  });

  it('are cut, mixed, resampled and levelled like their excerpt', () => {
    const space = project(`excerpts: [{ file: a.wav, startSec: 0.5, durationSec: 1 }]
audio: { downmix: true, sampleRate: 48000, loudnessLufs: -23 }
methods: [{ id: half, files: half.wav }]`);
    const channels = [chord(32_000, 16_000), chord(32_000, 16_000, 500)];
    space.writeWav('a.wav', { channels });
    space.writeWav('half.wav', {
      bitDepth: '32f',
      channels: space.readWav('a.wav').channels.map((x) => x.map((value) => value / 2)),
    });
    space.succeed('build', 't.yaml');
    const [reference, half] = [stimulus(space, 'a.reference'), stimulus(space, 'a.half')];
    expect(reference[0]).toHaveLength(48_000);
    expect(reference[1]).toEqual(reference[0]);
    expect(Math.max(Math.abs(reference[0][0]), Math.abs(reference[0].at(-1)))).toBeLessThan(1e-4);
    expect(loudnessLufs(reference, 48_000)).toBeCloseTo(-23, 3);
    expect(
      agreementDb(
        reference[0],
        half[0].map((value) => 2 * value),
      ),
    ).toBeGreaterThan(100);
  });

  it('can be made from an earlier build’s gaps, listed for each excerpt in any unit', () => {
    const space = project('excerpts: [a.wav]\ngaps: { file: "{excerpt}.txt" }\nmethods: [etter]');
    space.write('a.txt', '1.000000\t1.010000\tclick\r\n0.500000\t0.510000\t\r\n');
    space.succeed('build', 't.yaml');
    expect(space.read('output/t/trial-gaps.csv')).toBe(
      'excerpt,gap_ms,start_sample,length_samples\na,10,8000,160\na,10,16000,160\n',
    );
    space.write('a_10.wav', readFileSync(space.path('output/t/configs/resources/audio/t/a_10.etter.wav')));
    space.write(
      't.yaml',
      space.read('t.yaml').replace('[etter]', '[etter, { id: copy, files: "{excerpt}_{gapMs}.wav" }]'),
    );
    expect(space.succeed('build', 't.yaml').stderr).not.toContain('warning');
    expect(stimulus(space, 'a_10.copy')).toEqual(stimulus(space, 'a_10.etter'));
  });
});
