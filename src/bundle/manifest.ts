// What a bundle says of itself: the study, and the stimuli and texts that were built for it.

import { z } from 'zod';
import { sha256 } from '../io/files.ts';
import type { AdjustedStimulus } from '../study/adjustments.ts';
import { adjustmentSchema } from '../study/adjustments.ts';
import type { Study, Trial } from '../study/model.ts';
import {
  aliasesSchema,
  blockOf,
  blockSchema,
  conditionSchema,
  ratingPagesOf,
  storedId,
  trialSchema,
} from '../study/model.ts';
import { questionSchema } from '../study/questionnaire.ts';
import { screeningSchema } from '../study/screening.ts';
import { serveSchema } from '../study/serve.ts';

export const MANIFEST_VERSION = 2;

const stimulus = z.object({
  condition: storedId,
  file: z.string(),
  sha256: z.string(),
  /** Null where it is not finite, as for the reference, or where there is no reference. */
  sdrDb: z.number().nullable(),
  /** A method's options, with the defaults filled in. */
  settings: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
  /** The iteration, from 1, that `pick` chose. */
  chosenIteration: z.int().optional(),
  adjustment: adjustmentSchema.optional(),
});

const trial = trialSchema.extend({
  /** For training: the trial whose stimuli it plays, if it has none of its own. */
  repeats: storedId.optional(),
  gaps: z.array(z.object({ startSample: z.int(), lengthSamples: z.int(), channel: z.int().optional() })),
  /** Where the gaps are lost packets. */
  loss: z.object({ packetMs: z.number(), packets: z.int(), lostPackets: z.int() }).optional(),
  sampleRate: z.int(),
  /** Mono is stored as two equal channels. */
  channels: z.int(),
  lengthSamples: z.int(),
  gainDb: z.number(),
  bitDepth: z.int(),
  /** Those of its conditions, and the reference if it has one. */
  stimuli: z.array(stimulus),
});

/** A page's heading and body, both HTML. */
const pageText = z.object({ name: z.string(), content: z.string() });
/** `trial` is the one whose stimuli the page plays. */
const trialPage = pageText.extend({ id: storedId, trial: storedId, durationSec: z.number() });
const pages = z.object({
  instructions: pageText,
  consent: pageText.optional(),
  volume: pageText,
  intros: z.array(pageText.extend({ block: storedId })),
  trainingTrials: z.array(trialPage),
  trials: z.array(trialPage),
  finish: pageText,
  sent: pageText,
});

export const manifestSchema = z.object({
  formatVersion: z.literal(MANIFEST_VERSION),
  generator: z.string(),
  id: storedId,
  title: z.string(),
  /** The config's other keys, with defaults filled in. Only these are read back. */
  settings: z.looseObject({
    abstract: z.string().optional(),
    citation: z.string().optional(),
    contact: z.string().optional(),
    seed: z.int(),
    screening: screeningSchema,
    language: z.string(),
    questionnaire: z.array(questionSchema),
    serve: serveSchema,
  }),
  /** Where trials of one excerpt differ in their reference, this describes the first. */
  excerpts: z.array(
    z.looseObject({
      id: storedId,
      sampleRate: z.int(),
      channels: z.int(),
      lengthSamples: z.int(),
      samplesSha256: z.string(),
    }),
  ),
  blocks: z.array(blockSchema).min(1),
  conditions: z.array(conditionSchema),
  trials: z.array(trial).min(1),
  trainingTrials: z.array(trial),
  aliases: aliasesSchema,
  /** The texts as `serve` shows them. */
  pages,
  /** Those that differ on a static site without a receiver. Bundles from earlier releases lack them. */
  downloadPages: pages.pick({ instructions: true, consent: true, finish: true }).optional(),
  /** The names of the files that those texts show. */
  media: z.array(z.string().regex(/^\w+\.\w+$/)),
  warnings: z.array(z.string()),
});

export type Manifest = z.output<typeof manifestSchema>;
export type ManifestTrial = z.output<typeof trial>;
export type Pages = z.output<typeof pages>;
export type PageText = z.output<typeof pageText>;
export type TrialPage = z.output<typeof trialPage>;

/** The pages that have stimuli of their own. */
export function trialsWithAudio<Page extends Trial & { repeats?: string }>(study: Study<Page>): Page[] {
  return ratingPagesOf(study).filter(({ repeats }) => repeats === undefined);
}

/** A digest of all stimuli and their names. Stored ratings carry it, so its formula must never change. */
export function fingerprintOf(manifest: Manifest): string {
  const lines = trialsWithAudio(manifest).flatMap((own) =>
    own.stimuli.map(({ condition, sha256: hash }) => `${own.id} ${condition} ${hash}\n`),
  );
  return sha256(lines.sort().join(''));
}

/** What ratings depend on besides the stimuli: which signals each page has, and on what scale. */
export function ratedShapeOf(study: Study): string {
  const shapeOf = (page: Trial): string => {
    const { min, max, step } = blockOf(study, page).scale;
    return JSON.stringify([page.id, page.conditions.toSorted(), page.controls.openReference, min, max, step]);
  };
  return JSON.stringify([study.trainingTrials, study.trials].map((own) => own.map(shapeOf).sort()));
}

export function adjustedStimuliOf(trials: readonly ManifestTrial[]): AdjustedStimulus[] {
  return trials.flatMap(({ id, sampleRate, stimuli }) =>
    stimuli.flatMap(({ condition, adjustment }) =>
      adjustment ? [{ trial: id, condition, sampleRate, ...adjustment }] : [],
    ),
  );
}
