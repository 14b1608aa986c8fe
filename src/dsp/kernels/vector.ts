export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function swapLanes(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function lowLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function sumLanes(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** Σ a[i]·b[i], with four accumulators to hide the latency of addition. */
export function dot(a: usize, b: usize, count: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = a + count * 8;
  for (; a + 64 <= end; a += 64, b += 64) {
    s0 = add(s0, mul(v128.load(a), v128.load(b)));
    s1 = add(s1, mul(v128.load(a, 16), v128.load(b, 16)));
    s2 = add(s2, mul(v128.load(a, 32), v128.load(b, 32)));
    s3 = add(s3, mul(v128.load(a, 48), v128.load(b, 48)));
  }
  let sum = sumLanes(add(add(s0, s1), add(s2, s3)));
  for (; a < end; a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** target[i] += a[i]·b[i] */
export function multiplyAdd(target: usize, a: usize, b: usize, count: usize): void {
  const end = target + count * 8;
  for (; target + 16 <= end; target += 16, a += 16, b += 16) {
    v128.store(target, add(v128.load(target), mul(v128.load(a), v128.load(b))));
  }
  if (target < end) store<f64>(target, load<f64>(target) + load<f64>(a) * load<f64>(b));
}

/** target[i] += gain·source[i] */
export function addScaled(target: usize, source: usize, gain: f64, count: usize): void {
  const gains = f64x2.splat(gain);
  const end = target + count * 8;
  for (; target + 16 <= end; target += 16, source += 16) {
    v128.store(target, add(v128.load(target), mul(gains, v128.load(source))));
  }
  if (target < end) store<f64>(target, load<f64>(target) + gain * load<f64>(source));
}

/** out[m] is the product of the filter's phase (m·q mod p) with the `taps` samples from floor(m·q / p) on. */
export function polyphase(x: usize, phases: usize, taps: usize, p: usize, q: usize, out: usize, count: usize): void {
  for (let m: usize = 0, phase: usize = 0; m < count; m++) {
    store<f64>(out + 8 * m, dot(x, phases + 8 * taps * phase, taps));
    phase += q;
    x += 8 * (phase / p);
    phase %= p;
  }
}
