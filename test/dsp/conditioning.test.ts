import fc from 'fast-check';
import { expect, it } from 'vitest';
import { envelopeOf } from '../../src/dsp/envelope.ts';
import { loudnessLufs } from '../../src/dsp/loudness.ts';
import { CLEAN_DESIGN, resampler } from '../../src/dsp/resample.ts';
import { peak } from '../../src/dsp/vector.ts';
import { agreementDb } from '../support/signals.ts';

const tone = (hertz, rate, seconds, level = 1) =>
  new Float64Array(rate * seconds).map((_, i) => level * Math.sin((2 * Math.PI * hertz * i) / rate));
const middle = (x) => x.subarray(x.length / 4, -x.length / 4);

it.each([
  [44_100, 48_000],
  [48_000, 44_100],
  [192_000, 8000],
  [8000, 44_100],
  [96_000, 48_000],
])('resamples %i to %i Hz 100 dB clean, without delay', (from, to) => {
  const resample = resampler(from, to, CLEAN_DESIGN);
  const nyquist = Math.min(from, to) / 2;
  for (const share of [0.01, 0.45, 0.9]) {
    expect(
      agreementDb(middle(tone(share * nyquist, to, 1)), middle(resample(tone(share * nyquist, from, 1)))),
    ).toBeGreaterThan(100);
  }
  if (to < from) expect(peak(middle(resample(tone(1.002 * nyquist, from, 1))))).toBeLessThan(1e-5);
});

it('measures loudness as BS.1770 does', () => {
  // The Recommendation's own figure: a full-scale tone of 997 Hz in one channel.
  expect(loudnessLufs([tone(997, 48_000, 2)], 48_000)).toBeCloseTo(-3.01, 2);
  const steady = tone(997, 44_100, 20, 10 ** (-23 / 20));
  expect(loudnessLufs([steady, steady], 44_100)).toBeCloseTo(-23, 1);
  const withQuietPart = Float64Array.from([...steady, ...steady.map((value) => value / 10)]);
  expect(loudnessLufs([withQuietPart, withQuietPart], 44_100)).toBeCloseTo(-23, 1);
  expect(loudnessLufs([new Float64Array(48_000)], 48_000)).toBeNaN();
});

it('finds the envelope of a modulated tone, for any length', () => {
  fc.assert(
    fc.property(fc.integer({ min: 20, max: 500 }), (n) => {
      const envelope = new Float64Array(n).map((_, i) => 2 + Math.cos((2 * Math.PI * i) / n));
      const x = envelope.map((value, i) => value * Math.sin((2 * Math.PI * 5 * i) / n));
      expect(agreementDb(envelope, envelopeOf(x))).toBeGreaterThan(200);
    }),
  );
});
