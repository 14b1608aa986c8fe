import { expect, it } from 'vitest';
import { lowpass } from '../../src/dsp/lowpass.ts';
import { sum } from '../support/dense.ts';

const cases = [3500, 7000].flatMap((cutoff) => [22_050, 44_100, 48_000, 96_000].map((rate) => [cutoff, rate]));

it.each(cases)('meets the BS.1534 mask for %i Hz at %i Hz, without delay', (cutoff, rate) => {
  const centre = 600;
  const response = lowpass(new Float64Array(2 * centre + 1).with(centre, 1), cutoff, rate);
  for (const [i, value] of response.entries()) expect(value).toBeCloseTo(response[2 * centre - i], 12);
  for (let hertz = 0; hertz <= rate / 2; hertz += 50) {
    const gain = sum(response.length, (i) => response[i] * Math.cos((2 * Math.PI * hertz * (i - centre)) / rate));
    const gainDb = 20 * Math.log10(Math.abs(gain));
    if (hertz <= cutoff) expect(Math.abs(gainDb)).toBeLessThan(0.1);
    if (hertz >= (8 / 7) * cutoff) expect(gainDb).toBeLessThan(hertz >= (9 / 7) * cutoff ? -50 : -25);
  }
});

it('joins its blocks without a seam', () => {
  const tone = new Float64Array(40_000).map((_, i) => Math.sin(i / 10));
  const error = lowpass(tone, 3500, 44_100).map((value, i) => Math.abs(value - tone[i]));
  expect(Math.max(...error.subarray(500, -500))).toBeLessThan(1e-3);
});
