import { expect, it } from 'vitest';
import { quantize } from '../../src/audio/pcm.ts';
import { chord, gap, inpaint } from '../support/signals.ts';
import { workspace } from '../support/workspace.ts';

const GAPS = 'start_sample,length_samples\n9000,200\n20000,50\n';

it.each(['8', '16', '24', '32'])(
  'keeps rate, channels and %s-bit depth, and passes its options on',
  async (bitDepth) => {
    const space = workspace();
    space.writeWav('in.wav', {
      sampleRate: 48_000,
      bitDepth,
      channels: [chord(30_000, 48_000), chord(30_000, 48_000, 300)],
    });
    space.write('g.csv', GAPS);
    space.succeed(
      ...'inpaint in.wav out.wav --gaps g.csv --method janssen --order 64 --estimator lpc --iterations 2'.split(' '),
    );
    const options = { order: 64, estimator: 'lpc', iterations: 2 };
    const { channels } = await inpaint(
      space.readWav('in.wav').channels,
      48_000,
      [gap(9000, 200), gap(20_000, 50)],
      'janssen',
      options,
    );
    expect(space.readWav('out.wav')).toEqual({
      sampleRate: 48_000,
      bitDepth,
      channels: channels.map((channel) => quantize(channel, bitDepth)),
    });
  },
);

it('accepts NaN inside a gap, and refuses it outside', () => {
  const space = workspace();
  space.write('g.csv', GAPS);
  const run = (at) => {
    space.writeWav('in.wav', { bitDepth: '32f', channels: [chord(30_000, 16_000).with(at, Number.NaN)] });
    return space.run('inpaint', 'in.wav', 'out.wav', '--gaps', 'g.csv');
  };
  expect(run(9001).status).toBe(0);
  expect(space.readWav('out.wav').channels[0].every(Number.isFinite)).toBe(true);
  expect(run(7).stderr).toContain('in.wav: sample 7 of channel 1 is NaN');
});

it('says when the output clips', () => {
  const space = workspace();
  space.write('g.csv', GAPS);
  space.writeWav('in.wav', { bitDepth: '32f', channels: [chord(30_000, 16_000).map((value) => 4 * value)] });
  const { stderr } = space.succeed('inpaint', 'in.wav', 'out.wav', '--gaps', 'g.csv', '--bit-depth', '16');
  expect(stderr).toMatch(/\d+ samples clipped/);
});
