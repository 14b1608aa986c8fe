import { expect, it } from 'vitest';
import * as library from '../src/index.ts';
import { chord, gap, inpaint } from './support/signals.ts';

const signal = { sampleRate: 8000, channels: [chord(8000, 8000)] };

it('exports what is documented, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'analyze',
    'build',
    'inpaint',
    'readAudio',
    'readRatings',
    'score',
  ]);
});

it('restores a copy, and leaves its arguments alone', async () => {
  const gaps = [gap(5000, 50), gap(3000, 100)];
  const restored = await library.inpaint(signal, gaps, { method: 'etter', order: 64, estimator: undefined });
  expect(restored.channels).toEqual((await inpaint(signal.channels, 8000, gaps, 'etter', { order: 64 })).channels);
  expect([signal.channels[0], gaps[0]]).toEqual([chord(8000, 8000), gap(5000, 50)]);
});

it.each([
  [() => library.inpaint(signal, [gap(0, 1)], { method: 'eter' }), /Did you mean "etter"/],
  [() => library.inpaint(signal, [gap(0, 1)], { method: 'aspain', order: 8 }), /unknown key "order"/],
  [() => library.inpaint(signal, [gap(0.5, 1)]), /gaps\[0\]: this is not a gap/],
  [() => library.inpaint(signal, [gap(7999, 2)]), /past the end/],
  [() => library.inpaint({ sampleRate: 8000, channels: [[1, 2]] }, []), /Float64Array/],
  [
    async () => library.score(signal, { ...signal, channels: [signal.channels[0].with(3, Number.NaN)] }),
    /test: sample 3 .* NaN/,
  ],
  [() => library.analyze('r.csv', { screning: 'itu' }), /Did you mean "screening"/],
  [() => library.analyze('r.csv', { minScore: 101 }), /at most 100/],
])('refuses bad arguments: %#', async (call, message) => {
  await expect(call()).rejects.toThrow(library.InputError);
  await expect(call()).rejects.toThrow(message);
});
