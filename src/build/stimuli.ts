// One trial's audio files, from the clean excerpt and each condition's changes to it.
import { type Audio, countClipped } from '../audio/audio.ts';
import { quantize } from '../audio/pcm.ts';
import { encodeWav } from '../audio/wav.ts';
import { ANCHORS, type AnchorName, REFERENCE_ID } from '../config/ids.ts';
import { lowpass } from '../dsp/lowpass.ts';
import { peak } from '../dsp/vector.ts';
import type { Gap } from '../inpaint/scene.ts';
import { type Patch, patched, silencePatches } from '../jobs/restore.ts';
import { insideGaps, sdrDb } from '../metrics/sdr.ts';

/** Where the loudest stimulus of a lowered trial peaks: 0.1 dB below full scale. */
const LOWERED_PEAK = 10 ** (-0.1 / 20);

/** A stimulus as a signal with stretches replaced, so that a trial's dozen share their memory. */
export interface Recipe {
  condition: string;
  base: Float64Array[];
  patches: Patch[];
}

export interface Level {
  gain: number;
  bitDepth: '16' | '24';
  /** The conditions that would have clipped without the gain. */
  clipping: string[];
}

export function referenceRecipe(audio: Audio): Recipe {
  return { condition: REFERENCE_ID, base: audio.channels, patches: [] };
}

/** Filters once, and gives the anchors for any of the excerpt's trials. */
export function anchorRecipes(audio: Audio, anchors: readonly AnchorName[]): (gaps: readonly Gap[]) => Recipe[] {
  const prepared = anchors.map((name) => {
    const { id, cutoffHz } = ANCHORS[name];
    return {
      condition: id,
      filtered: cutoffHz && audio.channels.map((channel) => lowpass(channel, cutoffHz, audio.sampleRate)),
    };
  });
  return (gaps) =>
    prepared.map(({ condition, filtered }) => ({
      condition,
      base: filtered ?? audio.channels,
      patches: filtered ? [] : silencePatches(audio, gaps),
    }));
}

const scaled = (samples: Float64Array, gain: number): Float64Array =>
  gain === 1 ? samples : samples.map((value) => gain * value);

/**
 * One gain for all of a trial's stimuli: `wanted`, unless one would clip. A 16-bit excerpt stays 16-bit unless it is
 * scaled, which takes more bits.
 */
export function levelFor(audio: Audio, recipes: readonly Recipe[], wanted: number): Level {
  const bitDepth = audio.bitDepth === '16' && wanted === 1 ? '16' : '24';
  const partsOf = ({ base, patches }: Recipe): Float64Array[] => [...base, ...patches.map((patch) => patch.samples)];
  const tooLoud = [...new Set(recipes.flatMap(partsOf))].filter(
    (samples) => countClipped(scaled(samples, wanted), bitDepth) > 0,
  );
  if (tooLoud.length === 0) return { gain: wanted, bitDepth, clipping: [] };
  const clipping = recipes.filter((recipe) => partsOf(recipe).some((part) => tooLoud.includes(part)));
  return {
    gain: LOWERED_PEAK / Math.max(...tooLoud.map(peak)),
    bitDepth: '24',
    clipping: clipping.map((recipe) => recipe.condition),
  };
}

/** The file's bytes, and its SDR against the reference, measured on the samples as stored. */
export function renderStimulus(
  audio: Audio,
  recipe: Recipe,
  gaps: readonly Gap[],
  { gain, bitDepth }: Level,
): { wav: Uint8Array; sdrDb: number } {
  const storedGaps = (channels: Float64Array[]): Float64Array[] =>
    insideGaps(channels, gaps).map((samples) => quantize(scaled(samples, gain), bitDepth));
  const signal = patched(recipe.base, recipe.patches);
  // webMUSHRA plays a mono file in the left ear only.
  const [left, right = left] = signal.map((channel) => scaled(channel, gain));
  return {
    wav: encodeWav({ sampleRate: audio.sampleRate, channels: [left, right], bitDepth }),
    sdrDb: sdrDb(storedGaps(audio.channels), storedGaps(signal)),
  };
}
