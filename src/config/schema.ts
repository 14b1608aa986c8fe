import { z } from 'zod';
import { SYNTH_NAMES } from '../audio/synth.ts';
import { METHOD_NAMES, METHODS } from '../inpaint/methods.ts';
import { LONGEST_GAP_SEC } from '../inpaint/scene.ts';
import { ANCHORS, type AnchorName, ID_PATTERN } from './ids.ts';
import { screeningSchema } from './screening.ts';
import { serveSchema } from './serve.ts';

const MOST_EXCERPTS = 500;
const MOST_GAP_LENGTHS = 50;
const MOST_QUESTIONS = 100;
export const PAGE_NAMES = ['instructions', 'consent', 'volume', 'training', 'trial', 'finish', 'sent'] as const;
export type PageName = (typeof PAGE_NAMES)[number];

const id = z.string().regex(ID_PATTERN, 'Use up to 64 letters, digits, "_" and "-", starting with a letter or digit.');
const text = z.string().min(1);

/** Lets a bare string stand for a mapping with that one key. */
function shorthand<Schema extends z.ZodType>(key: string, schema: Schema) {
  return z.preprocess((value) => (typeof value === 'string' ? { [key]: value } : value), schema);
}

const excerpt = z.strictObject({
  id: id.optional(),
  file: text.optional(),
  synth: z.enum(SYNTH_NAMES).optional(),
  startSec: z.number().min(0).optional(),
  durationSec: z.number().positive().optional(),
});

/** The method's own options are checked once it is known which method is meant. */
const method = z.looseObject({ id: id.optional(), method: z.enum(METHOD_NAMES) });

export function methodEntrySchema(name: string): z.ZodObject {
  return z.strictObject({ ...method.shape, ...METHODS.find((candidate) => candidate.name === name)?.options.shape });
}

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

export const configSchema = z.strictObject({
  id: id.optional(),
  title: text.default('Listening test'),
  seed: z.int().default(1),
  excerpts: z.array(shorthand('file', excerpt)).min(1).max(MOST_EXCERPTS),
  gaps: z
    .strictObject({
      lengthsMs: z
        .array(
          z
            .number()
            .min(0.01)
            .max(1000 * LONGEST_GAP_SEC),
        )
        .min(1)
        .max(MOST_GAP_LENGTHS)
        .optional(),
      count: z.int().min(1).optional(),
      file: text.optional(),
    })
    .prefault({}),
  methods: z.array(shorthand('method', method)).min(1).prefault(METHOD_NAMES),
  anchors: z.array(z.enum(Object.keys(ANCHORS) as AnchorName[])).default(['gapped']),
  screening: shorthand('rule', screeningSchema).prefault({}),
  language: z
    .string()
    .regex(/^[a-z]{2,3}(-[A-Za-z0-9]+)*$/, 'Give a language code such as en, de or pt-BR.')
    .default('en'),
  consent: z.boolean().optional(),
  questionnaire: z.array(questionSchema).max(MOST_QUESTIONS).default([]),
  serve: serveSchema.prefault({}),
  templates: z.strictObject(Object.fromEntries(PAGE_NAMES.map((page) => [page, text.optional()]))).default({}),
});
export type RawConfig = z.output<typeof configSchema>;
