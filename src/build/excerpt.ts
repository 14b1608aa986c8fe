import { type Audio, checkSamples, lengthOf, type Recording } from '../audio/audio.ts';
import { openAudio } from '../audio/open.ts';
import { quantize } from '../audio/pcm.ts';
import { synthesize } from '../audio/synth.ts';
import type { ExcerptConfig, LoadedConfig } from '../config/load.ts';
import { CLEAN_DESIGN, resampler } from '../dsp/resample.ts';
import { fadeOut } from '../dsp/window.ts';
import { InputError } from '../io/errors.ts';

const LONGEST_EXCERPT_SEC = 60;
const CUT_FADE_SEC = 0.01;

export async function openExcerpt(source: LoadedConfig, index: number): Promise<Recording> {
  const { file = '', synth } = source.config.excerpts[index];
  if (!synth) return openAudio(source.resolve(file), source.locate('excerpts', index));
  const audio = synthesize(synth);
  return {
    sampleRate: audio.sampleRate,
    channelCount: audio.channels.length,
    lengthSamples: lengthOf(audio),
    decode: (from, to) => ({ ...audio, channels: audio.channels.map((channel) => channel.slice(from, to)) }),
  };
}

/** With a short fade wherever it is cut. */
export async function cutExcerpt(
  recording: Recording,
  { startSec = 0, durationSec }: Pick<ExcerptConfig, 'startSec' | 'durationSec'>,
  where: string,
): Promise<Audio> {
  const { sampleRate, lengthSamples } = recording;
  const seconds = (samples: number): string => `${Number((samples / sampleRate).toFixed(3))} s`;
  const from = Math.round(startSec * sampleRate);
  const to = durationSec === undefined ? lengthSamples : from + Math.round(durationSec * sampleRate);
  if (from >= to || to > lengthSamples) {
    const problem = `the cut from ${seconds(from)} to ${seconds(to)} does not lie within the recording's ${seconds(lengthSamples)}.`;
    throw new InputError(where, problem, 'Change startSec or durationSec.');
  }
  if (to - from > LONGEST_EXCERPT_SEC * sampleRate) {
    const problem = `the excerpt lasts ${seconds(to - from)}, and the limit is ${LONGEST_EXCERPT_SEC} s.`;
    throw new InputError(where, problem, 'Cut about 10 s from it with startSec and durationSec.');
  }
  const audio = await recording.decode(from, to);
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

/** Downmixes and resamples as the config asks. The samples end up on a grid that a common WAV file holds exactly. */
export function convert(
  audio: Audio,
  { downmix, sampleRate = audio.sampleRate }: LoadedConfig['config']['audio'],
): Audio {
  const isMixed = downmix && audio.channels.length > 1;
  const meanAt = (i: number): number =>
    audio.channels.reduce((sum, channel) => sum + channel[i], 0) / audio.channels.length;
  const mixed = isMixed ? [audio.channels[0].map((_, i) => meanAt(i))] : audio.channels;
  const own = ({ '8': '16', '16': '16', '24': '24' } as const)[audio.bitDepth as string as '8' | '16' | '24'];
  const bitDepth = (!isMixed && sampleRate === audio.sampleRate && own) || '32f';
  const resample = resampler(audio.sampleRate, sampleRate, CLEAN_DESIGN);
  return { sampleRate, bitDepth, channels: mixed.map((channel) => quantize(resample(channel), bitDepth)) };
}

export async function loadExcerpt(source: LoadedConfig, index: number): Promise<Audio> {
  const where = source.locate('excerpts', index);
  const audio = convert(
    await cutExcerpt(await openExcerpt(source, index), source.config.excerpts[index], where),
    source.config.audio,
  );
  if (audio.channels.length > 2) {
    throw new InputError(
      where,
      `the recording has ${audio.channels.length} channels.`,
      'Make it stereo, or set audio: { downmix: true }.',
    );
  }
  return audio;
}
