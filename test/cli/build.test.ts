import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { peak } from '../../src/dsp/vector.ts';
import { agreementDb, chord, cut } from '../support/signals.ts';
import { CLI, project, SMALL_TEST } from '../support/workspace.ts';

const stimulus = (space, name) => space.readWav(`output/t/configs/resources/audio/t/${name}.wav`);

describe('build', () => {
  it('gives the same bytes for any --jobs', () => {
    const space = project('excerpts: [a.wav, { id: b, file: a.wav }]\ngaps: { lengthsMs: [10], count: 2 }');
    space.succeed('build', 't.yaml', '--out', 'one', '--jobs', '1');
    space.succeed('build', 't.yaml', '--out', 'three', '--jobs', '3');
    expect(space.list('one').filter((name) => name.endsWith('.wav'))).toHaveLength(20);
    expect(space.hashes('three')).toEqual(space.hashes('one'));
  });

  it('writes stimuli that match the manifest, in both ears', () => {
    const space = project(`${SMALL_TEST}anchors: [gapped, lowpass3500, lowpass7000]`);
    space.succeed('build', 't.yaml');
    const [clean] = space.readWav('a.wav').channels;
    const { trials, conditions } = space.json('output/t/manifest.json');
    expect(conditions.map(({ id }) => id)).toEqual([
      'reference',
      'etter',
      'extrapolation',
      'anchor',
      'anchor35',
      'anchor70',
    ]);
    expect(trials.map(({ id }) => id)).toEqual(['a_10', 'a_20']);
    expect(stimulus(space, 'a_10.reference').channels).toEqual([clean, clean]);
    const hashes = space.hashes('output/t');
    for (const { gaps, stimuli } of trials) {
      const inside = (signal) => gaps.flatMap((place) => [...cut(signal, place)]);
      for (const { file, sha256, sdrDb } of stimuli.slice(1)) {
        const [left, right] = space.readWav(`output/t/${file}`).channels;
        expect(right).toEqual(left);
        expect(hashes[file]).toBe(sha256);
        expect(sdrDb).toBeCloseTo(agreementDb(inside(clean), inside(left)), 9);
      }
      expect(stimuli.find(({ condition }) => condition === 'anchor').sdrDb).toBe(0);
    }
  });

  it('lowers all of a trial’s stimuli alike rather than clip one, and says so', () => {
    const space = project(`${SMALL_TEST}anchors: [lowpass3500]`);
    space.writeWav('a.wav', { channels: [chord(32_000, 16_000).map((value) => 0.99 * Math.sign(value))] });
    const { stderr } = space.succeed('build', 't.yaml');
    expect(stderr).toMatch(/a_10: all stimuli were lowered by \d\.\d\d dB, because .*anchor35 would have clipped/);
    const gain = 10 ** (space.json('output/t/manifest.json').trials[0].gainDb / 20);
    const start = (audio) => audio.channels[0].slice(0, 1000);
    const expected = start(space.readWav('a.wav')).map((value) => gain * value);
    for (const name of ['reference', 'etter', 'extrapolation']) {
      expect(agreementDb(expected, start(stimulus(space, `a_10.${name}`)))).toBeGreaterThan(120);
    }
    expect(peak(stimulus(space, 'a_10.anchor35').channels[0])).toBeLessThan(0.99);
  });

  it('takes exact gaps from a file', () => {
    const space = project('excerpts: [a.wav]\ngaps: { file: g.csv }\nmethods: [etter]');
    space.write('g.csv', 'excerpt,gap_ms,start_sample,length_samples\na,10,9000,160\na,10,5000,160\n');
    space.succeed('build', 't.yaml');
    expect(space.json('output/t/manifest.json').trials[0].gaps).toEqual([
      { startSample: 5000, lengthSamples: 160 },
      { startSample: 9000, lengthSamples: 160 },
    ]);
  });

  it('removes the stimuli of a method that is no longer in the test', () => {
    const space = project();
    space.succeed('build', 't.yaml');
    space.write('t.yaml', SMALL_TEST.replace('etter, ', ''));
    space.succeed('build', 't.yaml');
    expect(space.list('output/t').filter((name) => name.includes('etter'))).toEqual([]);
  });

  it('never changes the stimuli behind real ratings', () => {
    const space = project();
    space.succeed('build', 't.yaml');
    space.write('output/t/results/mushra.csv', 'precious');
    space.succeed('build', 't.yaml');
    const published = () => Object.entries(space.hashes('output/t')).filter(([name]) => !name.startsWith('.cache'));
    const before = published();
    space.write('t.yaml', `${SMALL_TEST}seed: 2`);
    expect(space.run('build', 't.yaml')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/has ratings.*--out/),
    });
    expect(published()).toEqual(before);
  });
});

describe('the cache', () => {
  it('computes only what was added or changed', () => {
    const space = project();
    expect(space.succeed('build', 't.yaml').stderr).toContain('8/8 in');
    space.write('t.yaml', SMALL_TEST.replace('etter,', 'etter, janssen,'));
    expect(space.succeed('build', 't.yaml').stderr).toContain('12/12 (8 from the cache)');
    space.write('t.yaml', SMALL_TEST.replace('etter,', '{ method: etter, order: 64 },'));
    expect(space.succeed('build', 't.yaml').stderr).toContain('8/8 (4 from the cache)');
    space.writeWav('a.wav', { channels: [chord(32_000, 16_000, 300)] });
    expect(space.succeed('build', 't.yaml').stderr).toContain('8/8 in');
  });

  it('recomputes damaged entries', () => {
    const space = project();
    space.succeed('build', 't.yaml');
    const before = space.hashes('output/t');
    const [a, b, c] = space.list('output/t/.cache').map((name) => `output/t/.cache/${name}`);
    space.write(a, '');
    space.write(b, space.read(c));
    expect(space.succeed('build', 't.yaml').stderr).toContain('8/8 (6 from the cache)');
    expect(space.hashes('output/t')).toEqual(before);
  });

  it('resumes a build that was killed, which left no bundle', async () => {
    const space = project('excerpts: [a.wav]\ngaps: { lengthsMs: [20, 40, 60], count: 3 }');
    const child = spawn(process.execPath, [CLI, 'build', 't.yaml', '--jobs', '1'], { cwd: space.path('.') });
    const cached = () => readdirSync(space.path('output/t/.cache')).length;
    await vi.waitFor(() => expect(cached()).toBeGreaterThan(2), { timeout: 60_000, interval: 5 });
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(existsSync(space.path('output/t/manifest.json'))).toBe(false);
    expect(space.succeed('build', 't.yaml').stderr).toMatch(/72\/72 \(\d+ from the cache\)/);
    space.succeed('build', 't.yaml', '--out', 'fresh');
    expect(space.hashes('output/t')).toEqual(space.hashes('fresh'));
  });
});
