import { z } from 'zod';
import { HIGHEST_RATE, LOWEST_RATE } from '../audio/audio.ts';
import { LONGEST_GAP_SEC } from '../gaps/gap.ts';
import { SHORTEST_PACKET_MS } from '../gaps/packets.ts';
import { MOST_STANDARD_SIGNALS } from '../study/conformance.ts';
import { idSchema } from '../study/ids.ts';
import { questionSchema } from '../study/questionnaire.ts';
import { screeningSchema } from '../study/screening.ts';
import { serveSchema } from '../study/serve.ts';
import {
  aliasesConfigSchema,
  anchorsSchema,
  blockConfigSchema,
  cutKeys,
  MOST_BLOCKS,
  MOST_SIGNALS,
  MOST_TRIALS,
  pageKeys,
  presentationKeys,
  taskKeys,
  trainingConfigSchema,
  trialConfigSchema,
} from './study-schema.ts';

export const MOST_EXCERPTS = 500;
const MOST_METHODS = 100;
const MOST_GAP_LENGTHS = 50;
const MOST_QUESTIONS = 100;
export const PAGE_NAMES = ['instructions', 'consent', 'volume', 'training', 'trial', 'finish', 'sent'] as const;
export type PageName = (typeof PAGE_NAMES)[number];

export const SYNTH_NAMES = ['bowed', 'reed', 'keys'] as const;
export type SynthName = (typeof SYNTH_NAMES)[number];

const text = z.string().min(1);

/** Lets a bare string stand for a mapping with that one key. */
function shorthand<Schema extends z.ZodType>(key: string, schema: Schema) {
  return z.preprocess((value) => (typeof value === 'string' ? { [key]: value } : value), schema);
}

export const excerptSchema = z.strictObject({
  id: idSchema.optional().describe("default: the file's name"),
  file: text.optional().describe('an audio file'),
  synth: z.enum(SYNTH_NAMES).optional().describe('a synthesised piece, in place of a file'),
  ...cutKeys,
  ...pageKeys,
});

const audio = z.strictObject({
  downmix: z.boolean().default(false).describe('mix each excerpt down to mono'),
  sampleRate: z.int().min(LOWEST_RATE).max(HIGHEST_RATE).optional().describe('resample each excerpt to this rate'),
  loudnessLufs: z.number().min(-60).max(0).optional().describe('bring each excerpt to this loudness, such as -23'),
  lengths: z
    .enum(['exact', 'fit', 'keep'])
    .default('exact')
    .describe('of finished files; fit: cut or pad to the reference; keep: pad all to the longest'),
  align: z.boolean().default(false).describe("remove each finished file's delay"),
  matchLoudness: z.boolean().default(false).describe("bring each finished file to its reference's loudness"),
});

const gapLength = z
  .number()
  .min(0.01)
  .max(1000 * LONGEST_GAP_SEC);
const lossRate = z.number().min(0.01).max(99);
const gaps = z.strictObject({
  lengthsMs: z
    .array(gapLength)
    .min(1)
    .max(MOST_GAP_LENGTHS)
    .optional()
    .describe('one trial for each excerpt and length'),
  count: z.int().min(1).optional().describe('gaps in each trial, placed from the seed'),
  file: text.optional().describe('a gap file with exact positions; its path may hold {excerpt}'),
  trace: z
    .union([text, z.record(idSchema, text)], 'Give a path, or paths by name: { light: PATH, heavy: PATH }.')
    .optional()
    .describe('a loss trace, or several by name; a path may hold {excerpt}'),
  lossPercent: z
    .union(
      [lossRate, z.array(lossRate).min(1).max(MOST_GAP_LENGTHS)],
      'Give a rate from 0.01 to 99, or a list of them.',
    )
    .optional()
    .describe('draw lost packets from the seed; one trial for each excerpt and rate'),
  meanBurst: z.number().min(1).max(1000).optional().describe('of drawn losses, in packets; default: 1'),
  packetSamples: z.int().min(1).optional().describe("a packet's length, at the recording's own rate"),
  packetMs: z.number().min(SHORTEST_PACKET_MS).optional().describe('in place of packetSamples'),
});

/** One side of a comparison: a method's id, values of its lists, or both. */
export const selectorSchema = z
  .object({ id: idSchema.optional() })
  .catchall(z.union([z.string(), z.number(), z.boolean()], 'Give a number or a name.'));

export const configSchema = z.strictObject({
  id: idSchema.optional().describe("default: the file's name"),
  title: text.default('Listening test'),
  abstract: text.optional().describe('for the companion page; an empty line starts a paragraph'),
  citation: text.optional().describe('for the companion page, such as a BibTeX entry'),
  contact: text.optional().describe('whom listeners can write to; shown on the consent, outage and download pages'),
  seed: z.int().default(1).describe("places the gaps, and shuffles each rater's order"),
  excerpts: z.array(shorthand('file', excerptSchema)).min(1).max(MOST_EXCERPTS).optional(),
  trials: z.array(trialConfigSchema).min(1).max(MOST_TRIALS).optional().describe('beside or in place of excerpts'),
  blocks: z.array(blockConfigSchema).min(1).max(MOST_BLOCKS).optional(),
  training: z
    .array(shorthand('trial', trainingConfigSchema))
    .max(MOST_BLOCKS)
    .optional()
    .describe("default: each task's first trial; [] for none"),
  ...taskKeys,
  ...presentationKeys,
  maxSignals: z.int().min(1).max(MOST_SIGNALS).default(MOST_STANDARD_SIGNALS).describe('in a trial'),
  aliases: aliasesConfigSchema.prefault({}),
  audio: audio.prefault({}),
  gaps: gaps.optional(),
  // Each entry is checked once it is known what kind it is.
  methods: z
    .array(shorthand('method', z.looseObject({})))
    .min(1)
    .max(MOST_METHODS)
    .optional(),
  anchors: anchorsSchema.optional(),
  screening: shorthand('rule', screeningSchema).prefault({}),
  language: z
    .string()
    .regex(/^[a-z]{2,3}(-[A-Za-z0-9]+)*$/, 'Give a language code such as en, de or pt-BR.')
    .default('en'),
  consent: z.boolean().optional().describe('add a consent page'),
  questionnaire: z.array(questionSchema).max(MOST_QUESTIONS).default([]),
  serve: serveSchema.prefault({}),
  templates: z
    .strictObject(Object.fromEntries(PAGE_NAMES.map((page) => [page, text.optional()])))
    .default({})
    .describe('Handlebars files with page texts'),
  compare: z
    .array(z.array(shorthand('id', selectorSchema)).min(2).max(2))
    .max(MOST_METHODS)
    .optional(),
});
export type RawConfig = z.output<typeof configSchema>;
