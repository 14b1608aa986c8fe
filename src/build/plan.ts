// Everything about a test that can be known and checked before any gap is filled.
import { type Audio, lengthOf } from '../audio/audio.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { LONGEST_STRICT_SEC } from '../bundle/webmushra.ts';
import { ANCHORS, REFERENCE_ID, trialId } from '../config/ids.ts';
import type { LoadedConfig } from '../config/load.ts';
import { lowestRateFor } from '../dsp/lowpass.ts';
import { methodNamed, resolveSettings } from '../inpaint/methods.ts';
import { InputError, plural, quote, throwAll } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import type { Restorer } from '../jobs/restore.ts';
import { loadExcerpt } from './excerpt.ts';
import { type GapSource, gapSource, type TrialGaps } from './trial-gaps.ts';

export interface PlannedTrial extends TrialGaps {
  id: string;
  excerpt: string;
  durationSec: number;
}

export interface PlannedExcerpt {
  facts: Manifest['excerpts'][number];
  restorers: (Restorer & { id: string })[];
  trials: PlannedTrial[];
}

/** It holds no audio, so its size does not grow with the recordings. */
export interface Plan {
  conditions: Manifest['conditions'];
  gapSettings: GapSource['settings'];
  excerpts: PlannedExcerpt[];
  trials: PlannedTrial[];
  /** The first excerpt with its longest gaps, where the methods differ most. */
  trainingTrial: PlannedTrial;
  warnings: string[];
}

function checkAnchors({ config, locate }: LoadedConfig, excerptId: string, { sampleRate }: Audio): void {
  for (const [i, name] of config.anchors.entries()) {
    const { cutoffHz } = ANCHORS[name];
    if (cutoffHz && sampleRate < lowestRateFor(cutoffHz)) {
      const problem = `${name} needs a sample rate of ${lowestRateFor(cutoffHz)} Hz, and ${quote(excerptId)} has ${sampleRate} Hz.`;
      throw new InputError(locate('anchors', i), problem, 'Remove this anchor.');
    }
  }
}

function planExcerpt(source: LoadedConfig, index: number, gaps: GapSource): PlannedExcerpt {
  const excerpt = source.config.excerpts[index];
  const audio = loadExcerpt(source, index);
  const { sampleRate, channels } = audio;
  const lengthSamples = lengthOf(audio);
  checkAnchors(source, excerpt.id, audio);
  return {
    facts: { ...excerpt, sampleRate, channels: channels.length, lengthSamples, samplesSha256: sha256(...channels) },
    restorers: source.config.methods.map(({ id, method, options }, i) => ({
      id,
      method,
      settings: resolveSettings(methodNamed(method), options, sampleRate, source.locate('methods', i, 'order')),
    })),
    trials: gaps.trialsOf(excerpt.id, audio).map((trial) => ({
      ...trial,
      id: trialId(excerpt.id, trial.gapMs),
      excerpt: excerpt.id,
      durationSec: lengthSamples / sampleRate,
    })),
  };
}

export function planTest(source: LoadedConfig): Plan {
  const { config } = source;
  const warnings = [...source.warnings];
  const gaps = gapSource(source, warnings);
  const excerpts: PlannedExcerpt[] = [];
  const errors = new Map<string, InputError>();
  for (const index of config.excerpts.keys()) {
    try {
      excerpts.push(planExcerpt(source, index, gaps));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.set(error.message, error);
    }
  }
  if (errors.size > 0) throwAll([...errors.values()]);

  for (const { excerpt, durationSec } of excerpts.map((own) => own.trials[0])) {
    if (durationSec <= LONGEST_STRICT_SEC) continue;
    warnings.push(
      `${excerpt} lasts ${durationSec.toFixed(1)} s, and BS.1534 prefers at most ${LONGEST_STRICT_SEC} s. Set durationSec to cut it.`,
    );
  }
  const trials = excerpts.flatMap((excerpt) => excerpt.trials);
  if ((config.serve.trialsPerRater ?? 0) > trials.length) {
    throw new InputError(
      source.locate('serve', 'trialsPerRater'),
      `the test has only ${plural(trials.length, 'trial')}.`,
      'Lower it, or remove it.',
    );
  }
  return {
    conditions: [
      { id: REFERENCE_ID, role: 'reference' },
      ...config.methods.map(({ id, method }) => ({ id, role: 'system' as const, method })),
      ...config.anchors.map((name) => ({ id: ANCHORS[name].id, role: 'anchor' as const })),
    ],
    gapSettings: gaps.settings,
    excerpts,
    trials,
    trainingTrial: excerpts[0].trials.reduce((longest, trial) => (trial.gapMs > longest.gapMs ? trial : longest)),
    warnings,
  };
}
