import { joined, peak } from '../dsp/vector.ts';
import type { Settings } from './method.ts';
import { methodNamed } from './methods.ts';
import type { Scene } from './scene.ts';

/** A fill this many times louder than anything around it (12 dB) has diverged. */
const PEAK_LIMIT = 4;

export interface GapTask {
  method: string;
  settings: Settings;
  scene: Scene;
  /** Asks an iterative method for the fills of all its iterations, end to end. */
  everyIteration?: boolean;
}

export interface GapFill {
  /** Replaces the signal from the gap's first sample on. */
  samples: Float64Array;
  warnings: string[];
}

/** Runs a method on one gap. Whatever the audio, the result is finite and bounded, and says if that took a retreat. */
export function fillGap({ method: name, settings, scene, everyIteration }: GapTask): GapFill {
  const method = methodNamed(name);
  const warnings = new Set<string>();
  const limit = PEAK_LIMIT * peak(method.causal ? scene.samples.subarray(0, scene.frameSamples) : scene.samples);
  for (let attempt = settings; ; ) {
    const warn = (message: string): void => void warnings.add(message);
    const fills = (everyIteration && method.fillEach?.(scene, attempt, warn)) || [method.fill(scene, attempt, warn)];
    const sound = fills.filter(
      (fill): fill is Float64Array => fill !== undefined && peak(fill.subarray(0, scene.gapSamples)) <= limit,
    );
    if (sound.length === fills.length) return { samples: joined(sound), warnings: [...warnings] };
    if (typeof attempt.order !== 'number' || attempt.order === 1) {
      warnings.add('the fill diverged, so the gap stays silent');
      return { samples: new Float64Array(fills.length * scene.gapSamples), warnings: [...warnings] };
    }
    warnings.add('the model was unstable, so its order was lowered');
    attempt = { ...attempt, order: Math.floor(attempt.order / 2) };
  }
}
