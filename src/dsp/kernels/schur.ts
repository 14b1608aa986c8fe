// The generalised Schur algorithm for displacement rank 4; docs/etter-solver.md derives it.
import { add, addScaled, dot, mul, sub } from './vector';

/** Moves the weight of a column's `head` into the pivot's, and returns how much of that column the pivot takes in. */
function absorb(pivotWeight: usize, weight: usize, head: f64): v128 {
  const before = load<f64>(pivotWeight);
  const share = load<f64>(weight) * head;
  const after = before + share * head;
  store<f64>(pivotWeight, after);
  store<f64>(weight, load<f64>(weight) * (before / after));
  return f64x2.splat(share / after);
}

/**
 * Computes `steps` columns of L in the factorisation L·diag(d)·Lᵀ of a matrix with `rows` rows left and `width`
 * diagonals on and below the main one, an even number. The generator's four columns start at the current row and have
 * a spare element at the end, and `weights` holds their four signed weights. `pivot` starts with 1, and moves down a
 * row with each step, which here means that it stays in place while the others advance.
 * Each column of L is stored in `factor`, `width` apart, unless that is 0; otherwise `rhs` is forward-substituted and
 * divided by d. Returns false if the matrix is not positive definite.
 */
export function schurSteps(
  pivot: usize,
  first: usize,
  second: usize,
  third: usize,
  weights: usize,
  rows: usize,
  width: usize,
  steps: usize,
  rhs: usize,
  factor: usize,
): bool {
  for (let step: usize = 0; step < steps; step++, first += 8, second += 8, third += 8) {
    const count = min(width, rows - step);
    const head1 = v128.load64_splat(first);
    const head2 = v128.load64_splat(second);
    const head3 = v128.load64_splat(third);
    const gain1 = absorb(weights, weights + 8, load<f64>(first));
    const gain2 = absorb(weights, weights + 16, load<f64>(second));
    const gain3 = absorb(weights, weights + 24, load<f64>(third));
    if (!(load<f64>(weights) > 0)) return false;
    for (let i: usize = 0; i < count * 8; i += 16) {
      let column = v128.load(pivot + i);
      const q = sub(v128.load(first + i), mul(head1, column));
      column = add(column, mul(gain1, q));
      const r = sub(v128.load(second + i), mul(head2, column));
      column = add(column, mul(gain2, r));
      const s = sub(v128.load(third + i), mul(head3, column));
      v128.store(pivot + i, add(column, mul(gain3, s)));
      v128.store(first + i, q);
      v128.store(second + i, r);
      v128.store(third + i, s);
    }
    if (factor) {
      memory.copy(factor + step * width * 8, pivot, count * 8);
    } else {
      const at = rhs + step * 8;
      addScaled(at + 8, pivot + 8, -load<f64>(at), count - 1);
      store<f64>(at, load<f64>(at) / load<f64>(weights));
    }
  }
  return true;
}

/** Solves Lᵀx = y in place for the `steps` rows whose columns schurSteps stored; later rows are solved already. */
export function backSubstitute(factor: usize, rows: usize, width: usize, steps: usize, y: usize): void {
  for (let step = steps; step-- > 0; ) {
    const column = factor + step * width * 8;
    const at = y + step * 8;
    store<f64>(at, load<f64>(at) - dot(column + 8, at + 8, min(width, rows - step) - 1));
  }
}
