// A-SPAIN (Mokrý, Záviška, Rajmic and Veselý, 2019): each Hann frame is made sparse in a twice-oversampled DFT.
import { type SpainTransform, spain } from '../dsp/spain.ts';
import { fillByFrames } from './frames.ts';
import { defineMethod } from './method.ts';

export const aspain = defineMethod({
  name: 'aspain',
  summary: 'sparse spectrum of each frame by itself',
  options: {},
  fill(scene, _settings, warn) {
    const fftSize = 2 * scene.frameSamples;
    const ones = new Float64Array(scene.frameSamples).fill(1);
    const transform: SpainTransform = {
      frameStarts: [0],
      analysisWindow: ones,
      synthesisWindow: ones,
      fftSize,
      rankWeights: [0.5, 1],
      // The DFT is unitary, and each inner bin stands for its mirror image too.
      normWeights: { end: 1 / fftSize, inner: 2 / fftSize },
      largestK: scene.frameSamples + 1,
    };
    return fillByFrames(scene, 'hann', ({ samples, missing }) => spain(samples, missing, transform), warn);
  },
});
