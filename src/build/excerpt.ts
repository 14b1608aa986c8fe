import { type Audio, checkSamples, lengthOf } from '../audio/audio.ts';
import { synthesize } from '../audio/synth.ts';
import { openWav, type Recording } from '../audio/wav.ts';
import type { ExcerptConfig, LoadedConfig } from '../config/load.ts';
import { fadeOut } from '../dsp/window.ts';
import { InputError } from '../io/errors.ts';

const LONGEST_EXCERPT_SEC = 60;
const CUT_FADE_SEC = 0.01;

function open({ file, synth }: ExcerptConfig, source: LoadedConfig, where: string): Recording {
  if (!synth) return openWav(source.resolve(file ?? ''), where);
  const audio = synthesize(synth);
  return {
    sampleRate: audio.sampleRate,
    lengthSamples: lengthOf(audio),
    decode: (from, to) => ({ ...audio, channels: audio.channels.map((channel) => channel.slice(from, to)) }),
  };
}

/** The excerpt's audio, with a short fade wherever it was cut from a longer recording. */
export function loadExcerpt(source: LoadedConfig, index: number): Audio {
  const excerpt = source.config.excerpts[index];
  const where = source.locate('excerpts', index);
  const recording = open(excerpt, source, where);
  const { sampleRate, lengthSamples } = recording;
  const seconds = (samples: number): string => `${Number((samples / sampleRate).toFixed(3))} s`;
  const from = Math.round((excerpt.startSec ?? 0) * sampleRate);
  const to = excerpt.durationSec === undefined ? lengthSamples : from + Math.round(excerpt.durationSec * sampleRate);
  if (from >= to || to > lengthSamples) {
    const problem = `the cut from ${seconds(from)} to ${seconds(to)} does not lie within the recording's ${seconds(lengthSamples)}.`;
    throw new InputError(where, problem, 'Change startSec or durationSec.');
  }
  if (to - from > LONGEST_EXCERPT_SEC * sampleRate) {
    const problem = `the excerpt lasts ${seconds(to - from)}, and the limit is ${LONGEST_EXCERPT_SEC} s.`;
    throw new InputError(where, problem, 'Cut about 10 s from it with startSec and durationSec.');
  }
  const audio = recording.decode(from, to);
  if (audio.channels.length > 2) {
    throw new InputError(
      where,
      `the recording has ${audio.channels.length} channels.`,
      'Mix it down to mono or stereo.',
    );
  }
  checkSamples(audio, where);

  const fade = fadeOut(Math.min(to - from, Math.round(CUT_FADE_SEC * sampleRate)));
  for (const channel of audio.channels) {
    for (const [i, gain] of fade.entries()) {
      if (from > 0) channel[fade.length - 1 - i] *= gain;
      if (to < lengthSamples) channel[channel.length - fade.length + i] *= gain;
    }
  }
  return audio;
}
