import { readFileSync } from 'node:fs';

/** A byte address in the kernels' memory: the `byteOffset` of an array from `scratch`. */
type Address = number;

/** Each is documented where it is defined, in kernels/. */
interface Kernels {
  burg(forward: Address, backward: Address, count: number, c: Address, order: number, floor: number): number;
  fastBurg(
    x: Address,
    reversed: Address,
    length: number,
    row: Address,
    c: Address,
    g: Address,
    order: number,
    limit: number,
  ): number;
  levinson(reversed: Address, size: number, c: Address, rhs: Address, x: Address): number;
  predict(signal: Address, reversed: Address, order: number, count: number): void;
  forwardFft(time: Address, spectrum: Address, size: number, table: Address): void;
  inverseFft(spectrum: Address, time: Address, size: number, table: Address): void;
  multiplySpectra(a: Address, b: Address, size: number, gain: number): void;
  powerSpectrum(a: Address, size: number, gain: number): void;
  multiplyAdd(target: Address, a: Address, b: Address, count: number): void;
  polyphase(x: Address, phases: Address, taps: number, p: number, q: number, out: Address, count: number): void;
  auditoryPair(input: Address, count: number, table: Address, first: Address, second: Address): void;
  backSubstitute(factor: Address, rows: number, width: number, steps: number, y: Address): void;
  schurSteps(
    pivot: Address,
    first: Address,
    second: Address,
    third: Address,
    weights: Address,
    rows: number,
    width: number,
    steps: number,
    rhs: Address,
    factor: Address,
  ): number;
  spainThreshold(
    z: Address,
    w: Address,
    out: Address,
    size: number,
    k: number,
    level: Address,
    work: Address,
    dcRank: number,
    nyquistRank: number,
    endNorm: number,
  ): number;
}

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;

const memory = new WebAssembly.Memory({ initial: 2 });
// The path holds from both src/dsp and dist/dsp.
const code = new WebAssembly.Module(readFileSync(new URL('../../dist/kernels.wasm', import.meta.url)));

export const kernels = new WebAssembly.Instance(code, { env: { memory } }).exports as unknown as Kernels;

/**
 * Zeroed arrays of the given lengths in the kernels' memory, with a few more zeros on each side. They last until the next call, so a function that holds
 * them calls no other function of this folder, and copies its result out.
 */
export function scratch(...lengths: number[]): Float64Array[] {
  // The first page is the compiler's own.
  let end = PAGE_BYTES + CACHE_LINE_BYTES;
  const offsets = lengths.map((length) => {
    const start = end;
    // The spare line lets a kernel finish a vector past an odd length, and staggers arrays in the cache.
    end += (Math.ceil((length * 8) / CACHE_LINE_BYTES) + 1) * CACHE_LINE_BYTES;
    return start;
  });
  const shortfall = end - memory.buffer.byteLength;
  if (shortfall > 0) memory.grow(Math.ceil(shortfall / PAGE_BYTES));
  new Uint8Array(memory.buffer).fill(0, PAGE_BYTES, end);
  return lengths.map((length, i) => new Float64Array(memory.buffer, offsets[i], length));
}
