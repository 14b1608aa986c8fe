// Janssen, Veldhuis and Vries (1986): fit an AR model and the missing samples in turn. The gap-wise and window-wise
// variants follow Mokrý and Rajmic, arXiv:2403.04433.
import { fitAr } from '../dsp/ar.ts';
import { interpolateAr } from '../dsp/ar-interpolation.ts';
import { type ArSettings, loweredOrder, oneSidedFill, predictor, SHORT_CONTEXT } from './context.ts';
import { type Frame, fillByFrames } from './frames.ts';
import { defineMethod, janssenOptions, type Warn } from './method.ts';
import { gapOf, type Scene } from './scene.ts';

type JanssenSettings = ArSettings & { iterations: number };

/** Restores the part of a block that lies within the recording, at an order lowered in proportion. */
function restoreBlock(scene: Scene, { start, samples, missing }: Frame, settings: JanssenSettings): Float64Array {
  const from = Math.max(0, scene.recorded.from - start);
  const to = Math.min(samples.length, scene.recorded.to - start);
  const order = loweredOrder(settings.order, to - from, samples.length);
  let block = samples.subarray(from, to);
  for (let iteration = 0; iteration < settings.iterations; iteration++) {
    const next = interpolateAr(block, missing.subarray(from, to), fitAr(block, order, settings.estimator));
    if (!next) break;
    block = next;
  }
  const restored = samples.slice();
  restored.set(block, from);
  return restored;
}

/**
 * The full convolution takes the audio past an end of the recording for silence, which would fade out a fill there.
 * Without those terms the minimum is plain prediction from the other side, so that is used.
 */
function fillAtEnd(scene: Scene, settings: JanssenSettings, warn: Warn): Float64Array | undefined {
  const { frameSamples, gapSamples, recorded } = scene;
  const margin = Math.min(frameSamples - recorded.from, recorded.to - frameSamples - gapSamples);
  const enough = settings.order / 2;
  if (margin < enough) return oneSidedFill(scene, predictor(scene, settings), warn, enough);
  if (margin < frameSamples) warn(SHORT_CONTEXT);
  return undefined;
}

export const janssen = defineMethod({
  name: 'janssen',
  summary: 'Janssen iteration on the gap with its context',
  options: janssenOptions(2048, 5),
  fill: (scene, settings, warn) =>
    fillAtEnd(scene, settings, warn) ?? gapOf(scene, restoreBlock(scene, { ...scene, start: 0 }, settings)),
});

function windowWise(window: 'hann' | 'rect') {
  return (scene: Scene, settings: JanssenSettings, warn: Warn): Float64Array =>
    fillAtEnd(scene, settings, warn) ??
    fillByFrames(scene, window, (frame) => restoreBlock(scene, frame, settings), warn);
}

export const janssenHann = defineMethod({
  name: 'janssen-hann',
  summary: 'Janssen iteration on overlapping Hann frames',
  options: janssenOptions(1024, 12),
  fill: windowWise('hann'),
});

export const janssenRect = defineMethod({
  name: 'janssen-rect',
  summary: 'Janssen iteration on overlapping rectangular frames',
  options: janssenOptions(512, 3),
  fill: windowWise('rect'),
});
