// The keys that describe a study's design: blocks, trials, anchors and training.
import { z } from 'zod';
import { type AnchorName, idSchema, NAMED_ANCHORS } from '../study/ids.ts';
import { ORDERS } from '../study/model.ts';

export const MOST_TRIALS = 2000;
export const MOST_BLOCKS = 500;
/** The listener's page names them by letter. */
export const MOST_SIGNALS = 26;
const MOST_LABELS = 21;
const LOWEST_CUTOFF_HZ = 50;

const text = z.string().min(1);
const oneOrMore = <Item extends z.ZodType>(item: Item) => z.union([item, z.array(item).min(1).max(MOST_BLOCKS)]);

/** For the whole test, a block or a trial. The nearest that is set counts. */
export const presentationKeys = {
  hiddenReference: z.boolean().optional().describe('rate a copy of the reference; default: true'),
  openReference: z.boolean().optional().describe('offer the reference under its name; default: true'),
  waveform: z.boolean().optional().describe("show the reference's waveform; default: true"),
  looping: z.boolean().optional().describe('repeat the audio, and let listeners loop a part; default: true'),
  restartOnSwitch: z.boolean().optional().describe('play each signal from its start; default: false'),
  comments: z.boolean().optional().describe('add a field for a comment; default: false'),
  showNames: z.boolean().optional().describe("show the conditions' names; default: false"),
  signalOrder: z.enum(ORDERS).optional().describe('of the signals on a page; default: random'),
};

const scale = z.strictObject({
  min: z.number().default(0),
  max: z.number().default(100),
  step: z.number().positive().optional().describe('default: 1'),
  labels: z.array(text).max(MOST_LABELS).optional().describe('from the bottom up'),
});
export type ScaleConfig = z.output<typeof scale>;

/** For the whole test or a block. */
export const taskKeys = {
  question: text.optional().describe('default: how close each version sounds to the reference'),
  formerQuestions: z
    .array(z.string())
    .max(100)
    .optional()
    .describe('earlier wordings of the question, whose ratings still count; the earliest first'),
  scale: scale.optional(),
  order: z.enum(ORDERS).optional().describe('of the trials; default: random'),
};

const wordingKeys = {
  title: text.optional().describe("a trial page's heading"),
  template: text.optional().describe("a Handlebars file with a trial page's text, in place of the question"),
};

export const blockConfigSchema = z.strictObject({
  id: idSchema,
  intro: oneOrMore(text).optional().describe('a Handlebars file for a page before the block, or several'),
  shuffleGroup: idSchema.optional().describe('neighbouring blocks with the same group come in random order'),
  ...taskKeys,
  ...wordingKeys,
  ...presentationKeys,
});
export type BlockConfig = z.output<typeof blockConfigSchema>;

const anchor = z.union([
  z.enum(Object.keys(NAMED_ANCHORS) as AnchorName[]),
  z.strictObject({
    id: idSchema.optional(),
    lowpassHz: z.int().min(LOWEST_CUTOFF_HZ).optional(),
    files: text.optional().describe('finished files, with {excerpt} in the path'),
  }),
]);
export const anchorsSchema = z.array(anchor).max(MOST_SIGNALS);
export type AnchorEntry = z.output<typeof anchor>;

/** What an excerpt or a trial may say of its pages. */
export const pageKeys = {
  block: oneOrMore(idSchema).optional().describe('a list makes a trial in each block'),
  factors: z
    .record(
      z.string().regex(/^[A-Za-z][\w-]{0,63}$/, 'Use up to 64 letters, digits, "_" and "-", starting with a letter.'),
      z.union([text, z.number(), z.boolean()], 'Give a name or a number.'),
    )
    .optional()
    .describe('properties by which results are split'),
  text: text.optional().describe('shown on the page, such as the words that are spoken'),
  image: text.optional().describe('a picture to show on the page'),
  ...wordingKeys,
  ...presentationKeys,
};
export type PageConfig = z.output<z.ZodObject<typeof pageKeys>>;

export const cutKeys = { startSec: z.number().min(0).optional(), durationSec: z.number().positive().optional() };

const filesById = z.record(idSchema, text);

export const trialConfigSchema = z.strictObject({
  id: idSchema,
  excerpt: idSchema.optional().describe('the same for trials that play the same piece; default: the id'),
  reference: text.optional(),
  systems: filesById.describe("each system's finished file"),
  anchors: z
    .union([anchorsSchema, filesById])
    .optional()
    .describe("files by id, beside the test's anchors; or a list in place of those"),
  ...cutKeys,
  ...pageKeys,
});
export type TrialConfig = z.output<typeof trialConfigSchema>;

export const trainingConfigSchema = trialConfigSchema
  .partial()
  .extend({ block: idSchema.optional(), trial: idSchema.optional().describe('a trial of the test to play') });
export type TrainingConfig = z.output<typeof trainingConfigSchema>;

export const aliasesConfigSchema = z
  .strictObject({
    test: text.optional(),
    trials: z.record(text, oneOrMore(idSchema)).default({}),
    conditions: z.record(text, idSchema).default({}),
  })
  .describe('names in ratings that were collected elsewhere, each with its id here');
