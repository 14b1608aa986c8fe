import { add, dot, mul, sumLanes, swapLanes } from './vector';

/** Raises a prediction-error filter to `order` in place: c += k·reverse(c). c[order] must be 0 on entry. */
export function stepUp(c: usize, order: usize, k: f64): void {
  const ks = f64x2.splat(k);
  let low = c;
  let high = c + order * 8;
  for (; low + 24 <= high; low += 16, high -= 16) {
    const head = v128.load(low);
    const tail = v128.load(high - 8);
    v128.store(low, add(head, mul(ks, swapLanes(tail))));
    v128.store(high - 8, add(tail, mul(ks, swapLanes(head))));
  }
  for (; low <= high; low += 8, high -= 8) {
    const head = load<f64>(low);
    const tail = load<f64>(high);
    store<f64>(low, head + k * tail);
    store<f64>(high, tail + k * head);
  }
}

/**
 * Burg's lattice. `forward` and `backward` hold x[1…] and x[…-1], `count` values each, and are overwritten; `c` holds
 * [1, 0, …]. Stops, and returns false, once the error has fallen to `floor` times the signal's energy.
 */
export function burg(forward: usize, backward: usize, count: usize, c: usize, order: usize, floor: f64): bool {
  let cross = dot(forward, backward, count);
  let energy = dot(forward, forward, count) + dot(backward, backward, count);
  const lowest = energy * floor;
  for (let stage: usize = 1; stage <= order; stage++) {
    if (!(energy > lowest)) return false;
    const k = (-2 * cross) / energy;
    stepUp(c, stage, k);

    // One sweep updates both errors, realigns them by a sample and gathers the next stage's sums.
    const ks = f64x2.splat(k);
    const end = forward + (count - stage) * 8;
    let crosses = f64x2.splat(0);
    let energies = crosses;
    let f = forward;
    let b = backward;
    for (; f + 32 <= end; f += 32, b += 32) {
      const f0 = add(v128.load(f, 8), mul(ks, v128.load(b, 8)));
      const b0 = add(v128.load(b), mul(ks, v128.load(f)));
      const f1 = add(v128.load(f, 24), mul(ks, v128.load(b, 24)));
      const b1 = add(v128.load(b, 16), mul(ks, v128.load(f, 16)));
      v128.store(f, f0);
      v128.store(b, b0);
      v128.store(f, f1, 16);
      v128.store(b, b1, 16);
      crosses = add(crosses, add(mul(f0, b0), mul(f1, b1)));
      energies = add(energies, add(add(mul(f0, f0), mul(b0, b0)), add(mul(f1, f1), mul(b1, b1))));
    }
    cross = sumLanes(crosses);
    energy = sumLanes(energies);
    for (; f < end; f += 8, b += 8) {
      const f0 = load<f64>(f, 8) + k * load<f64>(b, 8);
      const b0 = load<f64>(b) + k * load<f64>(f);
      store<f64>(f, f0);
      store<f64>(b, b0);
      cross += f0 * b0;
      energy += f0 * f0 + b0 * b0;
    }
  }
  return true;
}

/**
 * Levinson's recursion on the symmetric Toeplitz matrix of `size` rows whose first column is given reversed, after a
 * zero. `c` holds [1, 0, …] and receives the prediction-error filter; `x` holds zeros and receives the solution.
 * Returns the size of the largest leading block that is positive definite.
 */
export function levinson(reversed: usize, size: usize, c: usize, rhs: usize, x: usize): usize {
  let row = reversed + (size - 1) * 8;
  let error = load<f64>(row);
  if (!(error > 0)) return 0;
  store<f64>(x, load<f64>(rhs) / error);
  row -= 8;
  let filtered = load<f64>(row);
  let reached = filtered * load<f64>(x);
  for (let n: usize = 1; n < size; n++) {
    const k = -filtered / error;
    error *= 1 - k * k;
    if (!(error > 0)) return n;
    const gain = (load<f64>(rhs + n * 8) - reached) / error;

    // One sweep from both ends does c += k·reverse(c) and x += gain·reverse(c), and multiplies both by the next row.
    row -= 8;
    const ks = f64x2.splat(k);
    const gains = f64x2.splat(gain);
    let filters = f64x2.splat(0);
    let solutions = filters;
    let low: usize = 0;
    let high = n * 8;
    for (; low + 24 <= high; low += 16, high -= 16) {
      const top = high - 8;
      const head = v128.load(c + low);
      const tail = v128.load(c + top);
      const newHead = add(head, mul(ks, swapLanes(tail)));
      const newTail = add(tail, mul(ks, swapLanes(head)));
      const xHead = add(v128.load(x + low), mul(gains, swapLanes(newTail)));
      const xTail = add(v128.load(x + top), mul(gains, swapLanes(newHead)));
      const rowHead = v128.load(row + low);
      const rowTail = v128.load(row + top);
      v128.store(c + low, newHead);
      v128.store(c + top, newTail);
      v128.store(x + low, xHead);
      v128.store(x + top, xTail);
      filters = add(filters, add(mul(rowHead, newHead), mul(rowTail, newTail)));
      solutions = add(solutions, add(mul(rowHead, xHead), mul(rowTail, xTail)));
    }
    const middle = high + 8 > low ? (high + 8 - low) / 8 : 0;
    if (middle) stepUp(c + low, middle - 1, k);
    for (let i = low; i <= high; i += 8) store<f64>(x + i, load<f64>(x + i) + gain * load<f64>(c + n * 8 - i));
    filtered = sumLanes(filters) + dot(row + low, c + low, middle);
    reached = sumLanes(solutions) + dot(row + low, x + low, middle);
  }
  return size;
}

/** Continues `signal`, whose first `order` samples are the past, by `count` samples. `reversed` is [cK … c1]. */
export function predict(signal: usize, reversed: usize, order: usize, count: usize): void {
  for (const end = signal + count * 8; signal < end; signal += 8) {
    store<f64>(signal + order * 8, 0 - dot(signal, reversed, order));
  }
}
