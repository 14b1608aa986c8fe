// Real FFT by polynomial remainders; docs/performance.md explains the scheme and ../fft.ts builds the table.
// A spectrum is a row of 32-byte cells, [re, re, im, im], each holding two bins. Bins are left in the order in which
// they arise, since most callers treat them one by one. Bin 0 opens the first cell, and the Nyquist bin the last.
import { add, dot, highLanes, lowLanes, mul, sub } from './vector';

const CELL: usize = 32;
/** The table opens with the 8-point DFT matrix and its transpose; each node then has w, w² and w³ for both lanes. */
const MATRIX: usize = 512;
const NODE: usize = 96;

function productRe(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return sub(mul(re, wRe), mul(im, wIm));
}

function productIm(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return add(mul(re, wIm), mul(im, wRe));
}

function conjugateRe(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return add(mul(re, wRe), mul(im, wIm));
}

function conjugateIm(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return sub(mul(im, wRe), mul(re, wIm));
}

/** Halves each of `nodes` blocks twice. A block is four runs of `step` bytes. */
function splitBy4(block: usize, step: usize, nodes: usize, twiddles: usize): void {
  let w = twiddles + nodes * NODE;
  for (const last = w + nodes * NODE; w < last; w += NODE, block += 4 * step) {
    for (let p0 = block; p0 < block + step; p0 += CELL) {
      const p1 = p0 + step;
      const p2 = p1 + step;
      const p3 = p2 + step;
      const re1 = productRe(v128.load(p1), v128.load(p1, 16), v128.load(w), v128.load(w, 16));
      const im1 = productIm(v128.load(p1), v128.load(p1, 16), v128.load(w), v128.load(w, 16));
      const re3 = productRe(v128.load(p3), v128.load(p3, 16), v128.load(w, 64), v128.load(w, 80));
      const im3 = productIm(v128.load(p3), v128.load(p3, 16), v128.load(w, 64), v128.load(w, 80));
      const oddSumRe = add(re1, re3);
      const oddSumIm = add(im1, im3);
      const oddDiffRe = sub(re1, re3);
      const oddDiffIm = sub(im1, im3);
      const re2 = productRe(v128.load(p2), v128.load(p2, 16), v128.load(w, 32), v128.load(w, 48));
      const im2 = productIm(v128.load(p2), v128.load(p2, 16), v128.load(w, 32), v128.load(w, 48));
      const sumRe = add(v128.load(p0), re2);
      const diffRe = sub(v128.load(p0), re2);
      const sumIm = add(v128.load(p0, 16), im2);
      const diffIm = sub(v128.load(p0, 16), im2);
      v128.store(p0, add(sumRe, oddSumRe));
      v128.store(p0, add(sumIm, oddSumIm), 16);
      v128.store(p1, sub(sumRe, oddSumRe));
      v128.store(p1, sub(sumIm, oddSumIm), 16);
      v128.store(p2, sub(diffRe, oddDiffIm));
      v128.store(p2, add(diffIm, oddDiffRe), 16);
      v128.store(p3, add(diffRe, oddDiffIm));
      v128.store(p3, sub(diffIm, oddDiffRe), 16);
    }
  }
}

