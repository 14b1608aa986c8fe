// The sample-rate stages of PEMO-Q's ear model, for two auditory channels at once, one in each lane.
import { add, mul, sub } from './vector';

const LOOPS: usize = 5;

function at(table: usize, index: usize): v128 {
  return v128.load(table + 16 * index);
}

/**
 * Gammatone filter, hair cell, adaptation loops and a one-pole lowpass. `table` holds pairs: the gammatone's gain and
 * its pole's two parts; the hair cell's pole; the lowpass's pole; the floor before the loops; then each loop's pole,
 * threshold and state.
 */
export function auditoryPair(input: usize, count: usize, table: usize, first: usize, second: usize): void {
  const one = f64x2.splat(1);
  const loops = table + 16 * 6;
  const rest = at(loops, 3 * LOOPS - 2);
  const scale = f64x2.div(f64x2.splat(100), sub(one, rest));
  // Far below any effect, this keeps the states from becoming denormal numbers in silence, which is slow.
  const trickle = f64x2.splat(1e-200);
  let re1 = f64x2.splat(0);
  let im1 = re1;
  let re2 = re1;
  let im2 = re1;
  let re3 = re1;
  let im3 = re1;
  let re4 = re1;
  let im4 = re1;
  let hair = re1;
  let smoothed = re1;
  for (let i: usize = 0; i < 8 * count; i += 8) {
    const c = at(table, 1);
    const s = at(table, 2);
    let next = add(add(mul(v128.load64_splat(input + i), at(table, 0)), trickle), sub(mul(c, re1), mul(s, im1)));
    im1 = add(mul(c, im1), mul(s, re1));
    re1 = next;
    next = add(re1, sub(mul(c, re2), mul(s, im2)));
    im2 = add(im1, add(mul(c, im2), mul(s, re2)));
    re2 = next;
    next = add(re2, sub(mul(c, re3), mul(s, im3)));
    im3 = add(im2, add(mul(c, im3), mul(s, re3)));
    re3 = next;
    next = add(re3, sub(mul(c, re4), mul(s, im4)));
    im4 = add(im3, add(mul(c, im4), mul(s, re4)));
    re4 = next;

    hair = onePole(hair, f64x2.pmax(re4, trickle), at(table, 3));
    let adapted = f64x2.pmax(hair, at(table, 5));
    for (let loop = loops; loop < loops + 48 * LOOPS; loop += 48) {
      adapted = f64x2.div(adapted, at(loop, 2));
      v128.store(loop, f64x2.pmax(at(loop, 1), onePole(at(loop, 2), adapted, at(loop, 0))), 32);
    }
    smoothed = onePole(smoothed, mul(sub(adapted, rest), scale), at(table, 4));
    store<f64>(first + i, f64x2.extract_lane(smoothed, 0));
    store<f64>(second + i, f64x2.extract_lane(smoothed, 1));
  }
}

function onePole(state: v128, input: v128, pole: v128): v128 {
  return add(mul(pole, state), mul(sub(f64x2.splat(1), pole), input));
}
