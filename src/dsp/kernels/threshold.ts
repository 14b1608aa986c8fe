import { add, mul, sub, sumLanes } from './vector';

/** The high word of a non-negative float64 grows with its value, by 2^20 an octave. */
const OCTAVE: i64 = 1 << 20;
const WORDS: i64 = 0x7fffffff;

/** The value that would stand at `rank` (from 0) in falling order. Hoare's selection; it reorders `values`. */
function quickselect(values: usize, count: usize, rank: usize): f64 {
  const target = values + rank * 8;
  let low = values;
  let high = values + (count - 1) * 8;
  while (low < high) {
    const pivot = load<f64>(target);
    let i = low;
    let j = high;
    while (i <= j) {
      while (load<f64>(i) > pivot) i += 8;
      while (load<f64>(j) < pivot) j -= 8;
      if (i <= j) {
        const kept = load<f64>(i);
        store<f64>(i, load<f64>(j));
        store<f64>(j, kept);
        i += 8;
        j -= 8;
      }
    }
    if (j < target) low = i;
    if (target < i) high = j;
  }
  return load<f64>(target);
}

/** The high words of the four values at `at`. */
function wordsAt(at: usize): v128 {
  return v128.shuffle<i32>(v128.load(at), v128.load(at, 16), 1, 3, 5, 7);
}

/** A bit for each of sixteen words that exceeds `limit`. */
function bitsAbove(a: v128, b: v128, c: v128, d: v128, limit: v128): i32 {
  const first = i16x8.narrow_i32x4_s(i32x4.gt_s(a, limit), i32x4.gt_s(b, limit));
  const second = i16x8.narrow_i32x4_s(i32x4.gt_s(c, limit), i32x4.gt_s(d, limit));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
}

/**
 * The k-th largest of `count` non-negative values, exactly; `count` is one more than a multiple of 16. Only those in a
 * narrow bracket around `guess` are copied to `candidates` and selected among; a bracket that misses moves on and widens.
 */
function kthLargest(values: usize, count: usize, k: usize, guess: f64, candidates: usize): f64 {
  const last = values + (count - 1) * 8;
  let width = OCTAVE / 64;
  let from = max<i64>((reinterpret<i64>(guess) >>> 32) - width / 2, 0);
  while (true) {
    const low = i32(from);
    const high = i32(min(from + width, WORDS));
    const lows = i32x4.splat(low - 1);
    const highs = i32x4.splat(high);
    const word = load<i32>(last, 4);
    let above = usize(word > high);
    store<f64>(candidates, load<f64>(last));
    let next = candidates + (usize(word >= low && word <= high) << 3);
    for (let p = values; p < last; p += 128) {
      const a = wordsAt(p);
      const b = wordsAt(p + 32);
      const c = wordsAt(p + 64);
      const d = wordsAt(p + 96);
      const over = bitsAbove(a, b, c, d, highs);
      above += popcnt(over);
      for (let bits = bitsAbove(a, b, c, d, lows) ^ over; bits; bits &= bits - 1, next += 8) {
        store<f64>(next, load<f64>(p + ctz(bits) * 8));
      }
    }
    const inside = (next - candidates) / 8;
    if (above < k && k <= above + inside) return quickselect(candidates, inside, k - above - 1);
    // Only a NaN lies below 0, and no bracket would ever hold it.
    if (low === 0 && k > above) return 0;
    width *= 4;
    from = k <= above ? i64(high) : max<i64>(from - width, 0);
  }
}

function power(re: v128, im: v128): v128 {
  return add(mul(re, re), mul(im, im));
}

/**
 * One SPAIN threshold step on a frame, for spectra of `size` samples (layout in fft.ts). The dual variable is kept as
 * w = s - u from the last step, so that z + u = 2z - w. On return `w` and `out` both hold the new s - u; `out` may be
 * `z`. The threshold at `level` is read as a guess and updated. `work` has room for two spectra.
 * Bin 0 and the Nyquist bin are ranked with the given weights on their power. Returns Σ |z - s|², in which those two
 * count `endNorm` times.
 */
export function spainThreshold(
  z: usize,
  w: usize,
  out: usize,
  size: usize,
  k: usize,
  level: usize,
  work: usize,
  dcRank: f64,
  nyquistRank: f64,
  endNorm: f64,
): f64 {
  const last = size * 8;
  for (let i: usize = 0, p = work; i <= last; i += 32, p += 16) {
    const zRe = v128.load(z + i);
    const zIm = v128.load(z + i, 16);
    v128.store(p, power(sub(add(zRe, zRe), v128.load(w + i)), sub(add(zIm, zIm), v128.load(w + i, 16))));
  }
  store<f64>(work, load<f64>(work) * dcRank);
  store<f64>(work + last / 2, load<f64>(work + last / 2) * nyquistRank);

  const bins = size / 2 + 1;
  const threshold = k < bins ? kthLargest(work, bins, k, load<f64>(level), work + last) : 0;
  store<f64>(level, threshold);

  let ends: f64 = 0;
  for (let i: usize = 0; i <= last; i += last) {
    const miss = load<f64>(work + i / 2) >= threshold ? load<f64>(w + i) - load<f64>(z + i) : load<f64>(z + i);
    ends += miss * miss;
  }

  // A kept bin has z - s = w - z and s - u = z. A dropped bin has the two the other way round.
  const thresholds = f64x2.splat(threshold);
  let distance = f64x2.splat(0);
  for (let i: usize = 0, p = work; i <= last; i += 32, p += 16) {
    const dropped = f64x2.lt(v128.load(p), thresholds);
    const zRe = v128.load(z + i);
    const zIm = v128.load(z + i, 16);
    const restRe = sub(v128.load(w + i), zRe);
    const restIm = sub(v128.load(w + i, 16), zIm);
    const swapRe = v128.and(v128.xor(zRe, restRe), dropped);
    const swapIm = v128.and(v128.xor(zIm, restIm), dropped);
    const re = v128.xor(zRe, swapRe);
    const im = v128.xor(zIm, swapIm);
    v128.store(w + i, re);
    v128.store(w + i, im, 16);
    v128.store(out + i, re);
    v128.store(out + i, im, 16);
    distance = add(distance, power(v128.xor(restRe, swapRe), v128.xor(restIm, swapIm)));
  }
  return sumLanes(distance) + (endNorm - 1) * ends;
}
