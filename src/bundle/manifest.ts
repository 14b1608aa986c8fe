import { join } from 'node:path';
import { z } from 'zod';
import { questionSchema } from '../config/schema.ts';
import { screeningSchema } from '../config/screening.ts';
import { serveSchema } from '../config/serve.ts';
import { InputError, newerFormat } from '../io/errors.ts';
import { MEGABYTE, readBytes, sha256, statusOf } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { MANIFEST_FILE } from './layout.ts';

export const MANIFEST_VERSION = 1;

const id = z.string().regex(/^[\w-]+$/);

const stimulus = z.object({
  condition: id,
  file: z.string(),
  sha256: z.string(),
  /** Null where it is not finite, as for the reference. */
  sdrDb: z.number().nullable(),
  /** A method's options, with the defaults filled in. */
  settings: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  /** The iteration, from 1, that `pick` chose. */
  chosenIteration: z.int().optional(),
});

const trial = z.object({
  id,
  excerpt: id,
  /** Absent in a test without gaps. */
  gapMs: z.number().optional(),
  gaps: z.array(z.object({ startSample: z.int(), lengthSamples: z.int() })),
  gainDb: z.number(),
  bitDepth: z.int(),
  stimuli: z.array(stimulus),
});

/** A page's heading and body, both HTML. */
const pageText = z.object({ name: z.string(), content: z.string() });
/** `trial` is the one whose stimuli the page plays. */
const trialPage = pageText.extend({ id, trial: id, durationSec: z.number() });
const pages = z.object({
  instructions: pageText,
  consent: pageText.optional(),
  volume: pageText,
  training: trialPage,
  trials: z.array(trialPage),
  finish: pageText,
  sent: pageText,
});

const manifestSchema = z.object({
  formatVersion: z.literal(MANIFEST_VERSION),
  generator: z.string(),
  id,
  title: z.string(),
  /** The config's other keys, with defaults filled in. Only these are read back. */
  settings: z.looseObject({
    seed: z.int(),
    screening: screeningSchema,
    language: z.string(),
    questionnaire: z.array(questionSchema),
    serve: serveSchema,
  }),
  excerpts: z.array(
    z.looseObject({ id, sampleRate: z.int(), channels: z.int(), lengthSamples: z.int(), samplesSha256: z.string() }),
  ),
  conditions: z.array(
    z.object({
      id,
      role: z.enum(['reference', 'anchor', 'system']),
      method: z.string().optional(),
      pick: z.string().optional(),
    }),
  ),
  /** The page whose ratings are discarded, and the trial whose stimuli it plays. */
  training: z.object({ id, trial: id }),
  trials: z.array(trial).min(1),
  /** The texts as `serve` shows them. */
  pages,
  warnings: z.array(z.string()),
});

export type Manifest = z.output<typeof manifestSchema>;
export type ManifestTrial = z.output<typeof trial>;
export type Role = Manifest['conditions'][number]['role'];

export type Pages = z.output<typeof pages>;
export type PageText = z.output<typeof pageText>;
export type TrialPage = z.output<typeof trialPage>;

/** A digest of all stimuli and their names. Stored ratings carry it, so its formula must never change. */
export function fingerprintOf({ trials }: Manifest): string {
  const lines = trials.flatMap((own) =>
    own.stimuli.map(({ condition, sha256: hash }) => `${own.id} ${condition} ${hash}\n`),
  );
  return sha256(lines.sort().join(''));
}

export function isBundle(folder: string): boolean {
  return statusOf(join(folder, MANIFEST_FILE)) !== undefined;
}

export function readManifest(folder: string): Manifest {
  if (!isBundle(folder)) {
    throw new InputError(folder, `there is no ${MANIFEST_FILE} here.`, 'Name the folder that "mushrakit build" wrote.');
  }
  const file = join(folder, MANIFEST_FILE);
  const { text } = decodeText(readBytes(file, 200 * MEGABYTE), file);
  const damaged = (detail: string): InputError =>
    new InputError(
      file,
      `this is not a mushrakit manifest, or it is damaged (${detail}).`,
      'Restore it, or build into another folder.',
    );
  let value: { formatVersion?: unknown } | null;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw damaged((error as Error).message.replace(/\s+/g, ' '));
  }
  if (typeof value?.formatVersion === 'number' && value.formatVersion > MANIFEST_VERSION) {
    throw newerFormat(file, value.formatVersion);
  }
  const result = manifestSchema.safeParse(value);
  if (!result.success) throw damaged(`at ${result.error.issues[0].path.join('.') || 'the top'}`);
  return result.data;
}
