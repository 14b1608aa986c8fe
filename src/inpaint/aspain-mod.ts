// A-SPAIN-MOD, as compared in Mokrý and Rajmic, arXiv:2403.04433: one problem over the STFT of the gap's surroundings.
import { spain } from '../dsp/spain.ts';
import { resized } from '../dsp/vector.ts';
import { hann } from '../dsp/window.ts';
import { FRAMES_PER_WINDOW, frameStartsOf, warnOfEmptyFrames } from './frames.ts';
import { defineMethod } from './method.ts';

/** Σ hann² over the frames that overlap at any sample. */
const OVERLAP_GAIN = 1.5;

export const aspainMod = defineMethod({
  name: 'aspain-mod',
  summary: 'sparse spectra of all frames together',
  options: {},
  fill(scene, _settings, warn) {
    warnOfEmptyFrames(scene, warn);
    const { frameSamples, gapSamples } = scene;
    const starts = frameStartsOf(scene);
    const from = starts[0];
    const to = starts[starts.length - 1] + frameSamples;
    const length = Math.ceil((to - from) / frameSamples) * frameSamples;
    const missing = new Uint8Array(length);
    missing.set(scene.missing.subarray(from, to));

    const hop = frameSamples / FRAMES_PER_WINDOW;
    const window = hann(frameSamples);
    const restored = spain(resized(scene.samples.subarray(from, to), length), missing, {
      frameStarts: Array.from({ length: length / hop }, (_, i) => i * hop),
      analysisWindow: window,
      synthesisWindow: window.map((value) => value / OVERLAP_GAIN),
      fftSize: frameSamples,
      rankWeights: [Math.SQRT1_2, Math.SQRT1_2],
      normWeights: { end: 1, inner: 1 },
      largestK: frameSamples + 2,
    });
    return restored.slice(frameSamples - from, frameSamples - from + gapSamples);
  },
});
