// Stimuli that were made elsewhere: finding them, and the signs that something went wrong with them.
import { type Audio, lengthOf, type Recording, withChannelCount } from '../audio/audio.ts';
import { openAudio } from '../audio/open.ts';
import type { LoadedConfig } from '../config/load.ts';
import { type FilesMethod, fillPlaceholders } from '../config/methods.ts';
import { correlate } from '../dsp/fft.ts';
import { dot } from '../dsp/vector.ts';
import type { Gap } from '../inpaint/scene.ts';
import { plural } from '../io/errors.ts';
import { patched, silencePatches } from '../jobs/restore.ts';
import { checkSameShape } from '../metrics/score.ts';
import { insideGaps } from '../metrics/sdr.ts';
import { convert, cutExcerpt, openExcerpt } from './excerpt.ts';

/** Scaling by 32767 instead of 32768, and cutting instead of rounding, each move a 16-bit sample by up to a step. */
const UNCHANGED_WITHIN = 2.5 / 32_768;
const LONGEST_SHIFT_SEC = 0.25;
const MOST_SAMPLES_SEARCHED = 2 ** 18;

/** A file as long as the whole recording is cut like it. Downmixing and resampling apply too. */
export async function readFinished(
  source: LoadedConfig,
  method: FilesMethod,
  index: number,
  gapMs: number | undefined,
  clean: Audio,
): Promise<Float64Array[]> {
  const excerpt = source.config.excerpts[index];
  const file = source.resolve(fillPlaceholders(method.files, { excerpt: excerpt.id, gapMs }));
  const recording = await openAudio(file, source.locate('methods', method.entry, 'files'));
  const matches = (other: Recording): boolean =>
    other.lengthSamples === recording.lengthSamples && other.sampleRate === recording.sampleRate;
  const isWhole = (excerpt.startSec ?? excerpt.durationSec) !== undefined && matches(await openExcerpt(source, index));
  const audio = withChannelCount(
    convert(await cutExcerpt(recording, isWhole ? excerpt : {}, file), source.config.audio),
    clean.channels.length,
  );
  checkSameShape(clean, audio, file, `It has to match the excerpt "${excerpt.id}" sample for sample.`);
  return audio.channels;
}

/** By how many samples `other` is late, if moving it back explains clearly more of it. */
function shiftOf(clean: Float64Array, other: Float64Array, sampleRate: number): number {
  const reach = Math.min(Math.round(LONGEST_SHIFT_SEC * sampleRate), clean.length >> 2);
  const margin = Math.max(0, (clean.length - MOST_SAMPLES_SEARCHED) >> 1);
  const [probe, around] = [
    clean.subarray(margin + reach, clean.length - margin - reach),
    other.subarray(margin, other.length - margin),
  ];
  const products = correlate(probe, around).subarray(0, 2 * reach + 1);
  const misfit = (at: number): number => {
    const part = around.subarray(at, at + probe.length);
    return 1 - products[at] / Math.sqrt(dot(probe, probe) * dot(part, part));
  };
  const best = products.reduce((most, value, at) => (value > products[most] ? at : most), reach);
  return misfit(best) < 0.8 * misfit(reach) - 1e-9 ? best - reach : 0;
}

/** Without gaps, every sample is meant to change. */
export function outsideWarnings(clean: Audio, channels: Float64Array[], gaps: readonly Gap[]): string[] {
  const [before, after] = [clean.channels, channels].map((signal) => patched(signal, silencePatches(clean, gaps)));
  const changed = before.reduce(
    (count, x, channel) =>
      count + x.filter((value, i) => Math.abs(value - after[channel][i]) > UNCHANGED_WITHIN).length,
    0,
  );
  const loudest = before.reduce(
    (most, x, channel) => (dot(x, x) > dot(before[most], before[most]) ? channel : most),
    0,
  );
  const shift = changed > 0 ? shiftOf(clean.channels[loudest], channels[loudest], clean.sampleRate) : 0;
  const share = ((100 * changed) / (channels.length * lengthOf(clean))).toPrecision(2);
  const isUnfilled = gaps.length > 0 && insideGaps(channels, gaps).every((gap) => gap.every((value) => value === 0));
  return [
    gaps.length > 0 && changed > 0 && `${plural(changed, 'sample')} outside the gaps changed (${Number(share)}%)`,
    shift !== 0 && `the signal is ${plural(Math.abs(shift), 'sample')} ${shift > 0 ? 'late' : 'early'}`,
    isUnfilled && 'the gaps are still silent',
  ].filter((warning) => warning !== false);
}
