// Janssen, Veldhuis and Vries (1986): fit an AR model and the missing samples in turn. The gap-wise and window-wise
// variants follow Mokrý and Rajmic, arXiv:2403.04433.
import { fitAr } from '../dsp/ar.ts';
import { interpolateAr } from '../dsp/ar-interpolation.ts';
import { type ArSettings, loweredOrder, oneSidedFill, predictor, SHORT_CONTEXT } from './context.ts';
import { type Frame, fillByFrames } from './frames.ts';
import { defineMethod, janssenOptions, type Warn } from './method.ts';
import { gapOf, type Scene } from './scene.ts';

type JanssenSettings = ArSettings & { iterations: number };

/** The block after each iteration. Only its part within the recording is restored, at an order lowered in proportion. */
function iterateBlock(scene: Scene, { start, samples, missing }: Frame, settings: JanssenSettings): Float64Array[] {
  const from = Math.max(0, scene.recorded.from - start);
  const to = Math.min(samples.length, scene.recorded.to - start);
  const order = loweredOrder(settings.order, to - from, samples.length);
  let restored = samples;
  let isStuck = false;
  return Array.from({ length: settings.iterations }, () => {
    const block = restored.subarray(from, to);
    const next = isStuck
      ? undefined
      : interpolateAr(block, missing.subarray(from, to), fitAr(block, order, settings.estimator));
    isStuck = !next;
    restored = restored.slice();
    if (next) restored.set(next, from);
    return restored;
  });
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

/** Gives the fill after an iteration, counted from 0. */
type Variant = (scene: Scene, settings: JanssenSettings, warn: Warn) => (iteration: number) => Float64Array;

const gapWise: Variant = (scene, settings) => {
  const blocks = iterateBlock(scene, { ...scene, start: 0 }, settings);
  return (iteration) => gapOf(scene, blocks[iteration]);
};

function windowWise(window: 'hann' | 'rect'): Variant {
  return (scene, settings, warn) => {
    const frames = new Map<number, Float64Array[]>();
    const iterated = (frame: Frame): Float64Array[] => {
      const blocks = frames.get(frame.start) ?? iterateBlock(scene, frame, settings);
      frames.set(frame.start, blocks);
      return blocks;
    };
    return (iteration) => fillByFrames(scene, window, (frame) => iterated(frame)[iteration], warn);
  };
}

function fills(variant: Variant) {
  const prepare: Variant = (scene, settings, warn) => {
    const atEnd = fillAtEnd(scene, settings, warn);
    return atEnd ? () => atEnd : variant(scene, settings, warn);
  };
  return {
    fill: (scene: Scene, settings: JanssenSettings, warn: Warn): Float64Array =>
      prepare(scene, settings, warn)(settings.iterations - 1),
    fillEach(scene: Scene, settings: JanssenSettings, warn: Warn): Float64Array[] {
      const after = prepare(scene, settings, warn);
      return Array.from({ length: settings.iterations }, (_, iteration) => after(iteration));
    },
  };
}

export const janssen = defineMethod({
  name: 'janssen',
  summary: 'Janssen iteration on the gap with its context',
  options: janssenOptions(2048, 5),
  ...fills(gapWise),
});

export const janssenHann = defineMethod({
  name: 'janssen-hann',
  summary: 'Janssen iteration on overlapping Hann frames',
  options: janssenOptions(1024, 12),
  ...fills(windowWise('hann')),
});

export const janssenRect = defineMethod({
  name: 'janssen-rect',
  summary: 'Janssen iteration on overlapping rectangular frames',
  options: janssenOptions(512, 3),
  ...fills(windowWise('rect')),
});
