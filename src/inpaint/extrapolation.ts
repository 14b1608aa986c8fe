// Prediction from both sides, cross-faded, as in Mokrý and Rajmic, arXiv:2403.04433.
import { fadeOut } from '../dsp/window.ts';
import { type Continuation, contextsOf, oneSidedFill, predictor } from './context.ts';
import { arOptions, defineMethod } from './method.ts';

function aroundMean(continuation: Continuation): Continuation {
  return (context) => {
    const mean = context.reduce((sum, value) => sum + value, 0) / Math.max(1, context.length);
    return continuation(context.map((value) => value - mean)).map((value) => value + mean);
  };
}

export const extrapolation = defineMethod({
  name: 'extrapolation',
  summary: 'forward and backward prediction, cross-faded',
  options: arOptions(2048),
  fill(scene, settings, warn) {
    const extrapolate = aroundMean(predictor(scene, settings));
    const oneSided = oneSidedFill(scene, extrapolate, warn);
    if (oneSided) return oneSided;
    const { before, after } = contextsOf(scene);
    const forward = extrapolate(before);
    const backward = extrapolate(after).reverse();
    return fadeOut(scene.gapSamples).map((weight, i) => weight * forward[i] + (1 - weight) * backward[i]);
  },
});
