/** [b0, b1, b2, a1, a2], with a0 = 1. */
export type Biquad = readonly number[];

export function applyBiquad(x: Float64Array, [b0, b1, b2, a1, a2]: Biquad): Float64Array {
  const y = new Float64Array(x.length);
  for (let i = 0, near = 0, far = 0; i < x.length; i++) {
    y[i] = b0 * x[i] + near;
    near = b1 * x[i] - a1 * y[i] + far;
    far = b2 * x[i] - a2 * y[i];
  }
  return y;
}

/**
 * The bilinear transform of (high·s² + band·s/Q + low) / (s² + s/Q + 1), where s is 1 at `hertz`.
 * The defaults give a Butterworth lowpass.
 */
export function designBiquad(
  hertz: number,
  sampleRate: number,
  { q = Math.SQRT1_2, low = 1, band = 0, high = 0 } = {},
): Biquad {
  const t = Math.tan((Math.PI * hertz) / sampleRate);
  const terms = (h: number, b: number, l: number): number[] => [
    h + (b * t) / q + l * t * t,
    2 * (l * t * t - h),
    h - (b * t) / q + l * t * t,
  ];
  const [a0, ...feedback] = terms(1, 1, 1);
  return [...terms(high, band, low), ...feedback].map((value) => value / a0);
}
