// Autoregressive models. A model is its prediction-error filter, c = [1, c1 … cK].
import { seededRandom } from '../stats/random.ts';
import { correlate } from './fft.ts';
import { peak, resized } from './vector.ts';
import { kernels, scratch } from './wasm.ts';

export const ESTIMATORS = ['burg', 'lpc'] as const;
export type Estimator = (typeof ESTIMATORS)[number];

/** An error 180 dB below the signal means that it has no noise at all: DC, or a computed or looped tone. */
const ERROR_FLOOR = 1e-18;
/** Noise at about -150 dB, the level of float32 rounding. */
const DITHER = 1e-7;

function lattice(x: Float64Array, order: number): { c: Float64Array; complete: boolean } {
  const [forward, backward, c] = scratch(x.length, x.length, order + 1);
  forward.set(x.subarray(1));
  backward.set(x);
  c[0] = 1;
  const complete = kernels.burg(
    forward.byteOffset,
    backward.byteOffset,
    x.length - 1,
    c.byteOffset,
    order,
    ERROR_FLOOR,
  );
  return { c: c.slice(), complete: complete !== 0 };
}

/**
 * On a noiseless signal Burg's method piles up poles on the unit circle, and the systems built from such a model are
 * singular. A trace of seeded noise keeps them apart.
 */
function burg(x: Float64Array, order: number): Float64Array {
  const { c, complete } = lattice(x, order);
  if (complete) return c;
  const random = seededRandom(0, 'dither');
  const level = DITHER * peak(x);
  return lattice(
    x.map((value) => value + level * (random.uniform() - 0.5)),
    order,
  ).c;
}

/** Levinson–Durbin on the plain autocorrelation. It stops at the last stable order. */
function lpc(x: Float64Array, order: number): Float64Array {
  const lags = resized(correlate(x, x), order + 1).reverse();
  const [reversed, c] = scratch(order + 1, order + 1);
  reversed.set(lags);
  c[0] = 1;
  kernels.levinson(reversed.byteOffset, order, order + 1, c.byteOffset, 0, 0);
  return c.slice();
}

/** Fits a model of the given order, or of the highest that `x` is long enough for. */
export function fitAr(x: Float64Array, order: number, estimator: Estimator): Float64Array {
  const possible = Math.min(order, x.length - 1);
  if (possible < 1) return Float64Array.of(1);
  return estimator === 'burg' ? burg(x, possible) : lpc(x, possible);
}

/** The `count` samples that follow `past` with zero prediction error. `past` is at least as long as the order. */
export function predict(past: Float64Array, c: Float64Array, count: number): Float64Array {
  const order = c.length - 1;
  const [signal, reversed] = scratch(order + count, order);
  signal.set(past.subarray(past.length - order));
  reversed.set(c.subarray(1).toReversed());
  kernels.predict(signal.byteOffset, reversed.byteOffset, order, count);
  return signal.slice(order);
}
