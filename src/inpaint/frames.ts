// Frame-wise restoration, shared by the window-wise Janssen methods and the SPAINs.
import { hann } from '../dsp/window.ts';
import type { Warn } from './method.ts';
import { gapOf, type Scene } from './scene.ts';

export const FRAMES_PER_WINDOW = 4;

/** Where each frame that touches the gap starts in the scene. The frames lie symmetrically about the gap's centre. */
export function frameStartsOf({ frameSamples, gapSamples }: Scene): number[] {
  const hop = frameSamples / FRAMES_PER_WINDOW;
  const central = frameSamples + Math.floor(gapSamples / 2) - hop / 2 - frameSamples / 2;
  const starts: number[] = [];
  for (let start = central % hop || hop; start < frameSamples + gapSamples; start += hop) starts.push(start);
  return starts;
}

export function warnOfEmptyFrames(scene: Scene, warn: Warn): void {
  const isEmpty = (start: number): boolean => !scene.missing.subarray(start, start + scene.frameSamples).includes(0);
  if (frameStartsOf(scene).some(isEmpty)) warn('some frames hold no intact sample, so the fill fades towards silence');
}

export interface Frame {
  start: number;
  samples: Float64Array;
  missing: Uint8Array;
}

/** Restores each frame under the analysis window g, and combines them as Σ h·frame / Σ h·g with h the Hann window. */
export function fillByFrames(
  scene: Scene,
  window: 'hann' | 'rect',
  restore: (frame: Frame) => Float64Array,
  warn: Warn,
): Float64Array {
  warnOfEmptyFrames(scene, warn);
  const length = scene.frameSamples;
  const synthesis = hann(length);
  const analysis = window === 'hann' ? synthesis : new Float64Array(length).fill(1);
  const total = new Float64Array(scene.samples.length);
  const weight = new Float64Array(scene.samples.length);
  for (const start of frameStartsOf(scene)) {
    const samples = analysis.map((gain, i) => gain * scene.samples[start + i]);
    const missing = scene.missing.subarray(start, start + length);
    const restored = missing.includes(0) ? restore({ start, samples, missing }) : samples;
    for (let i = 0; i < length; i++) {
      total[start + i] += synthesis[i] * restored[i];
      weight[start + i] += synthesis[i] * analysis[i];
    }
  }
  const weights = gapOf(scene, weight);
  return gapOf(scene, total).map((value, i) => value / weights[i]);
}
