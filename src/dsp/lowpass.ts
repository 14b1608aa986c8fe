// Low-pass anchors after ITU-R BS.1534-3: a linear-phase FIR filter, designed with Kaiser's window method.
import { applyResponse, fftSize, spectrumOf } from './fft.ts';
import { kaiserSinc } from './window.ts';

/** The standard asks for 25 dB at 8/7 of the cutoff, 50 dB at 9/7, and ±0.1 dB below it. One figure covers all three. */
const ATTENUATION_DB = 70;
const STOP_RATIO = 8 / 7;

/** The lowest sample rate whose spectrum reaches the filter's stop band. */
export function lowestRateFor(cutoffHz: number): number {
  return Math.round(2 * STOP_RATIO * cutoffHz);
}

function design(cutoffHz: number, sampleRate: number): Float64Array {
  const pass = (2 * Math.PI * cutoffHz) / sampleRate;
  const stop = STOP_RATIO * pass;
  const middle = (pass + stop) / 2;
  const beta = 0.1102 * (ATTENUATION_DB - 8.7);
  const half = Math.ceil((ATTENUATION_DB - 7.95) / (2.285 * (stop - pass)) / 2);
  return kaiserSinc(half, middle, beta);
}

/** Filters `x` and removes the filter's delay. */
export function lowpass(x: Float64Array, cutoffHz: number, sampleRate: number): Float64Array {
  const taps = design(cutoffHz, sampleRate);
  const size = fftSize(8 * taps.length);
  const response = spectrumOf(taps, size);
  const hop = size - taps.length + 1;
  const full = new Float64Array(x.length + size);
  for (let start = 0; start < x.length; start += hop) {
    const block = applyResponse(x.subarray(start, start + hop), response);
    for (let i = 0; i < size; i++) full[start + i] += block[i];
  }
  const delay = (taps.length - 1) / 2;
  return full.subarray(delay, delay + x.length);
}
