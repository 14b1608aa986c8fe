// All three metrics on one pair of signals, with the checks that they need.
import { checkSamples, lengthOf, type Signal, withChannelCount } from '../audio/audio.ts';
import type { Span } from '../dsp/vector.ts';
import { InputError, plural } from '../io/errors.ts';
import { peaqAgainst } from './peaq.ts';
import { type PemoqMode, pemoqAgainst } from './pemoq.ts';
import { sdrOver } from './sdr.ts';

/** PEAQ discards the first half second, and then needs four frames. */
const [SHORTEST_SEC, LONGEST_SEC] = [0.65, 120];

export interface Scores {
  /** Infinity where the two are the same. */
  sdrDb: number;
  peaqOdg: number;
  pemoqOdg: number;
}

export const METRIC_NAMES: Record<keyof Scores, string> = {
  sdrDb: 'SDR (dB)',
  peaqOdg: 'PEAQ (ODG)',
  pemoqOdg: 'PEMO-Q (ODG)',
};
export const METRICS = Object.keys(METRIC_NAMES) as (keyof Scores)[];

export function checkGradable(durationSec: number, channelCount: number, where: string): void {
  if (durationSec < SHORTEST_SEC || durationSec > LONGEST_SEC) {
    const problem = `the audio lasts ${durationSec.toFixed(2)} s, and PEAQ and PEMO-Q take ${SHORTEST_SEC} to ${LONGEST_SEC} s.`;
    throw new InputError(where, problem, 'Use an excerpt of about 10 s.');
  }
  if (channelCount > 2)
    throw new InputError(where, `the audio has ${channelCount} channels.`, 'Mix it down to mono or stereo.');
}

export function checkSameShape(reference: Signal, test: Signal, where: string, advice: string): void {
  const shapeOf = (signal: Signal): string =>
    `${plural(signal.channels.length, 'channel')} of ${lengthOf(signal)} samples at ${signal.sampleRate} Hz`;
  if (shapeOf(test) !== shapeOf(reference))
    throw new InputError(where, `it has ${shapeOf(test)}, and should have ${shapeOf(reference)}.`, advice);
}

/** SDR is over `gaps`, or over everything without them. `names` are for errors. */
export function scorePair(
  fullReference: Signal,
  fullTest: Signal,
  { gaps = [], pemoqMode }: { gaps?: readonly Span[]; pemoqMode?: PemoqMode },
  names = ['reference', 'test'],
): Scores {
  const channelCount = Math.min(fullReference.channels.length, fullTest.channels.length);
  const [reference, test] = [fullReference, fullTest].map((signal) => withChannelCount(signal, channelCount));
  checkSameShape(reference, test, names[1], 'The two have to match sample for sample; cut, align or resample it.');
  checkSamples(reference, names[0]);
  checkSamples(test, names[1]);
  const { channels, sampleRate } = reference;
  checkGradable(lengthOf(reference) / sampleRate, channels.length, names[0]);
  const peaq = peaqAgainst(channels, sampleRate);
  const pemoq = peaq && pemoqAgainst(channels, sampleRate, pemoqMode);
  if (!pemoq)
    throw new InputError(
      names[0],
      'the reference is silent, or too quiet to grade.',
      'Use one that peaks above -55 dBFS.',
    );
  return {
    sdrDb: sdrOver(channels, test.channels, gaps),
    peaqOdg: peaq(test.channels).odg,
    pemoqOdg: pemoq(test.channels).odg,
  };
}