/** The adjoint of splitBy4. */
function mergeBy4(block: usize, step: usize, nodes: usize, twiddles: usize): void {
  let w = twiddles + nodes * NODE;
  for (const last = w + nodes * NODE; w < last; w += NODE, block += 4 * step) {
    for (let p0 = block; p0 < block + step; p0 += CELL) {
      const p1 = p0 + step;
      const p2 = p1 + step;
      const p3 = p2 + step;
      const sumRe = add(v128.load(p0), v128.load(p1));
      const oddSumRe = sub(v128.load(p0), v128.load(p1));
      const diffRe = add(v128.load(p2), v128.load(p3));
      const oddDiffIm = sub(v128.load(p3), v128.load(p2));
      const sumIm = add(v128.load(p0, 16), v128.load(p1, 16));
      const oddSumIm = sub(v128.load(p0, 16), v128.load(p1, 16));
      const diffIm = add(v128.load(p2, 16), v128.load(p3, 16));
      const oddDiffRe = sub(v128.load(p2, 16), v128.load(p3, 16));
      v128.store(p0, add(sumRe, diffRe));
      v128.store(p0, add(sumIm, diffIm), 16);
      storeRotatedBack(p2, sub(sumRe, diffRe), sub(sumIm, diffIm), w + 32);
      storeRotatedBack(p1, add(oddSumRe, oddDiffRe), add(oddSumIm, oddDiffIm), w);
      storeRotatedBack(p3, sub(oddSumRe, oddDiffRe), sub(oddSumIm, oddDiffIm), w + 64);
    }
  }
}

function storeRotatedBack(cell: usize, re: v128, im: v128, w: usize): void {
  const wRe = v128.load(w);
  const wIm = v128.load(w, 16);
  v128.store(cell, conjugateRe(re, im, wRe, wIm));
  v128.store(cell, conjugateIm(re, im, wRe, wIm), 16);
}

/** Evaluates the two complex polynomials held in the lanes of `cells` cells at all their roots. */
function evaluate(block: usize, cells: usize, twiddles: usize): void {
  let nodes: usize = 1;
  if (ctz(cells) & 1) {
    const step = (cells / 2) * CELL;
    const wRe = v128.load(twiddles + NODE, 32);
    const wIm = v128.load(twiddles + NODE, 48);
    for (let p = block; p < block + step; p += CELL) {
      const re = productRe(v128.load(p + step), v128.load(p + step, 16), wRe, wIm);
      const im = productIm(v128.load(p + step), v128.load(p + step, 16), wRe, wIm);
      v128.store(p + step, sub(v128.load(p), re));
      v128.store(p + step, sub(v128.load(p, 16), im), 16);
      v128.store(p, add(v128.load(p), re));
      v128.store(p, add(v128.load(p, 16), im), 16);
    }
    nodes = 2;
  }
  for (; nodes < cells; nodes *= 4) splitBy4(block, (cells / nodes / 4) * CELL, nodes, twiddles);
}

/** The adjoint of evaluate. */
function interpolate(block: usize, cells: usize, twiddles: usize): void {
  for (let nodes = cells / 4; nodes > 0; nodes /= 4) mergeBy4(block, (cells / nodes / 4) * CELL, nodes, twiddles);
  if (ctz(cells) & 1) {
    const step = (cells / 2) * CELL;
    for (let p = block; p < block + step; p += CELL) {
      const re = v128.load(p + step);
      const im = v128.load(p + step, 16);
      storeRotatedBack(p + step, sub(v128.load(p), re), sub(v128.load(p, 16), im), twiddles + NODE + 32);
      v128.store(p, add(v128.load(p), re));
      v128.store(p, add(v128.load(p, 16), im), 16);
    }
  }
}

/** Leaves the sum of two pairs of samples in the first, and returns their difference. */
function fold(first: usize, half: usize): v128 {
  const a = v128.load(first);
  const b = v128.load(first + half);
  v128.store(first, add(a, b));
  return sub(a, b);
}

/** The adjoint of fold. */
function unfold(first: usize, half: usize, difference: v128): void {
  const sum = v128.load(first);
  v128.store(first, add(sum, difference));
  v128.store(first + half, sub(sum, difference));
}

