// The analysis variant of SPAIN (Mokrý, Záviška, Rajmic and Veselý, 2019): ADMM with a sparsity that grows each round.
import { fftTable, spectrumLength } from './fft.ts';
import { runsOf, type Span } from './vector.ts';
import { kernels, scratch } from './wasm.ts';

/** The distance at which iteration stops. It is absolute, and assumes samples in [-1, 1). */
const STOP_DISTANCE = 0.01;

/** A tight frame made of windowed, zero-padded DFTs, and how its bins are weighed. */
export interface SpainTransform {
  /** Where each frame starts. Frames wrap around the end of the signal. */
  frameStarts: number[];
  analysisWindow: Float64Array;
  /** Applied to each inverse DFT before overlap-adding. */
  synthesisWindow: Float64Array;
  fftSize: number;
  /** Weights on the magnitudes of bin 0 and the Nyquist bin when ranking. */
  rankWeights: [number, number];
  /** Weights on the unscaled powers of the two end bins and of the inner bins in the squared distance. */
  normWeights: { end: number; inner: number };
  largestK: number;
}

/** The stretches of a frame that are missing, each with its place in the whole signal. */
function holesOf(missing: Uint8Array, start: number, length: number): (Span & { signalSample: number })[] {
  const beforeWrap = Math.min(length, missing.length - start);
  return [
    ...runsOf(missing.subarray(start, start + beforeWrap)).map((run) => ({
      ...run,
      signalSample: start + run.startSample,
    })),
    ...runsOf(missing.subarray(0, length - beforeWrap)).map((run) => ({
      ...run,
      startSample: beforeWrap + run.startSample,
      signalSample: run.startSample,
    })),
  ];
}

/** Returns `known` with the samples that `missing` marks filled in. They must be 0 on entry. */
export function spain(known: Float64Array, missing: Uint8Array, transform: SpainTransform): Float64Array {
  const { frameStarts, analysisWindow, fftSize, rankWeights, normWeights } = transform;
  const frameLength = analysisWindow.length;
  const bins = spectrumLength(fftSize);
  const constants = fftTable(fftSize);
  const [table, analysis, synthesis, time, spectrum, work, fill, nextFill, best, ...perFrame] = scratch(
    ...[constants.length, frameLength, frameLength, fftSize, bins, 2 * bins],
    ...[known.length, known.length, known.length],
    ...frameStarts.flatMap(() => [bins, bins, 1]),
  );
  table.set(constants);
  analysis.set(analysisWindow);
  synthesis.set(transform.synthesisWindow.map((value) => (value * 2) / fftSize));
  const at = (array: Float64Array, index: number): number => array.byteOffset + 8 * index;

  const frames = frameStarts.map((start, i) => {
    const [fixed, dual, level] = perFrame.slice(3 * i);
    const holes = holesOf(missing, start, frameLength);
    const windowed = analysisWindow.map((weight, n) => weight * known[(start + n) % known.length]);
    time.fill(0).set(windowed);
    kernels.forwardFft(time.byteOffset, dual.byteOffset, fftSize, table.byteOffset);
    // What never changes: the intact samples of a frame with holes, or the whole spectrum of one without.
    fixed.set(holes.length > 0 ? windowed : dual);
    return { holes, fixed, intact: fixed.subarray(0, fftSize), dual, level };
  });

  const [dcRank, nyquistRank] = rankWeights.map((weight) => weight ** 2);
  const endNorm = normWeights.end / normWeights.inner;
  /** Thresholds one frame, adds its share of the next fill, and returns its share of the squared distance. */
  const step = ({ holes, fixed, intact, dual, level }: (typeof frames)[number], k: number): number => {
    if (holes.length > 0) {
      time.set(intact);
      for (const { startSample, lengthSamples, signalSample } of holes) {
        kernels.multiplyAdd(at(time, startSample), at(fill, signalSample), at(analysis, startSample), lengthSamples);
      }
      kernels.forwardFft(time.byteOffset, spectrum.byteOffset, fftSize, table.byteOffset);
    }
    const z = holes.length > 0 ? spectrum : fixed;
    // biome-ignore format: one line for the arrays, one for the weights
    const squaredDistance = kernels.spainThreshold(
      z.byteOffset, dual.byteOffset, spectrum.byteOffset, fftSize, k, level.byteOffset, work.byteOffset,
      dcRank, nyquistRank, endNorm,
    );
    if (holes.length > 0) {
      kernels.inverseFft(spectrum.byteOffset, time.byteOffset, fftSize, table.byteOffset);
      for (const { startSample, lengthSamples, signalSample } of holes) {
        kernels.multiplyAdd(
          at(nextFill, signalSample),
          at(time, startSample),
          at(synthesis, startSample),
          lengthSamples,
        );
      }
    }
    return normWeights.inner * squaredDistance;
  };

  const from = missing.indexOf(1);
  const to = missing.lastIndexOf(1) + 1;
  const [current, next, remembered] = [fill, nextFill, best].map((array) => array.subarray(from, to));
  let lowest = Infinity;
  for (let k = 1; k <= transform.largestK; k++) {
    let squaredDistance = 0;
    for (const frame of frames) squaredDistance += step(frame, k);
    const distance = Math.sqrt(squaredDistance);
    if (distance <= lowest) {
      lowest = distance;
      remembered.set(current);
    }
    if (distance <= STOP_DISTANCE) break;
    current.set(next);
    next.fill(0);
  }
  return known.map((value, i) => (missing[i] ? best[i] : value));
}
