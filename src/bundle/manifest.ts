import { join } from 'node:path';
import { z } from 'zod';
import { screeningSchema } from '../config/screening.ts';
import { InputError } from '../io/errors.ts';
import { MEGABYTE, readBytes, statusOf } from '../io/files.ts';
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
});

const trial = z.object({
  id,
  excerpt: id,
  gapMs: z.number(),
  gaps: z.array(z.object({ startSample: z.int(), lengthSamples: z.int() })),
  gainDb: z.number(),
  bitDepth: z.int(),
  stimuli: z.array(stimulus),
});

const manifestSchema = z.object({
  formatVersion: z.literal(MANIFEST_VERSION),
  generator: z.string(),
  id,
  title: z.string(),
  /** The config's other keys, with defaults filled in. Only the screening is read back. */
  settings: z.looseObject({ screening: screeningSchema }),
  excerpts: z.array(
    z.looseObject({ id, sampleRate: z.int(), channels: z.int(), lengthSamples: z.int(), samplesSha256: z.string() }),
  ),
  conditions: z.array(z.object({ id, role: z.enum(['reference', 'anchor', 'system']), method: z.string().optional() })),
  /** The page whose ratings are discarded, and the trial whose stimuli it plays. */
  training: z.object({ id, trial: id }),
  trials: z.array(trial).min(1),
  warnings: z.array(z.string()),
});

export type Manifest = z.output<typeof manifestSchema>;
export type ManifestTrial = z.output<typeof trial>;
export type Role = Manifest['conditions'][number]['role'];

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
    throw new InputError(file, `format ${value.formatVersion} is newer than this release reads.`, 'Update mushrakit.');
  }
  const result = manifestSchema.safeParse(value);
  if (!result.success) throw damaged(`at ${result.error.issues[0].path.join('.') || 'the top'}`);
  return result.data;
}
