import { add, mul, sub, sumLanes } from './vector';

/** The high word of a non-negative float64 grows with its value, by 2^20 an octave. */
const OCTAVE: i64 = 1 << 20;
const WORDS: i64 = 0xffffffff;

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

/**
 * The k-th largest of `count` non-negative values, exactly. Only those in a narrow bracket around `guess` are copied
 * to `candidates` and selected among; a bracket that misses moves on and widens.
 */
function kthLargest(values: usize, count: usize, k: usize, guess: f64, candidates: usize): f64 {
  let width = OCTAVE / 4;
  let from = max<i64>((reinterpret<i64>(guess) >>> 32) - width / 2, 0);
  while (true) {
    const low = u32(from);
    const high = u32(min(from + width, WORDS));
    let above: usize = 0;
    let next = candidates;
    for (let p = values, end = values + count * 8; p < end; p += 8) {
      const word = load<u32>(p, 4);
      store<u64>(next, load<u64>(p));
      next += usize(word - low <= high - low) << 3;
      above += usize(word > high);
    }
    const inside = (next - candidates) / 8;
    if (above < k && k <= above + inside) return quickselect(candidates, inside, k - above - 1);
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
