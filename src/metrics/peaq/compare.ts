// What PEAQ measures between the reference and the test signal, frame by frame.
import { correlate, powerSpectrumOf } from '../../dsp/fft.ts';
import { BANDS, bandEnergies, INTERNAL_NOISE, perBand, smoother, sumOverBands } from './bands.ts';
import type { EarFrame } from './ear.ts';

export interface FrameDifference {
  modulationDifference1: number;
  modulationDifference2: number;
  modulationWeight: number;
  noiseLoudness: number;
  /** Whether both signals are audible. */
  isLoud: boolean;
  referenceBandwidth?: number;
  testBandwidth?: number;
  meanNoiseToMask: number;
  highestNoiseToMask: number;
  /** By band: the chance that a difference is heard, and its size in just-noticeable steps. */
  detection: Float64Array;
  steps: Float64Array;
  harmonicStructure?: number;
}

const MASK_OFFSET = perBand((i) => 10 ** (-Math.max(3, i / 16) / 10));
const NOISE_ENVELOPE = INTERNAL_NOISE.map((noise) => 100 * noise ** 0.3);

/** Gives both signals' excitations with slow differences in level and spectrum taken out. */
function patternAdapter(): (reference: EarFrame, test: EarFrame) => Float64Array[] {
  const [cross, own, ...corrections] = [0.05, 0.05, 0.05, 0.05].map(smoother);
  const acrossBands = (ratios: Float64Array): Float64Array =>
    perBand((i) => {
      const [from, to] = [Math.max(0, i - 3), Math.min(BANDS, i + 5)];
      let sum = 0;
      for (let j = from; j < to; j++) sum += ratios[j];
      return sum / (to - from);
    });
  return (reference, test) => {
    const common = sumOverBands((i) => Math.sqrt(reference.slowExcitation[i] * test.slowExcitation[i]));
    const level = (common / sumOverBands((i) => test.slowExcitation[i])) ** 2;
    const levelled = [
      perBand((i) => reference.excitation[i] / Math.max(level, 1)),
      perBand((i) => test.excitation[i] * Math.min(level, 1)),
    ];
    const crossed = cross(perBand((i) => levelled[0][i] * levelled[1][i]));
    const squared = own(perBand((i) => levelled[0][i] * levelled[0][i]));
    const ratios = [
      perBand((i) => Math.min(1, crossed[i] / squared[i])),
      perBand((i) => Math.min(1, squared[i] / crossed[i])),
    ];
    return levelled.map((pattern, side) => {
      const correction = corrections[side](acrossBands(ratios[side]));
      return perBand((i) => pattern[i] * correction[i]);
    });
  };
}

function noiseLoudnessOf(reference: EarFrame, test: EarFrame, [adaptedReference, adaptedTest]: Float64Array[]): number {
  const specific = (i: number): number => {
    const testIndex = 0.15 * test.modulation[i] + 0.5;
    const masker = (0.15 * reference.modulation[i] + 0.5) * adaptedReference[i];
    const excess = testIndex * adaptedTest[i] - masker;
    if (excess <= 0) return 0;
    const beta = Math.exp((-1.5 * (adaptedTest[i] - adaptedReference[i])) / adaptedReference[i]);
    return (INTERNAL_NOISE[i] / testIndex) ** 0.23 * ((1 + excess / (INTERNAL_NOISE[i] + beta * masker)) ** 0.23 - 1);
  };
  return (24 / BANDS) * sumOverBands(specific);
}

/** In bins. The threshold is the test signal's level above 21.6 kHz. */
function bandwidthsOf(
  reference: Float64Array,
  test: Float64Array,
): Pick<FrameDifference, 'referenceBandwidth' | 'testBandwidth'> {
  const floor = Math.max(...test.subarray(921, 1024));
  const referenceBandwidth = 1 + reference.subarray(0, 921).findLastIndex((power) => power >= 10 * floor);
  if (referenceBandwidth <= 347) return {};
  const testBandwidth =
    1 + test.subarray(0, referenceBandwidth).findLastIndex((power) => power >= Math.sqrt(10) * floor);
  return { referenceBandwidth, testBandwidth: testBandwidth || undefined };
}