/** Unscaled DFT of `size` real samples, a power of two from 8 up, into `size + 4` values. Overwrites `time`. */
export function forwardFft(time: usize, spectrum: usize, size: usize, table: usize): void {
  const diagonal = f64x2.splat(Math.SQRT1_2);
  // Each round takes the odd bins of what is left and folds the signal to half its length. An eighth is `n` bytes.
  for (let n = size; n > 8; n /= 2) {
    const block = spectrum + 4 * n;
    for (let t = time, cell = block; t < time + n; t += 16, cell += 2 * CELL) {
      const lowRe = fold(t, 4 * n);
      const highRe = fold(t + n, 4 * n);
      const lowIm = fold(t + 2 * n, 4 * n);
      const highIm = fold(t + 3 * n, 4 * n);
      const re = mul(sub(highRe, highIm), diagonal);
      const im = mul(add(highRe, highIm), diagonal);
      v128.store(cell, lowLanes(add(lowRe, re), sub(lowRe, re)));
      v128.store(cell, lowLanes(add(lowIm, im), sub(lowIm, im)), 16);
      v128.store(cell, highLanes(add(lowRe, re), sub(lowRe, re)), 32);
      v128.store(cell, highLanes(add(lowIm, im), sub(lowIm, im)), 48);
    }
    evaluate(block, n / 8, table + 2 * MATRIX);
  }
  for (let i: usize = 0; i < 8; i++) store<f64>(spectrum + i * 8, dot(table + i * 64, time, 8));
  memory.fill(spectrum + size * 8, 0, CELL);
  store<f64>(spectrum + size * 8, load<f64>(spectrum, 16));
  store<f64>(spectrum, 0, 16);
}

/** The inverse of forwardFft, times size / 2. Overwrites `spectrum`. */
export function inverseFft(spectrum: usize, time: usize, size: usize, table: usize): void {
  const diagonal = f64x2.splat(Math.SQRT1_2);
  store<f64>(spectrum, load<f64>(spectrum) / 2);
  store<f64>(spectrum, load<f64>(spectrum + size * 8) / 2, 16);
  for (let i: usize = 0; i < 8; i++) store<f64>(time + i * 8, dot(table + MATRIX + i * 64, spectrum, 8));
  for (let n: usize = 16; n <= size; n *= 2) {
    const block = spectrum + 4 * n;
    interpolate(block, n / 8, table + 2 * MATRIX);
    for (let t = time, cell = block; t < time + n; t += 16, cell += 2 * CELL) {
      const plusRe = lowLanes(v128.load(cell), v128.load(cell, 32));
      const minusRe = highLanes(v128.load(cell), v128.load(cell, 32));
      const plusIm = lowLanes(v128.load(cell, 16), v128.load(cell, 48));
      const minusIm = highLanes(v128.load(cell, 16), v128.load(cell, 48));
      const re = mul(sub(plusRe, minusRe), diagonal);
      const im = mul(sub(plusIm, minusIm), diagonal);
      unfold(t, 4 * n, add(plusRe, minusRe));
      unfold(t + n, 4 * n, add(re, im));
      unfold(t + 2 * n, 4 * n, add(plusIm, minusIm));
      unfold(t + 3 * n, 4 * n, sub(im, re));
    }
  }
}

/** a *= gain·b, bin by bin, for spectra of `size` samples. */
export function multiplySpectra(a: usize, b: usize, size: usize, gain: f64): void {
  const gains = f64x2.splat(gain);
  for (const last = a + size * 8; a <= last; a += CELL, b += CELL) {
    const re = mul(v128.load(a), gains);
    const im = mul(v128.load(a, 16), gains);
    v128.store(a, productRe(re, im, v128.load(b), v128.load(b, 16)));
    v128.store(a, productIm(re, im, v128.load(b), v128.load(b, 16)), 16);
  }
}

/** a = gain·|a|², bin by bin. */
export function powerSpectrum(a: usize, size: usize, gain: f64): void {
  const gains = f64x2.splat(gain);
  for (const last = a + size * 8; a <= last; a += CELL) {
    v128.store(a, mul(gains, conjugateRe(v128.load(a), v128.load(a, 16), v128.load(a), v128.load(a, 16))));
    v128.store(a, f64x2.splat(0), 16);
  }
}
