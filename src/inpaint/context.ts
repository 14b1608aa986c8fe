// The intact audio on each side of a gap, and what to do when there is little of it.
import { type Estimator, fitAr, predict } from '../dsp/ar.ts';
import type { Warn } from './method.ts';
import type { Scene } from './scene.ts';

export interface ArSettings {
  order: number;
  estimator: Estimator;
}

/** Lowering an order in proportion stops here, as long as there are twice as many samples. */
const LOWEST_ORDER = 32;
/** A short side is given up only for one that is this many times longer. */
const LOPSIDED = 4;

export const SHORT_CONTEXT = 'another gap or an end of the audio is near, so less context was used';
const ONE_SIDED = 'too little intact audio on one side, so only the other side was used';

/** Both sides run towards the gap: `after` is reversed in time. Each stops at the nearest other gap or end. */
export function contextsOf({
  samples,
  missing,
  frameSamples,
  gapSamples,
}: Scene): Record<'before' | 'after', Float64Array> {
  const gapEnd = frameSamples + gapSamples;
  const nextMissing = missing.indexOf(1, gapEnd);
  return {
    before: samples.slice(missing.lastIndexOf(1, frameSamples - 1) + 1, frameSamples),
    after: samples.slice(gapEnd, nextMissing < 0 ? undefined : nextMissing).reverse(),
  };
}

/** The order for `available` samples of context, where `order` is meant for `full` samples. */
export function loweredOrder(order: number, available: number, full: number): number {
  return Math.max(Math.floor((order * available) / full), Math.min(order, LOWEST_ORDER, Math.floor(available / 2)));
}

export function fitContext(context: Float64Array, scene: Scene, { order, estimator }: ArSettings): Float64Array {
  return fitAr(context, loweredOrder(order, context.length, scene.frameSamples), estimator);
}

export type Continuation = (context: Float64Array) => Float64Array;

/** Plain prediction across the gap. */
export function predictor(scene: Scene, settings: ArSettings): Continuation {
  return (context) => predict(context, fitContext(context, scene, settings), scene.gapSamples);
}

/**
 * The fill from one side alone where the other is too short to help, and undefined where both are to be used. A model
 * of fewer than `enough` samples pulls the fill towards zero; the default is about where, on recorded violin and
 * piano, Etter's method starts to gain from the second side.
 */
export function oneSidedFill(
  scene: Scene,
  continuation: Continuation,
  warn: Warn,
  enough = Math.min(scene.frameSamples / 16, 3 * scene.gapSamples),
): Float64Array | undefined {
  const { before, after } = contextsOf(scene);
  const shorter = Math.min(before.length, after.length);
  if (shorter < enough && LOPSIDED * shorter < Math.max(before.length, after.length)) {
    warn(ONE_SIDED);
    return before.length > shorter ? continuation(before) : continuation(after).reverse();
  }
  if (shorter < scene.frameSamples) warn(SHORT_CONTEXT);
  return undefined;
}