function stepSizeAt(level: number): number {
  if (level <= 0) return 1e30;
  const polynomial =
    -0.198719 + level * (0.0550197 + level * (-0.00102438 + level * (5.05622e-6 + level * 9.01033e-11)));
  return 5.95072 * (6.39468 / level) ** 1.71332 + polynomial;
}

function detectionOf(reference: EarFrame, test: EarFrame): Pick<FrameDifference, 'detection' | 'steps'> {
  const steps = new Float64Array(BANDS);
  const detection = perBand((i) => {
    const testDb = 10 * Math.log10(test.excitation[i]);
    const lossDb = 10 * Math.log10(reference.excitation[i]) - testDb;
    const stepSize = stepSizeAt(testDb + 0.3 * Math.max(0, lossDb));
    steps[i] = Math.abs(Math.trunc(lossDb)) / stepSize;
    return 1 - 0.5 ** ((lossDb / stepSize) ** (lossDb > 0 ? 4 : 6));
  });
  return { detection, steps };
}

const LAGS = 256;
const LAG_WINDOW = new Float64Array(LAGS).map(
  (_, l) => (Math.sqrt(8 / 3) * (1 - Math.cos((2 * Math.PI * l) / (LAGS - 1)))) / (2 * LAGS),
);

/** The strongest ripple in the autocorrelation of the log-spectral difference. Undefined in quiet frames. */
function harmonicStructureOf(reference: EarFrame, test: EarFrame): number | undefined {
  if (reference.lateEnergy < 8000 && test.lateEnergy < 8000) return undefined;
  const difference = test.power.subarray(0, 2 * LAGS - 1).map((power, k) => Math.log(power / reference.power[k]));
  if (!difference.every(Number.isFinite)) return 0;
  const energyUpTo = new Float64Array(2 * LAGS);
  for (let k = 0; k < difference.length; k++) energyUpTo[k + 1] = energyUpTo[k] + difference[k] * difference[k];
  const normalised = correlate(difference.subarray(0, LAGS), difference)
    .subarray(0, LAGS)
    .map((product, l) => {
      const scale = Math.sqrt(energyUpTo[LAGS] * (energyUpTo[l + LAGS] - energyUpTo[l]));
      return scale > 0 ? product / scale : 1;
    });
  const mean = normalised.reduce((sum, value) => sum + value) / LAGS;
  const ripples = powerSpectrumOf(normalised.map((value, l) => (value - mean) * LAG_WINDOW[l]));
  const highest = Math.max(...ripples.subarray(1));
  return highest > ripples[0] ? highest : 0;
}

export function compareFrames(references: EarFrame[], tests: EarFrame[]): FrameDifference[] {
  const adapt = patternAdapter();
  const error = new Float64Array(references[0].power.length);
  return references.map((reference, n) => {
    const test = tests[n];
    for (let k = 0; k < error.length; k++) {
      const gap = Math.sqrt(reference.power[k]) - Math.sqrt(test.power[k]);
      error[k] = gap * gap;
    }
    const noise = bandEnergies(error);
    const noiseToMask = perBand((i) => noise[i] / (reference.excitation[i] * MASK_OFFSET[i]));
    const modulationDifference = (offset: number, weightOfLoss: number): number =>
      (100 / BANDS) *
      sumOverBands((i) => {
        const gain = test.modulation[i] - reference.modulation[i];
        return (gain >= 0 ? gain : -weightOfLoss * gain) / (offset + reference.modulation[i]);
      });
    return {
      modulationDifference1: modulationDifference(1, 1),
      modulationDifference2: modulationDifference(0.01, 0.1),
      modulationWeight: sumOverBands((i) => reference.envelope[i] / (reference.envelope[i] + NOISE_ENVELOPE[i])),
      noiseLoudness: noiseLoudnessOf(reference, test, adapt(reference, test)),
      isLoud: reference.loudness > 0.1 && test.loudness > 0.1,
      ...bandwidthsOf(reference.power, test.power),
      meanNoiseToMask: sumOverBands((i) => noiseToMask[i]) / BANDS,
      highestNoiseToMask: Math.max(...noiseToMask),
      ...detectionOf(reference, test),
      harmonicStructure: harmonicStructureOf(reference, test),
    };
  });
}
