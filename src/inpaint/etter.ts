// Etter (1996), for any gap length as in Mokrý, Hrdlička and Rajmic, "Reviving Etter method for autoregressive
// inpainting": the fill minimises the forward residual's energy plus the backward residual's.
import { solveEtter } from '../dsp/etter-solver.ts';
import { convolve, correlate } from '../dsp/fft.ts';
import { resized } from '../dsp/vector.ts';
import { contextsOf, fitContext, oneSidedFill, predictor } from './context.ts';
import { arOptions, defineMethod } from './method.ts';

/** Aᵀp, where p is the residual that `context` leaves in a silent gap. */
function pullOf(context: Float64Array, c: Float64Array, gapSamples: number): Float64Array {
  return correlate(c, resized(convolve(context, c).subarray(context.length), gapSamples));
}

export const etter = defineMethod({
  name: 'etter',
  summary: 'least-squares fit to an AR model on each side of the gap',
  options: arOptions(2048),
  fill(scene, settings, warn) {
    const oneSided = oneSidedFill(scene, predictor(scene, settings), warn);
    if (oneSided) return oneSided;
    const { before, after } = contextsOf(scene);
    const a = fitContext(before, scene, settings);
    const b = fitContext(after, scene, settings);
    const backwardPull = pullOf(after, b, scene.gapSamples).reverse();
    const rhs = pullOf(before, a, scene.gapSamples).map((value, i) => -value - backwardPull[i]);
    return solveEtter(a, b, rhs);
  },
});
