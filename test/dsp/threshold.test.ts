import fc from 'fast-check';
import { expect, it } from 'vitest';
import { kernels, scratch } from '../../src/dsp/wasm.ts';
import { noise } from '../support/signals.ts';

const SIZE = 256;

it('finds the k-th largest power exactly, whatever the guess and with ties', () => {
  const guesses = fc.constantFrom(0, 1e-300, 0.01, 1, 1e300);
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 1, max: 128 }),
    guesses,
    fc.boolean(),
    (seed, k, guess, ties) => {
      const [z, w, out, level, work] = scratch(SIZE + 4, SIZE + 4, SIZE + 4, 1, 2 * (SIZE + 4));
      z.set(noise(SIZE + 1, seed).map((value) => (ties ? Math.round(value) : value ** 5)));
      z[2] = 0;
      w.set(z);
      level[0] = guess;
      // A cell is [re, re, im, im], and the last one holds the Nyquist bin alone.
      const powers = [...z.keys()].filter((i) => i % 4 < 2 && i <= SIZE).map((i) => z[i] * z[i] + z[i + 2] * z[i + 2]);
      const expected = powers.toSorted((a, b) => b - a)[k - 1];
      const at = (array) => array.byteOffset;
      const distance = kernels.spainThreshold(at(z), at(w), at(out), SIZE, k, at(level), at(work), 1, 1, 1);
      expect(level[0]).toBe(expected);
      const dropped = powers.filter((power) => power < expected).reduce((a, b) => a + b, 0);
      expect(Math.abs(distance - dropped)).toBeLessThanOrEqual(1e-12 * dropped);
    },
  );
  fc.assert(property, { numRuns: 300 });
});
