// The sounds of the headphone checks, as left and right channel. `random` gives numbers from 0 up to 1.
import type { CheckKind } from '../study/headphones.ts';

export const CHECK_RATE = 48_000;
type Stereo = [left: Float32Array<ArrayBuffer>, right: Float32Array<ArrayBuffer>];
type Random = () => number;

const NOISE_RMS = 0.08;
/** 600 Hz and 6% either side. */
const [LOWEST_HZ, HIGHEST_HZ] = [564, 636];
const TONE = { hz: 200, peak: 0.3, rampSec: 0.1, targetDb: -6 };
const PAUSE_SEC = { huggins: 1, antiphase: 0.5 };

/** One second of Gaussian noise. */
export function noise(random: Random): Float32Array<ArrayBuffer> {
  return new Float32Array(CHECK_RATE).map(
    () => NOISE_RMS * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
  );
}

/** Takes away twice each of the band's components. One second has a DFT bin at every whole hertz. */
function withBandNegated(samples: Float32Array<ArrayBuffer>): Float32Array<ArrayBuffer> {
  const size = samples.length;
  const cosine = new Float64Array(size).map((_, i) => Math.cos((2 * Math.PI * i) / size));
  const result = Float64Array.from(samples);
  for (let bin = LOWEST_HZ; bin <= HIGHEST_HZ; bin++) {
    for (const phase of [0, size / 4]) {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += samples[i] * cosine[(bin * i + phase) % size];
      for (let i = 0; i < size; i++) result[i] -= ((4 * sum) / size) * cosine[(bin * i + phase) % size];
    }
  }
  return Float32Array.from(result);
}

function tone(gain: number): Float32Array<ArrayBuffer> {
  return new Float32Array(CHECK_RATE).map((_, i) => {
    const edge = Math.min(1, Math.min(i, CHECK_RATE - 1 - i) / (TONE.rampSec * CHECK_RATE));
    const ramp = 0.5 - 0.5 * Math.cos(Math.PI * edge);
    return gain * TONE.peak * ramp * Math.sin((2 * Math.PI * TONE.hz * i) / CHECK_RATE);
  });
}

/** The target, and then the other two in a random order. */
function intervalsOf(kind: CheckKind, random: Random): Stereo[] {
  const both = (samples: Float32Array<ArrayBuffer>): Stereo => [samples, samples];
  if (kind === 'huggins') {
    const target = noise(random);
    return [[target, withBandNegated(target)], both(noise(random)), both(noise(random))];
  }
  const others: Stereo[] = [both(tone(1)), [tone(1), tone(-1)]];
  return [both(tone(10 ** (TONE.targetDb / 20))), ...(random() < 0.5 ? others : others.reverse())];
}

/** From the start of one sound to that of the next, in frames. */
const spacingOf = (kind: CheckKind): number => (1 + PAUSE_SEC[kind]) * CHECK_RATE;

/** Which of a round's sounds a frame belongs to. Undefined in a pause. */
export function soundAt(kind: CheckKind, frame: number): number | undefined {
  const spacing = spacingOf(kind);
  return frame % spacing < CHECK_RATE ? Math.floor(frame / spacing) : undefined;
}

/** Three sounds with pauses, of which the one at `target` is to be found. */
export function checkRound(kind: CheckKind, target: number, random: Random): Stereo {
  const [wanted, ...intervals] = intervalsOf(kind, random);
  intervals.splice(target, 0, wanted);
  const spacing = spacingOf(kind);
  const channelOf = (side: number): Float32Array<ArrayBuffer> => {
    const samples = new Float32Array(2 * spacing + CHECK_RATE);
    for (const [i, interval] of intervals.entries()) samples.set(interval[side], i * spacing);
    return samples;
  };
  return [channelOf(0), channelOf(1)];
}
