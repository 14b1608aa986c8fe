import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitAr, predict } from '../../src/dsp/ar.ts';
import { interpolateAr } from '../../src/dsp/ar-interpolation.ts';
import { solveEtter } from '../../src/dsp/etter-solver.ts';
import { convolve, correlate } from '../../src/dsp/fft.ts';
import { solveToeplitz } from '../../src/dsp/toeplitz.ts';
import { lag, matrix, plainBurg, solveDense, sum } from '../support/dense.ts';
import { agreementDb, chord, noise } from '../support/signals.ts';

const upTo = (max, min = 1) => fc.integer({ min, max });
const seeds = fc.nat();
/** Tones in noise, as music is. */
const signal = (length, seed) => {
  const tones = chord(length, 8000, 100 + (seed % 700));
  return noise(length, seed, 0.003).map((value, i) => value + tones[i]);
};
const model = (order, seed) => fitAr(signal(4 * order + 20, seed), order, 'burg');
const forAll = (...args) => fc.assert(fc.property(...args));

describe('FFT products', () => {
  it('equal the direct sums', () =>
    forAll(upTo(300), upTo(300), seeds, (n, m, seed) => {
      const [a, b] = [noise(n, seed), noise(m, seed + 1)];
      const full = Array.from({ length: n + m - 1 }, (_, i) => sum(n, (j) => a[j] * (b[i - j] ?? 0)));
      expect(agreementDb(full, convolve(a, b))).toBeGreaterThan(250);
      const lags = Array.from({ length: m }, (_, i) => sum(n, (j) => a[j] * (b[i + j] ?? 0)));
      expect(agreementDb(lags, correlate(a, b))).toBeGreaterThan(250);
    }));

  it.each([10, 11, 12, 13, 14, 15, 16, 17])('delay a signal exactly at size 2^%i', (power) => {
    const x = noise(2 ** power - 7);
    expect(agreementDb(x, convolve(x, Float64Array.of(0, 0, 0, 1)).subarray(3))).toBeGreaterThan(280);
  });
});

describe('AR fitting', () => {
  it('gives Burg’s coefficients', () =>
    forAll(upTo(150), upTo(400), seeds, (order, spare, seed) => {
      const x = signal(order + spare, seed);
      expect(agreementDb(plainBurg(x, order), fitAr(x, order, 'burg'))).toBeGreaterThan(140);
    }));

  it.each([1e-3, 1e-4, 1e-5, 3e-6, 1e-6, 1e-8])('predicts tones in noise of %f as Burg’s lattice does', (level) => {
    const x = noise(2048, 3, level).map((floor, i) => floor + 0.3 * Math.sin(i / 9) + 0.2 * Math.sin(i / 2.2));
    const expected = predict(x, Float64Array.from(plainBurg(x, 512)), 2000);
    expect(agreementDb(expected, predict(x, fitAr(x, 512, 'burg'), 2000))).toBeGreaterThan(100);
  });

  it('solves the Yule–Walker equations for lpc', () =>
    forAll(upTo(40), seeds, (order, seed) => {
      const x = signal(200, seed);
      const r = Array.from({ length: order + 1 }, (_, shift) => lag(x, shift));
      const negated = solveDense(
        matrix(order, order, (i, j) => -r[Math.abs(i - j)]),
        r.slice(1),
      );
      expect(agreementDb([1, ...negated], fitAr(x, order, 'lpc'))).toBeGreaterThan(160);
    }));

  it('predicts with zero error', () =>
    forAll(upTo(60), upTo(100), seeds, (order, count, seed) => {
      const [past, c] = [signal(80, seed), model(order, seed)];
      const whole = [...past, ...predict(past, c, count)];
      expect(whole).toHaveLength(80 + count);
      for (let i = 80; i < whole.length; i++) expect(sum(order + 1, (j) => c[j] * whole[i - j])).toBeCloseTo(0, 10);
    }));
});

describe('Toeplitz solver', () => {
  it('equals a dense solve, banded or not', () =>
    forAll(upTo(60), upTo(60), seeds, (size, order, seed) => {
      const c = model(order, seed);
      const [r, rhs] = [correlate(c, c), noise(size, seed)];
      const dense = matrix(size, size, (i, j) => lag(c, Math.abs(i - j)));
      expect(agreementDb(solveDense(dense, rhs), solveToeplitz(r, rhs))).toBeGreaterThan(140);
    }));

  it('refuses a matrix that is not positive definite', () => {
    expect(solveToeplitz(Float64Array.of(1, 2), Float64Array.of(1, 1))).toBeUndefined();
  });
});

describe('Etter solver', () => {
  it('equals a dense solve for gaps shorter and longer than the orders', () =>
    forAll(upTo(70), upTo(70, 0), upTo(70, 0), seeds, (size, forward, backward, seed) => {
      const [a, b, rhs] = [model(forward, seed), model(backward, seed + 1), noise(size, seed)];
      const dense = matrix(size, size, (i, j) =>
        sum(size, (k) => (a[k - i] ?? 0) * (a[k - j] ?? 0) + (b[i - k] ?? 0) * (b[j - k] ?? 0)),
      );
      expect(agreementDb(solveDense(dense, rhs), solveEtter(a, b, rhs))).toBeGreaterThan(140);
    }));

  it('recovers a known solution on a gap of 500 ms', () => {
    const [a, b, x] = [model(512, 1), model(512, 2), signal(22_050, 3)];
    const gram = (c, y) => correlate(c, convolve(c, y).subarray(0, y.length));
    const backward = gram(b, x.toReversed()).reverse();
    const rhs = gram(a, x).map((value, i) => value + backward[i]);
    expect(agreementDb(x, solveEtter(a, b, rhs))).toBeGreaterThan(140);
  });

  it('gives up on a singular system', () => {
    expect(solveEtter(Float64Array.of(0), Float64Array.of(0), noise(5))).toBeUndefined();
  });
});

describe('AR interpolation', () => {
  it('equals a dense solve for one gap or several', () =>
    forAll(fc.array(fc.tuple(upTo(150, 0), upTo(15)), { minLength: 1, maxLength: 4 }), seeds, (runs, seed) => {
      const missing = runs.reduce((mask, [at, length]) => mask.fill(1, at, at + length), new Uint8Array(160));
      const block = signal(160, seed).map((value, i) => (missing[i] ? 0 : value));
      const c = model(20, seed);
      const r = Array.from(block, (_, shift) => lag(c, shift));
      const holes = [...missing.keys()].filter((i) => missing[i]);
      const solved = solveDense(
        matrix(holes.length, holes.length, (i, j) => r[Math.abs(holes[i] - holes[j])]),
        holes.map((i) => -sum(160, (j) => r[Math.abs(i - j)] * block[j])),
      );
      const expected = block.map((value, i) => (missing[i] ? solved[holes.indexOf(i)] : value));
      expect(agreementDb(expected, interpolateAr(block, missing, c))).toBeGreaterThan(120);
    }));
});
