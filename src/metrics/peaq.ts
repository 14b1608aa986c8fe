// PEAQ, basic version (ITU-R BS.1387). Where the Recommendation is open, this follows Kabal's reading, "An Examination
// and Interpretation of ITU-R BS.1387" (2002). Signals are aligned, equally long, and have full scale at ±1.
import { resampler } from '../dsp/resample.ts';
import { HOP, SAMPLE_RATE } from './peaq/bands.ts';
import { compareFrames } from './peaq/compare.ts';
import { earFrames } from './peaq/ear.ts';
import { gradeOf, type Variables, variablesOf } from './peaq/grade.ts';

export interface PeaqResult {
  /** From about 0, for no audible difference, to -4. */
  odg: number;
  variables: Variables;
}

/** Published values come from 16-bit files that MATLAB wrote, and the bandwidths depend on that rounding noise. */
function toIntegers(x: Float64Array): Float64Array {
  const integers = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++)
    integers[i] = Math.max(-32_768, Math.min(32_767, Math.floor(32_768 * x[i] + 2 ** -17)));
  return integers;
}

/** The first and last frame of the reference between its opening and closing silence. */
function countedFrames(channels: Float64Array[]): { first: number; last: number } {
  const runs = channels.map((x) => {
    const isSound = (_: number, i: number): boolean =>
      i + 5 <= x.length && x.subarray(i, i + 5).reduce((sum, value) => sum + Math.abs(value), 0) > 200;
    return [x.findIndex(isSound), x.findLastIndex(isSound) + 4];
  });
  const sounding = runs.filter(([start]) => start >= 0);
  return {
    first: Math.floor(Math.min(...sounding.map(([start]) => start)) / HOP),
    last: Math.floor((Math.max(...sounding.map(([, end]) => end)) + 1 - HOP) / HOP),
  };
}

/** Analyses a mono or stereo reference once, for any number of test signals. Undefined if it is too quiet to grade. */
export function peaqAgainst(
  reference: Float64Array[],
  sampleRate: number,
): ((test: Float64Array[]) => PeaqResult) | undefined {
  const resample = resampler(sampleRate, SAMPLE_RATE);
  const condition = (channel: Float64Array): Float64Array => toIntegers(resample(channel));
  const samples = reference.map(condition);
  const { first, last } = countedFrames(samples);
  if (last < first) return undefined;
  const heard = samples.map((channel) => earFrames(channel, last + 1));
  return (test) => {
    const differences = heard.map((frames, i) => compareFrames(frames, earFrames(condition(test[i]), last + 1)));
    const variables = variablesOf(differences, first);
    return { odg: gradeOf(variables), variables };
  };
}
