import { kernels, scratch } from './wasm.ts';

/** The solution and the prediction-error filter for the largest leading block that is positive definite. */
export function levinson(r: Float64Array, rhs: Float64Array): { x: Float64Array; c: Float64Array; solvedRows: number } {
  const size = rhs.length;
  const [reversed, c, right, x] = scratch(size, size, size, size);
  reversed.set(r.subarray(0, size));
  reversed.reverse();
  right.set(rhs);
  c[0] = 1;
  const solvedRows = kernels.levinson(reversed.byteOffset, size, c.byteOffset, right.byteOffset, x.byteOffset);
  return { x: x.slice(), c: c.slice(), solvedRows };
}

/**
 * Solves Σj r[|i-j|]·x[j] = rhs[i] by Levinson's recursion, with r taken as 0 past its end.
 * Returns undefined if the matrix is not positive definite.
 */
export function solveToeplitz(r: Float64Array, rhs: Float64Array): Float64Array | undefined {
  const { x, solvedRows } = levinson(r, rhs);
  return solvedRows === rhs.length ? x : undefined;
}
