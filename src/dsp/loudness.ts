// Integrated loudness after ITU-R BS.1770. The two filters' parameters give its coefficients at 48 kHz.
import { applyBiquad, designBiquad } from './biquad.ts';
import { dot } from './vector.ts';

const SHELF = { hertz: 1681.974450955533, q: 0.7071752369554196, gain: 10 ** (3.999843853973347 / 20) };
const HIGHPASS = { hertz: 38.13547087602444, q: 0.5003270373238773 };
const [BLOCK_SEC, STEP_SEC] = [0.4, 0.1];
const [OFFSET_DB, ABSOLUTE_GATE_LUFS, RELATIVE_GATE_LU] = [-0.691, -70, -10];

const lufsOf = (powers: number[]): number =>
  OFFSET_DB + 10 * Math.log10(powers.reduce((sum, power) => sum + power, 0) / powers.length);

/** Of front channels, in LUFS. NaN if the audio is silent, or shorter than a block. */
export function loudnessLufs(channels: Float64Array[], sampleRate: number): number {
  const shelf = designBiquad(SHELF.hertz, sampleRate, {
    q: SHELF.q,
    band: SHELF.gain ** 0.4996667741545416,
    high: SHELF.gain,
  });
  const highpass = [1, -2, 1, ...designBiquad(HIGHPASS.hertz, sampleRate, HIGHPASS).slice(3)];
  const weighted = channels.map((channel) => applyBiquad(applyBiquad(channel, shelf), highpass));
  const [block, step] = [Math.round(BLOCK_SEC * sampleRate), Math.round(STEP_SEC * sampleRate)];
  const powers = Array.from({ length: Math.floor((weighted[0].length - block) / step) + 1 }, (_, n) =>
    weighted.map((x) => x.subarray(n * step, n * step + block)).reduce((sum, x) => sum + dot(x, x) / block, 0),
  );
  const audible = powers.filter((power) => lufsOf([power]) > ABSOLUTE_GATE_LUFS);
  const gate = lufsOf(audible) + RELATIVE_GATE_LU;
  return lufsOf(audible.filter((power) => lufsOf([power]) > gate));
}
