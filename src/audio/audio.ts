import type { Span } from '../dsp/vector.ts';
import { InputError } from '../io/errors.ts';

export type BitDepth = '8' | '16' | '24' | '32' | '32f' | '64f';

export interface Audio {
  sampleRate: number;
  /** Equally long. Full scale is [-1, 1). */
  channels: Float64Array[];
  /** How the samples were, or are to be, stored. */
  bitDepth: BitDepth;
}

/** Float files may exceed full scale, but not by 60 dB: those hold integers' values or garbage. */
const LOUDEST_SAMPLE = 1000;

export function lengthOf(audio: Audio): number {
  return audio.channels[0].length;
}

/** The integer that stands for 1.0, or undefined for floating point. */
export function fullScaleOf(bitDepth: BitDepth): number | undefined {
  return bitDepth.endsWith('f') ? undefined : 2 ** (Number(bitDepth) - 1);
}

/** How many samples would be cut off when stored at that depth. */
export function countClipped(samples: Float64Array, bitDepth: BitDepth): number {
  const scale = fullScaleOf(bitDepth);
  if (!scale) return 0;
  const [lowest, tooHigh] = [-1 - 0.5 / scale, 1 - 0.5 / scale];
  let count = 0;
  for (let i = 0; i < samples.length; i++) if (samples[i] < lowest || samples[i] >= tooHigh) count++;
  return count;
}

/** Refuses samples that are not audio. Those inside `gaps` are never used, and may hold anything. */
export function checkSamples(audio: Audio, where: string, gaps: readonly Span[] = []): void {
  const ignored = new Uint8Array(lengthOf(audio));
  for (const { startSample, lengthSamples } of gaps) ignored.fill(1, startSample, startSample + lengthSamples);
  for (const [channel, samples] of audio.channels.entries()) {
    for (let i = 0; i < samples.length; i++) {
      if (Math.abs(samples[i]) <= LOUDEST_SAMPLE || ignored[i]) continue;
      const problem = `sample ${i} of channel ${channel + 1} is ${samples[i]}.`;
      throw new InputError(where, problem, 'Export the audio again with finite samples between -1 and 1.');
    }
  }
}
