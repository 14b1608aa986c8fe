// Burg's method from the autocorrelation, after Vos, "A Fast Implementation of Burg's Method" (2013). With Φ the sum of
// the forward and backward covariance matrices, it keeps g = Φ·c up to date, and never forms the error signals.
import { stepUp } from './ar';
import { add, dot, mul, sub, sumLanes, swapLanes } from './vector';

/** How often, in stages, the amplification of rounding errors is checked. */
const CHECK_EVERY: usize = 32;

/** g[j] += k·g[order - j] - forward·head[j] - backward·tail[j]. Returns Σ g[j]·c[order + 1 - j] of the new g. */
function updateProduct(
  g: usize,
  c: usize,
  head: usize,
  tail: usize,
  order: usize,
  k: f64,
  forward: f64,
  backward: f64,
): f64 {
  const ks = f64x2.splat(k);
  const fs = f64x2.splat(forward);
  const bs = f64x2.splat(backward);
  let lows = f64x2.splat(0);
  let highs = lows;
  let low: usize = 0;
  let high = order * 8;
  for (; low + 24 <= high; low += 16, high -= 16) {
    const top = high - 8;
    const a = v128.load(g + low);
    const b = v128.load(g + top);
    const newA = sub(
      add(a, mul(ks, swapLanes(b))),
      add(mul(fs, v128.load(head + low)), mul(bs, v128.load(tail + low))),
    );
    const newB = sub(
      add(b, mul(ks, swapLanes(a))),
      add(mul(fs, v128.load(head + top)), mul(bs, v128.load(tail + top))),
    );
    v128.store(g + low, newA);
    v128.store(g + top, newB);
    lows = add(lows, mul(newA, swapLanes(v128.load(c + top, 8))));
    highs = add(highs, mul(newB, swapLanes(v128.load(c + low, 8))));
  }
  let sum = sumLanes(add(lows, highs));
  for (; low <= high; low += 8, high -= 8) {
    const a = load<f64>(g + low);
    const b = load<f64>(g + high);
    const newA = a + k * b - (forward * load<f64>(head + low) + backward * load<f64>(tail + low));
    const newB = b + k * a - (forward * load<f64>(head + high) + backward * load<f64>(tail + high));
    store<f64>(g + low, newA);
    store<f64>(g + high, newB);
    sum += newA * load<f64>(c + high, 8);
    if (low === high) break;
    sum += newB * load<f64>(c + low, 8);
  }
  return sum;
}

/**
 * `x` and `reversed` hold the signal both ways round, each between zeros. `row` holds twice its autocorrelation from
 * lag order + 1 down to lag 0, and becomes Φ's last row. `c` holds [1, 0, …] and `g` zeros, order + 2 values each.
 * Gives up, and returns false, once ‖c‖² times the prediction gain passes `limit`: rounding errors grow by that factor.
 */
export function fastBurg(
  x: usize,
  reversed: usize,
  length: usize,
  row: usize,
  c: usize,
  g: usize,
  order: usize,
  limit: f64,
): bool {
  row += order * 8;
  const total = load<f64>(row, 8);
  let energy = total - load<f64>(x) * load<f64>(x) - load<f64>(reversed) * load<f64>(reversed);
  let cross = load<f64>(row);
  store<f64>(g, energy);
  store<f64>(g, cross, 8);
  for (let stage: usize = 1; stage <= order; stage++) {
    const k = -cross / energy;
    if (!(energy > 0 && abs(k) < 1)) return false;
    stepUp(c, stage, k);

    // The samples at each end that the next stage no longer covers, and the errors there.
    const head = reversed + (length - 1 - stage) * 8;
    const tail = x + (length - 1 - stage) * 8;
    const firsts = v128.load64_splat(head);
    const lasts = v128.load64_splat(tail);
    let forwards = f64x2.splat(0);
    let backwards = forwards;
    let products = forwards;
    row -= 8;
    for (let i: usize = 0; i <= stage * 8; i += 16) {
      const filter = v128.load(c + i);
      const edges = add(mul(firsts, v128.load(x + i - 8)), mul(lasts, v128.load(reversed + i - 8)));
      const covariance = sub(v128.load(row + i), edges);
      v128.store(row + i, covariance);
      products = add(products, mul(covariance, filter));
      forwards = add(forwards, mul(v128.load(head + i), filter));
      backwards = add(backwards, mul(v128.load(tail + i), filter));
    }
    const forward = sumLanes(forwards);
    const backward = sumLanes(backwards);
    const last = sumLanes(products);
    cross = last + updateProduct(g, c, head, tail, stage, k, forward, backward);
    store<f64>(g + stage * 8, last, 8);

    energy *= 1 - k * k;
    if ((stage % CHECK_EVERY === 0 || stage === order) && !(dot(c, c, stage + 1) * total < limit * energy))
      return false;
    energy -= forward * forward + backward * backward;
  }
  return true;
}
