// Everything about a test that can be known and checked before any gap is filled.
import { delimiter, resolve } from 'node:path';
import { type Audio, lengthOf } from '../audio/audio.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { LONGEST_STRICT_SEC } from '../bundle/webmushra.ts';
import { ANCHORS, REFERENCE_ID, trialId } from '../config/ids.ts';
import type { LoadedConfig } from '../config/load.ts';
import type { CommandMethod } from '../config/methods.ts';
import { loudnessLufs } from '../dsp/loudness.ts';
import { lowestRateFor } from '../dsp/lowpass.ts';
import { methodNamed, resolveSettings } from '../inpaint/methods.ts';
import { InputError, type Problems, plural, quote } from '../io/errors.ts';
import { sha256, sizeOfFile, statusOf } from '../io/files.ts';
import { scriptDigest } from '../jobs/command.ts';
import { loadExcerpt } from './excerpt.ts';
import { readFinished } from './outside.ts';
import type { PlannedMethod } from './restorations.ts';
import { type GapSource, gapSource, type TrialGaps } from './trial-gaps.ts';

export interface PlannedTrial extends TrialGaps {
  id: string;
  excerpt: string;
  durationSec: number;
}

export interface PlannedExcerpt {
  /** Its place in the config. */
  index: number;
  facts: Manifest['excerpts'][number];
  /** What loudness matching asks for, as a factor. */
  gain: number;
  methods: PlannedMethod[];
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
      throw new InputError(locate('anchors', i), problem, 'List the anchors without it.');
    }
  }
}

function checkProgram(source: LoadedConfig, { command: [name, ...args], watch, entry }: CommandMethod): void {
  const where = source.locate('methods', entry);
  const scripts = args.filter((argument) => /^[^{}=\s]+\.(py|m|R|jl|[mc]?js|sh)$/.test(argument));
  for (const file of [...scripts, ...watch]) sizeOfFile(source.resolve(file), where);
  const folders = /[\\/]/.test(name)
    ? [source.resolve('.')]
    : [...(process.env.PATH ?? '').split(delimiter), source.resolve('.')];
  const isIn = (folder: string): boolean =>
    ['', '.exe', '.com'].some((ending) => statusOf(resolve(folder, name + ending))?.isFile());
  if (folders.some(isIn)) return;
  throw new InputError(
    where,
    `the program ${quote(name)} was not found.`,
    'Check that it is installed, and write each argument as its own item.',
  );
}

/** Loudness is that of the excerpt as it is played, so mono counts for both ears. */
function gainFor(
  { config, locate }: LoadedConfig,
  index: number,
  { channels: [left, right = left], sampleRate }: Audio,
): number {
  const target = config.audio.loudnessLufs;
  const gain = target === undefined ? 1 : 10 ** ((target - loudnessLufs([left, right], sampleRate)) / 20);
  if (Number.isFinite(gain)) return gain;
  throw new InputError(
    locate('excerpts', index),
    'the excerpt is too short or too quiet to have a loudness.',
    'Remove audio.loudnessLufs.',
  );
}

async function planExcerpt(
  source: LoadedConfig,
  index: number,
  gaps: GapSource,
  digests: Map<string, string>,
  problems: Problems,
): Promise<PlannedExcerpt> {
  const excerpt = source.config.excerpts[index];
  const audio = await loadExcerpt(source, index);
  const { sampleRate, channels } = audio;
  const lengthSamples = lengthOf(audio);
  await problems.note(() => checkAnchors(source, excerpt.id, audio));
  const trials = (await problems.note(() => gaps.trialsOf(excerpt.id, audio))) ?? [];
  const methods: PlannedMethod[] = [];
  for (const method of source.config.methods) {
    if ('files' in method)
      for (const { gapMs } of trials) await problems.note(() => readFinished(source, method, index, gapMs, audio));
    await problems.note(() => {
      if ('method' in method) {
        const settings = resolveSettings(
          methodNamed(method.method),
          method.options,
          sampleRate,
          source.locate('methods', method.entry, 'order'),
        );
        methods.push({ ...method, settings });
      } else methods.push({ ...method, digest: digests.get(method.id) ?? '' });
    });
  }
  return {
    index,
    facts: { ...excerpt, sampleRate, channels: channels.length, lengthSamples, samplesSha256: sha256(...channels) },
    gain: gainFor(source, index, audio),
    methods,
    trials: trials.map((trial) => ({
      ...trial,
      id: trialId(excerpt.id, trial.gapMs),
      excerpt: excerpt.id,
      durationSec: lengthSamples / sampleRate,
    })),
  };
}

/** Faults go to `problems`, and the plan then lacks the parts that had them. If none is left, they are thrown. */
export async function planTest(source: LoadedConfig, problems: Problems): Promise<Plan> {
  const { config } = source;
  const warnings = [...source.warnings];
  const digests = new Map<string, string>();
  for (const method of config.methods.filter((entry) => 'command' in entry)) {
    await problems.note(() => checkProgram(source, method));
    digests.set(method.id, scriptDigest(method.command, method.watch, source.resolve('.')));
  }
  const gaps = gapSource(source, warnings);
  const excerpts: PlannedExcerpt[] = [];
  for (const index of config.excerpts.keys()) {
    const excerpt = await problems.note(() => planExcerpt(source, index, gaps, digests, problems));
    if (excerpt?.trials.length) excerpts.push(excerpt);
  }
  if (excerpts.length === 0) problems.throwAny();

  const trials = excerpts.flatMap((excerpt) => excerpt.trials);
  if (excerpts.length === config.excerpts.length && (config.serve.trialsPerRater ?? 0) > trials.length) {
    problems.add(
      new InputError(
        source.locate('serve', 'trialsPerRater'),
        `the test has only ${plural(trials.length, 'trial')}.`,
        'Lower it, or remove it.',
      ),
    );
  }
  return {
    conditions: [
      { id: REFERENCE_ID, role: 'reference' },
      ...config.methods.map((own) => ({
        id: own.id,
        role: 'system' as const,
        ...('method' in own && { method: own.method, pick: own.pick }),
      })),
      ...config.anchors.map((name) => ({ id: ANCHORS[name].id, role: 'anchor' as const })),
    ],
    gapSettings: gaps.settings,
    excerpts,
    trials,
    trainingTrial: excerpts[0].trials.reduce((longest, trial) =>
      (trial.gapMs ?? 0) > (longest.gapMs ?? 0) ? trial : longest,
    ),
    warnings,
  };
}

export function lengthWarnings({ excerpts }: Plan): string[] {
  return excerpts
    .map(({ trials }) => trials[0])
    .filter(({ durationSec }) => durationSec > LONGEST_STRICT_SEC)
    .map(
      ({ excerpt, durationSec }) =>
        `${excerpt} lasts ${durationSec.toFixed(1)} s, and BS.1534 prefers at most ${LONGEST_STRICT_SEC} s. Set durationSec to cut it.`,
    );
}
