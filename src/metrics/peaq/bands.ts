// PEAQ's 109 bands, a quarter of a Bark wide, and the constants of each.

export const SAMPLE_RATE = 48_000;
export const FRAME = 2048;
export const HOP = 1024;
export const FRAME_RATE = SAMPLE_RATE / HOP;
export const BIN_HZ = SAMPLE_RATE / FRAME;
export const BANDS = 109;

/** A value for each band. */
export function perBand(value: (band: number) => number): Float64Array {
  const values = new Float64Array(BANDS);
  for (let i = 0; i < BANDS; i++) values[i] = value(i);
  return values;
}

export function sumOverBands(term: (band: number) => number): number {
  let sum = 0;
  for (let i = 0; i < BANDS; i++) sum += term(i);
  return sum;
}

const bark = (hertz: number): number => 7 * Math.asinh(hertz / 650);
const hertzAt = (z: number): number => 650 * Math.sinh(z / 7);
const edge = (i: number): number => Math.min(bark(80) + i / 4, bark(18_000));

// In four entries, the table that Kabal's program uses departs from the formulas.
const LOWER_HZ = perBand((i) => hertzAt(edge(i))).with(66, 3853.817);
const UPPER_HZ = perBand((i) => hertzAt(edge(i + 1)))
  .with(28, 933.113)
  .with(70, 4643.482);
export const CENTRE_HZ = perBand((i) => hertzAt((edge(i) + edge(i + 1)) / 2)).with(100, 13_294.85);

export const INTERNAL_NOISE = CENTRE_HZ.map((hertz) => 10 ** (0.1456 * (hertz / 1000) ** -0.8));

/** The outer and middle ear's gain in power. */
function earWeight(kHz: number): number {
  return 10 ** ((-2.184 * kHz ** -0.8 + 6.5 * Math.exp(-0.6 * (kHz - 3.3) ** 2) - 0.001 * kHz ** 3.6) / 10);
}

/** Each band's first bin, and its share of that bin and the next ones, with the ear's weighting. */
const GROUPS = [...LOWER_HZ].map((lower, i) => {
  const [first, last] = [Math.round(lower / BIN_HZ), Math.round(UPPER_HZ[i] / BIN_HZ)];
  const weights = new Float64Array(last - first + 1).map((_, j) => {
    const k = first + j;
    return (
      (earWeight((k * BIN_HZ) / 1000) *
        (Math.min(UPPER_HZ[i], (k + 0.5) * BIN_HZ) - Math.max(lower, (k - 0.5) * BIN_HZ))) /
      BIN_HZ
    );
  });
  return { first, weights };
});

export function bandEnergies(power: Float64Array): Float64Array {
  return perBand((i) => {
    const { first, weights } = GROUPS[i];
    let sum = 0;
    for (let j = 0; j < weights.length; j++) sum += weights[j] * power[first + j];
    return Math.max(1e-12, sum);
  });
}

/** A first-order lowpass along the frames, band by band. `seconds` is its time constant at 100 Hz. */
export function smoother(seconds: number): (values: Float64Array) => Float64Array {
  const alpha = CENTRE_HZ.map((hertz) => Math.exp(-1 / (FRAME_RATE * (0.008 + (100 / hertz) * (seconds - 0.008)))));
  let state: Float64Array = new Float64Array(BANDS);
  return (values) => {
    const previous = state;
    state = perBand((i) => alpha[i] * previous[i] + (1 - alpha[i]) * values[i]);
    return state;
  };
}
