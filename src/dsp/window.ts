/** The periodic Hann window. */
export function hann(length: number): Float64Array {
  return new Float64Array(length).map((_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / length));
}

/** cos² in even steps from 1 down to 0, both included. */
export function fadeOut(length: number): Float64Array {
  return new Float64Array(length).map((_, i) => Math.cos(((Math.PI / 2) * i) / Math.max(1, length - 1)) ** 2);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** An ideal lowpass up to `cutoff` radians a sample, under a Kaiser window that reaches `half` samples to each side. */
export function kaiserSinc(half: number, cutoff: number, beta: number): Float64Array {
  const peak = besselI0(beta);
  return new Float64Array(2 * half + 1).map((_, i) => {
    const n = i - half;
    const ideal = n === 0 ? cutoff / Math.PI : Math.sin(cutoff * n) / (Math.PI * n);
    return (ideal * besselI0(beta * Math.sqrt(1 - (n / half) ** 2))) / peak;
  });
}
