// Etter's normal equations in O(M·min(M, K)) time; docs/etter-solver.md has the derivation.
import { autocorrelation, convolve, correlate } from './fft.ts';
import { dot, resized } from './vector.ts';
import { kernels, scratch } from './wasm.ts';

/** The largest accepted ‖Dx - rhs‖ / (‖D‖·‖x‖ + ‖rhs‖). A sound solve gives about 1e-15. */
const BACKWARD_ERROR_LIMIT = 1e-11;

/** AᵀA·x, where A is the lower-triangular Toeplitz matrix with first column `a`. */
function gramProduct(a: Float64Array, x: Float64Array): Float64Array {
  return correlate(a, convolve(a, x).subarray(0, x.length));
}

function isAccurate(a: Float64Array, b: Float64Array, rhs: Float64Array, x: Float64Array): boolean {
  const backward = gramProduct(b, x.toReversed()).reverse();
  const residual = gramProduct(a, x).map((value, i) => value + backward[i] - rhs[i]);
  const scale = (dot(a, a) + dot(b, b)) * Math.sqrt(dot(x, x)) + Math.sqrt(dot(rhs, rhs));
  return Math.sqrt(dot(residual, residual)) <= BACKWARD_ERROR_LIMIT * scale;
}

/** D - Z·D·Zᵀ = Σ weights[i]·columns[i]·columns[i]ᵀ, and the first column starts with 1. */
interface Generator {
  columns: Float64Array[];
  weights: number[];
}

function generator(a: Float64Array, b: Float64Array, size: number): Generator {
  const lags = autocorrelation(a, a.length);
  const scaled = lags.map((value) => value / lags[0]);
  const truncated = resized(a, size + 1).reverse();
  return { columns: [scaled, b, scaled.with(0, 0), truncated.subarray(0, size)], weights: [lags[0], 1, -lags[0], -1] };
}

function solveFromGenerator(initial: Generator, width: number, rhs: Float64Array): Float64Array | undefined {
  const size = rhs.length;
  // Back substitution needs the factor's columns last to first. They are recomputed a stretch at a time from
  // checkpoints, and this stride makes the checkpoints and one stretch equally large.
  const stride = Math.ceil(2 * Math.sqrt(size));
  const [x, factor, weights, pivot, ...others] = scratch(size, stride * width, 4, width, size, size, size);
  for (const [i, column] of [pivot, ...others].entries()) column.set(initial.columns[i]);
  weights.set(initial.weights);
  x.set(rhs);

  const activeAt = (row: number): Float64Array[] => [
    pivot,
    ...others.map((column) => column.subarray(row, row + stride + width)),
    weights,
  ];
  const stepsAt = (row: number): number => Math.min(stride, size - row);
  const advance = (row: number, storeAt: number): number => {
    const [g0, g1, g2, g3, weighed] = activeAt(row).map((column) => column.byteOffset);
    const right = x.subarray(row).byteOffset;
    return kernels.schurSteps(g0, g1, g2, g3, weighed, size - row, width, stepsAt(row), right, storeAt);
  };

  const checkpoints: { row: number; saved: Float64Array[] }[] = [];
  for (let row = 0; row < size; row += stride) {
    checkpoints.push({ row, saved: activeAt(row).map((column) => column.slice()) });
    if (!advance(row, 0)) return undefined;
  }
  for (const { row, saved } of checkpoints.reverse()) {
    for (const [i, column] of activeAt(row).entries()) column.set(saved[i]);
    advance(row, factor.byteOffset);
    kernels.backSubstitute(factor.byteOffset, size - row, width, stepsAt(row), x.subarray(row).byteOffset);
  }
  return x.slice();
}

/**
 * Solves (AᵀA + BᵀB)·x = rhs, where A is lower-triangular Toeplitz with first column `forward` and B is
 * upper-triangular Toeplitz with first row `backward`. Returns undefined if rounding has made the system singular.
 */
export function solveEtter(forward: Float64Array, backward: Float64Array, rhs: Float64Array): Float64Array | undefined {
  const a = forward.subarray(0, rhs.length);
  const b = backward.subarray(0, rhs.length);
  const width = 2 * Math.ceil(Math.max(a.length, b.length) / 2);
  const x = solveFromGenerator(generator(a, b, rhs.length), width, rhs);
  return x && isAccurate(a, b, rhs, x) ? x : undefined;
}
