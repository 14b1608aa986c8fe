// PEAQ's FFT ear model: all that depends on one signal alone.
import { powerSpectrumOf } from '../../dsp/fft.ts';
import { dot } from '../../dsp/vector.ts';
import {
  BANDS,
  BIN_HZ,
  bandEnergies,
  CENTRE_HZ,
  FRAME,
  FRAME_RATE,
  HOP,
  INTERNAL_NOISE,
  perBand,
  smoother,
  sumOverBands,
} from './bands.ts';

export interface EarFrame {
  /** Bins 0 to 1024, without the ear's weighting. */
  power: Float64Array;
  /** Of the samples in the frame's second half. */
  lateEnergy: number;
  excitation: Float64Array;
  slowExcitation: Float64Array;
  modulation: Float64Array;
  /** The smoothed envelope that the modulation is relative to. */
  envelope: Float64Array;
  loudness: number;
}

/** A Hann window that puts the largest bin of a full-scale sine of 1019.5 Hz at 92 dB. */
const WINDOW = ((): Float64Array => {
  const offset = ((1019.5 / BIN_HZ - 43) * (FRAME - 1)) / FRAME;
  const peakFactor = Math.sin(Math.PI * offset) / (Math.PI * offset * (1 - offset ** 2));
  const gain = 10 ** (92 / 20) / (peakFactor * 8192 * (FRAME - 1));
  return new Float64Array(FRAME).map((_, t) => (gain / 2) * (1 - Math.cos((2 * Math.PI * t) / (FRAME - 1))));
})();

const DOWNWARD = 10 ** -0.675;
const UPWARD = CENTRE_HZ.map((hertz) => 10 ** (-0.6 - 5.75 / hertz));
const DOWNWARD_AREA = perBand((j) => (DOWNWARD * (1 - DOWNWARD ** j)) / (1 - DOWNWARD));

/** Each band's energy falls off geometrically to both sides, and the parts add in the power 0.4. */
function spread(energies: Float64Array): Float64Array {
  const sums = new Float64Array(BANDS);
  const downwardStep = DOWNWARD ** 0.4;
  for (let j = BANDS - 1, fromAbove = 0; j >= 0; j--) {
    const upward = UPWARD[j] * energies[j] ** 0.05;
    let area = DOWNWARD_AREA[j];
    for (let i = j, term = 1; i < BANDS; i++, term *= upward) area += term;
    const own = (energies[j] / area) ** 0.4;
    const step = upward ** 0.4;
    for (let i = j, term = own; i < BANDS; i++, term *= step) sums[i] += term;
    sums[j] += fromAbove;
    fromAbove = downwardStep * (fromAbove + own);
  }
  return perBand((i) => sums[i] ** 2.5);
}
const SPREAD_OF_ONES = spread(perBand(() => 1));

const THRESHOLD = CENTRE_HZ.map((hertz) => 10 ** (0.364 * (hertz / 1000) ** -0.8));
const INDEX = CENTRE_HZ.map(
  (hertz) => 10 ** ((-2 - 2.05 * Math.atan(hertz / 4000) - 0.75 * Math.atan((hertz / 1600) ** 2)) / 10),
);
const LOUDNESS_SCALE = perBand((i) => 1.07664 * (THRESHOLD[i] / (1e4 * INDEX[i])) ** 0.23);

function loudnessOf(excitation: Float64Array): number {
  const specific = (i: number): number =>
    LOUDNESS_SCALE[i] * ((1 - INDEX[i] + (INDEX[i] * excitation[i]) / THRESHOLD[i]) ** 0.23 - 1);
  return (24 / BANDS) * sumOverBands((i) => Math.max(0, specific(i)));
}

/** `samples` are 16-bit integers at 48 kHz. */
export function earFrames(samples: Float64Array, frameCount: number): EarFrame[] {
  const [decay, slow, envelopeOf, changeOf] = [0.03, 0.05, 0.05, 0.05].map(smoother);
  const windowed = new Float64Array(FRAME);
  let previous: Float64Array = new Float64Array(BANDS);
  return Array.from({ length: frameCount }, (_, n) => {
    const frame = samples.subarray(n * HOP, n * HOP + FRAME);
    windowed.fill(0);
    for (let t = 0; t < frame.length; t++) windowed[t] = WINDOW[t] * frame[t];
    const power = powerSpectrumOf(windowed);
    const energies = bandEnergies(power);
    const smeared = spread(perBand((i) => energies[i] + INTERNAL_NOISE[i]));
    const unsmeared = perBand((i) => smeared[i] / SPREAD_OF_ONES[i]);
    const decayed = decay(unsmeared);
    const excitation = perBand((i) => Math.max(decayed[i], unsmeared[i]));

    const compressed = perBand((i) => unsmeared[i] ** 0.3);
    const envelope = envelopeOf(compressed);
    const change = changeOf(perBand((i) => FRAME_RATE * Math.abs(compressed[i] - previous[i])));
    previous = compressed;
    return {
      power,
      lateEnergy: dot(frame.subarray(HOP), frame.subarray(HOP)),
      excitation,
      slowExcitation: slow(excitation),
      modulation: perBand((i) => change[i] / (1 + envelope[i] / 0.3)),
      envelope,
      loudness: loudnessOf(excitation),
    };
  });
}
