/** The periodic Hann window. */
export function hann(length: number): Float64Array {
  return new Float64Array(length).map((_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / length));
}

/** cos² in even steps from 1 down to 0, both included. */
export function fadeOut(length: number): Float64Array {
  return new Float64Array(length).map((_, i) => Math.cos(((Math.PI / 2) * i) / Math.max(1, length - 1)) ** 2);
}
