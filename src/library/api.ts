// The library's functions: arguments are checked, and handed on.

import { availableParallelism } from 'node:os';
import { type AnalysisOptions, analyze as analyzeInputs } from '../analysis/analyze.ts';
import type { InputOptions } from '../analysis/inputs.ts';
import { loadInputs } from '../analysis/inputs.ts';
import type { ReportData } from '../analysis/result.ts';
import { withoutRatings } from '../analysis/result.ts';
import { checkShape, lengthOf, type Signal } from '../audio/audio.ts';
import { readAudio as readAudioFile } from '../audio/open.ts';
import { buildTest } from '../build/build.ts';
import type { PublishedManifest } from '../bundle/version-1.ts';
import { checkedGaps } from '../gaps/fit.ts';
import type { Gap } from '../gaps/gap.ts';
import { inpaintSignal } from '../jobs/inpaint-signal.ts';
import type { PemoqMode } from '../metrics/pemoq.ts';
import { type ScoredPair, scorePair } from '../metrics/score.ts';
import { type ReadOptions, readRatingFiles } from '../ratings/read.ts';
import { readStored } from '../store/as-ratings.ts';
import { checkOptions, LIBRARY_OPTIONS } from './options.ts';

export interface InpaintOptions {
  /** Default: janssen. */
  method?: string;
  order?: number;
  estimator?: 'burg' | 'lpc';
  iterations?: number;
  crossfadeMs?: number;
  history?: boolean;
  /** Worker threads. Default: one a core. */
  jobs?: number;
}

export interface Rating {
  rater: string;
  trial: string;
  condition: string;
  /** Null where it was left blank. */
  score: number | null;
  /** Empty unless the file names its test. */
  testId: string;
}

export interface AnalyzeOptions extends AnalysisOptions, InputOptions {
  /** Where to write the report. Without it, nothing is written. */
  out?: string;
}

/** Reads a WAV or FLAC file, or with ffmpeg another. */
export async function readAudio(path: string): Promise<Signal> {
  const { sampleRate, channels } = await readAudioFile(path);
  return { sampleRate, channels };
}

/** Returns a copy of `signal` with the gaps filled. */
export async function inpaint(
  signal: Signal,
  gaps: Gap[],
  options: InpaintOptions = {},
): Promise<Signal & { warnings: string[] }> {
  const {
    method = 'janssen',
    jobs = availableParallelism(),
    ...settings
  } = checkOptions(LIBRARY_OPTIONS.inpaint(options.method), options);
  const fitted = checkedGaps(gaps, {
    name: 'the signal',
    lengthSamples: lengthOf(checkShape(signal, 'signal')),
    sampleRate: signal.sampleRate,
    channelCount: signal.channels.length,
  });
  const copy = { sampleRate: signal.sampleRate, channels: signal.channels.map((channel) => channel.slice()) };
  const warnings = await inpaintSignal(copy, fitted.gaps, { method, options: settings, jobs }, 'signal');
  return { ...copy, warnings: [...fitted.warnings, ...warnings] };
}

/** SDR is over `gaps`, or over everything without them. */
export function score(
  reference: Signal,
  test: Signal,
  options: { gaps?: Gap[]; pemoqMode?: PemoqMode } = {},
): ScoredPair {
  const { gaps = [], pemoqMode } = checkOptions(LIBRARY_OPTIONS.score, options);
  const audio = {
    name: 'the reference',
    lengthSamples: lengthOf(checkShape(reference, 'reference')),
    sampleRate: reference.sampleRate,
    channelCount: reference.channels.length,
  };
  return scorePair(reference, checkShape(test, 'test'), { gaps: checkedGaps(gaps, audio).gaps, pemoqMode });
}

/** Writes a bundle, by default to output/<id>. */
export async function build(
  configFile: string,
  options: { out?: string; jobs?: number } = {},
): Promise<{ folder: string; manifest: PublishedManifest; warnings: string[] }> {
  const { out, jobs = availableParallelism() } = checkOptions(LIBRARY_OPTIONS.build, options);
  return buildTest(configFile, { out, jobs });
}

/** Every score in the files and folders, training and repeats included. */
export async function readRatings(
  paths: string | string[],
  options: ReadOptions = {},
): Promise<{ ratings: Rating[]; warnings: string[] }> {
  const { rows, warnings } = await readRatingFiles([paths].flat(), checkOptions(LIBRARY_OPTIONS.read, options), {
    readStored,
  });
  return {
    ratings: rows.map((row) => ({
      rater: row.rater,
      trial: row.trial,
      condition: row.condition,
      score: row.score ?? null,
      testId: row.testId,
    })),
    warnings,
  };
}

/** Takes rating files, folders of them or a bundle, and returns what report.json holds. */
export async function analyze(paths: string | string[], options: AnalyzeOptions = {}): Promise<ReportData> {
  const inputs = await loadInputs([paths].flat(), checkOptions(LIBRARY_OPTIONS.analyze, options));
  const analysis = analyzeInputs(inputs, options);
  const report = withoutRatings(analysis);
  if (options.out === undefined) return report;
  const { writeReport } = await import('../report/write.ts');
  const { folderWarnings } = await writeReport(analysis, options.out, inputs.files);
  return { ...report, warnings: [...report.warnings, ...folderWarnings] };
}
