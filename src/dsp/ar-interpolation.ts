// The missing samples that minimise the energy of a block's full convolution with an AR model.
import { applyResponse, autocorrelation, fftSize, responseFromPower, spectrumOf } from './fft.ts';
import { solveToeplitz } from './toeplitz.ts';
import { dot, runsOf } from './vector.ts';

/** Conjugate gradients stop at this relative residual, or after this many steps; every step lowers the energy. */
const TOLERANCE = 1e-9;
const MOST_STEPS = 400;

type Operator = (x: Float64Array) => Float64Array;

function conjugateGradients(
  matrix: Operator,
  precondition: Operator,
  rhs: Float64Array,
  start: Float64Array,
): Float64Array {
  const x = start.slice();
  const residual = matrix(x).map((value, i) => rhs[i] - value);
  const direction = precondition(residual);
  const goal = TOLERANCE ** 2 * dot(rhs, precondition(rhs));
  let error = dot(residual, direction);
  for (let step = 0; step < MOST_STEPS && error > goal; step++) {
    const image = matrix(direction);
    const curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    const length = error / curvature;
    for (let i = 0; i < x.length; i++) {
      x[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    const next = precondition(residual);
    const nextError = dot(residual, next);
    for (let i = 0; i < x.length; i++) direction[i] = next[i] + (nextError / error) * direction[i];
    error = nextError;
  }
  return x;
}

/**
 * Returns `block` with new values where `missing` is set, or undefined if the system is not positive definite.
 * One gap is a Toeplitz system. Several are solved together by conjugate gradients, starting from the block's present
 * values, with FFT products and the model's own spectrum as the preconditioner.
 */
export function interpolateAr(block: Float64Array, missing: Uint8Array, c: Float64Array): Float64Array | undefined {
  const runs = runsOf(missing);
  const gather = (signal: Float64Array): Float64Array => {
    const values = new Float64Array(runs.reduce((sum, run) => sum + run.lengthSamples, 0));
    let at = 0;
    for (const { startSample, lengthSamples } of runs) {
      values.set(signal.subarray(startSample, startSample + lengthSamples), at);
      at += lengthSamples;
    }
    return values;
  };
  const scatter = (values: Float64Array, signal: Float64Array): Float64Array => {
    let at = 0;
    for (const { startSample, lengthSamples } of runs) {
      signal.set(values.subarray(at, at + lengthSamples), startSample);
      at += lengthSamples;
    }
    return signal;
  };

  const present = gather(block);
  const known = scatter(new Float64Array(present.length), block.slice());
  const spectrum = spectrumOf(c, fftSize(block.length + c.length));
  const normal = responseFromPower(spectrum, (power) => power);
  const rhs = gather(applyResponse(known, normal)).map((value) => -value);
  if (runs.length === 1) {
    const solved = solveToeplitz(autocorrelation(c, c.length), rhs);
    return solved && scatter(solved, known);
  }

  const restricted =
    (response: Float64Array): Operator =>
    (x) =>
      gather(applyResponse(scatter(x, new Float64Array(block.length)), response));
  // The floor keeps a zero on the unit circle from giving an infinite gain.
  const floor = 1e-12 * dot(c, c);
  const inverse = responseFromPower(spectrum, (power) => 1 / (power + floor));
  return scatter(conjugateGradients(restricted(normal), restricted(inverse), rhs, present), known);
}
