import { z } from 'zod';
import { HIGHEST_RATE, LOWEST_RATE } from '../audio/audio.ts';
import { SYNTH_NAMES } from '../audio/synth.ts';
import { METHOD_NAMES } from '../inpaint/methods.ts';
import { LONGEST_GAP_SEC } from '../inpaint/scene.ts';
import { ANCHORS, type AnchorName, idSchema } from './ids.ts';
import { screeningSchema } from './screening.ts';
import { serveSchema } from './serve.ts';

export const MOST_EXCERPTS = 500;
const MOST_METHODS = 100;
const MOST_GAP_LENGTHS = 50;
const MOST_QUESTIONS = 100;
export const PAGE_NAMES = ['instructions', 'consent', 'volume', 'training', 'trial', 'finish', 'sent'] as const;
export type PageName = (typeof PAGE_NAMES)[number];

const text = z.string().min(1);

/** Lets a bare string stand for a mapping with that one key. */
function shorthand<Schema extends z.ZodType>(key: string, schema: Schema) {
  return z.preprocess((value) => (typeof value === 'string' ? { [key]: value } : value), schema);
}

export const excerptSchema = z.strictObject({
  id: idSchema.optional().describe("default: the file's name"),
  file: text.optional().describe('a WAV or FLAC file'),
  synth: z.enum(SYNTH_NAMES).optional().describe('a synthesised piece, in place of a file'),
  startSec: z.number().min(0).optional(),
  durationSec: z.number().positive().optional(),
});

const audio = z.strictObject({
  downmix: z.boolean().default(false).describe('mix each excerpt down to mono'),
  sampleRate: z.int().min(LOWEST_RATE).max(HIGHEST_RATE).optional().describe('resample each excerpt to this rate'),
  loudnessLufs: z.number().min(-60).max(0).optional().describe('bring each excerpt to this loudness, such as -23'),
});

const gapLength = z
  .number()
  .min(0.01)
  .max(1000 * LONGEST_GAP_SEC);
const gaps = z.strictObject({
  lengthsMs: z
    .array(gapLength)
    .min(1)
    .max(MOST_GAP_LENGTHS)
    .optional()
    .describe('one trial for each excerpt and length'),
  count: z.int().min(1).optional().describe('gaps in each trial, placed from the seed'),
  file: text.optional().describe('a gap file with exact positions; its path may hold {excerpt}'),
});

/** webMUSHRA uses a question's name as an element id and as a column name. */
const TAKEN_NAME = /^(header|container|labeltd|send_results|trial_id|(page|session|rating)_.*|pop(up|Header).*)$/i;

export const questionSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z]\w{0,63}$/, 'Use up to 64 letters, digits and "_", starting with a letter.')
    .refine((name) => !TAKEN_NAME.test(name), 'webMUSHRA uses this name itself, so choose another.'),
  label: text,
  type: z.enum(['text', 'long_text', 'number', 'likert']).default('text'),
  optional: z.boolean().default(false),
  min: z.number().optional(),
  max: z.number().optional(),
  default: z.number().optional(),
  choices: z
    .array(z.preprocess((value) => (typeof value === 'number' ? String(value) : value), text))
    .min(2)
    .optional(),
});
export type Question = z.output<typeof questionSchema>;

/** One side of a comparison: a method's id, values of its lists, or both. */
export const selectorSchema = z
  .object({ id: idSchema.optional() })
  .catchall(z.union([z.string(), z.number()], 'Give a number or a name.'));

export const configSchema = z.strictObject({
  id: idSchema.optional().describe("default: the file's name"),
  title: text.default('Listening test'),
  seed: z.int().default(1).describe("places the gaps, and shuffles each rater's order"),
  excerpts: z.array(shorthand('file', excerptSchema)).min(1).max(MOST_EXCERPTS),
  audio: audio.prefault({}),
  gaps: gaps.optional(),
  // Each entry is checked once it is known what kind it is.
  methods: z
    .array(shorthand('method', z.looseObject({})))
    .min(1)
    .max(MOST_METHODS)
    .prefault(METHOD_NAMES),
  anchors: z.array(z.enum(Object.keys(ANCHORS) as AnchorName[])).optional(),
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
