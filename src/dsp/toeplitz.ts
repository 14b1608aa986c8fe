import { kernels, scratch } from './wasm.ts';

/**
 * Solves Σj r[|i-j|]·x[j] = rhs[i] by Levinson's recursion, with r taken as 0 past its end.
 * Returns undefined if the matrix is not positive definite.
 */
export function solveToeplitz(r: Float64Array, rhs: Float64Array): Float64Array | undefined {
  const size = rhs.length;
  const band = Math.min(r.length, size) - 1;
  const [reversed, c, right, x] = scratch(band + 1, size, size, size);
  reversed.set(r.subarray(0, band + 1).toReversed());
  right.set(rhs);
  c[0] = 1;
  const solved = kernels.levinson(reversed.byteOffset, band, size, c.byteOffset, right.byteOffset, x.byteOffset);
  return solved === size ? x.slice() : undefined;
}
