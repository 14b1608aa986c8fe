import { convolve } from './fft.ts';

/**
 * The magnitude of the analytic signal, as an N-point DFT gives it. For any N, that is a circular convolution with the
 * discrete Hilbert kernel.
 */
export function envelopeOf(x: Float64Array): Float64Array {
  const n = x.length;
  const kernel = x.map((_, i) => {
    const angle = (Math.PI * i) / n;
    const sign = i % 2 ? -1 : 1;
    return i === 0 ? 0 : (Math.cos(angle) - sign * (n % 2 ? 1 : Math.cos(angle))) / (n * Math.sin(angle));
  });
  const full = convolve(x, kernel);
  return x.map((value, i) => Math.hypot(value, full[i] + (full[i + n] ?? 0)));
}
