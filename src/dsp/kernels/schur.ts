// The generalised Schur algorithm for displacement rank 4; docs/etter-solver.md derives it.
import { add, addScaled, dot, mul, sub } from './vector';

/** √(a² + b²) with the sign of a, so that the rotation built from it is the identity when b is 0. */
function signedLength(a: f64, b: f64): f64 {
  return b === 0 ? a : copysign(sqrt(a * a + b * b), a);
}

/**
 * Computes `steps` columns of the Cholesky factor L of a matrix with `rows` rows left and `width` diagonals on and
 * below the main one, an even number. All four generator columns start at the current row, and have a spare element at the end.
 * `pivot` moves down a row with each step, which here means that it stays in place while the others advance.
 * Each column of L is stored in `factor`, `width` apart, unless that is 0; otherwise `rhs` is forward-substituted.
 * Returns false if the matrix is not positive definite.
 */
export function schurSteps(
  pivot: usize,
  plus: usize,
  minusA: usize,
  minusB: usize,
  rows: usize,
  width: usize,
  steps: usize,
  rhs: usize,
  factor: usize,
): bool {
  for (let step: usize = 0; step < steps; step++, plus += 8, minusA += 8, minusB += 8) {
    const count = min(width, rows - step);
    const positive = signedLength(load<f64>(pivot), load<f64>(plus));
    const negative = signedLength(load<f64>(minusA), load<f64>(minusB));
    const rho = negative / positive;
    if (!(abs(rho) < 1)) return false;
    const shrink = sqrt((1 - rho) * (1 + rho));
    const cosPlus = f64x2.splat(load<f64>(pivot) / positive);
    const sinPlus = f64x2.splat(load<f64>(plus) / positive);
    const cosMinus = f64x2.splat(negative === 0 ? 1 : load<f64>(minusA) / negative);
    const sinMinus = f64x2.splat(negative === 0 ? 0 : load<f64>(minusB) / negative);
    const rhos = f64x2.splat(rho);
    const shrinks = f64x2.splat(shrink);
    const stretches = f64x2.splat(1 / shrink);
    for (let i: usize = 0; i < count * 8; i += 16) {
      const p = v128.load(pivot + i);
      const q = v128.load(plus + i);
      const r = v128.load(minusA + i);
      const s = v128.load(minusB + i);
      const gatheredPlus = add(mul(cosPlus, p), mul(sinPlus, q));
      const gatheredMinus = add(mul(cosMinus, r), mul(sinMinus, s));
      // The hyperbolic rotation in its mixed form, which is the stable one.
      const column = mul(sub(gatheredPlus, mul(rhos, gatheredMinus)), stretches);
      v128.store(pivot + i, column);
      v128.store(plus + i, sub(mul(cosPlus, q), mul(sinPlus, p)));
      v128.store(minusA + i, sub(mul(shrinks, gatheredMinus), mul(rhos, column)));
      v128.store(minusB + i, sub(mul(cosMinus, s), mul(sinMinus, r)));
    }
    if (factor) {
      memory.copy(factor + step * width * 8, pivot, count * 8);
    } else {
      const at = rhs + step * 8;
      const solved = load<f64>(at) / load<f64>(pivot);
      store<f64>(at, solved);
      addScaled(at + 8, pivot + 8, -solved, count - 1);
    }
  }
  return true;
}

/** Solves Lᵀx = y in place for the `steps` rows whose columns schurSteps stored; later rows are solved already. */
export function backSubstitute(factor: usize, rows: usize, width: usize, steps: usize, y: usize): void {
  for (let step = steps; step-- > 0; ) {
    const column = factor + step * width * 8;
    const at = y + step * 8;
    store<f64>(at, (load<f64>(at) - dot(column + 8, at + 8, min(width, rows - step) - 1)) / load<f64>(column));
  }
}
