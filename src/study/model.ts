// The one model of a study, which the definition, the manifest, the listener's page and the analysis share.
import { z } from 'zod';
import { scaleSchema } from './scale.ts';

/** Ids become parts of paths, so even those in a stored file may hold nothing else. */
export const storedId = z.string().regex(/^[\w-]+$/);

export const ORDERS = ['random', 'fixed'] as const;

export const conditionSchema = z.object({
  id: storedId,
  role: z.enum(['reference', 'anchor', 'system']),
  method: z.string().optional(),
  /** The rule by which a method's iteration was chosen, if it was. */
  pick: z.string().optional(),
  lowpassHz: z.number().optional(),
});
export type Condition = z.output<typeof conditionSchema>;
export type Role = Condition['role'];

/** Trials that are presented together. Neighbours with the same `shuffleGroup` trade places from rater to rater. */
export const blockSchema = z.object({
  id: storedId,
  /** Absent for MUSHRA's own: how close each version is to the reference. */
  question: z.string().optional(),
  /** Its wordings since the test began, the earliest first. Ratings that were given under them still count. */
  formerQuestions: z.array(z.string()).optional(),
  scale: scaleSchema,
  order: z.enum(ORDERS),
  shuffleGroup: storedId.optional(),
});
export type Block = z.output<typeof blockSchema>;

/** What a listener is offered on a trial's page. */
export const controlsSchema = z.object({
  openReference: z.boolean(),
  waveform: z.boolean(),
  looping: z.boolean(),
  restartOnSwitch: z.boolean(),
  comments: z.boolean(),
  showNames: z.boolean(),
  signalOrder: z.enum(ORDERS),
});
export type Controls = z.output<typeof controlsSchema>;

export const DEFAULT_CONTROLS: Controls = {
  openReference: true,
  waveform: true,
  looping: true,
  restartOnSwitch: false,
  comments: false,
  showNames: false,
  signalOrder: 'random',
};

export const trialSchema = z.object({
  id: storedId,
  block: storedId,
  excerpt: storedId,
  factors: z.record(z.string(), z.union([z.string(), z.number()])),
  /** The ids of the signals that are rated. */
  conditions: z.array(storedId).min(1),
  controls: controlsSchema,
  /** Of its reference. For a bundle from before it was measured, half the sample rate. */
  bandwidthHz: z.number().optional(),
});
export type Trial = z.output<typeof trialSchema>;
export type Factors = Trial['factors'];

/** The names under which ratings were collected elsewhere. Pages that shared an id are listed in their order. */
export const aliasesSchema = z.object({
  test: z.string().optional(),
  trials: z.record(z.string(), z.array(storedId)),
  conditions: z.record(z.string(), storedId),
});

export interface Study<Page extends Trial = Trial> {
  blocks: Block[];
  conditions: Condition[];
  trials: Page[];
  /** Their ratings never count. Each comes at the start of its block. */
  trainingTrials: Page[];
}

/** Every page on which something is rated. */
export function ratingPagesOf<Page extends Trial>({ trainingTrials, trials }: Study<Page>): Page[] {
  return [...trainingTrials, ...trials];
}

export function blockOf({ blocks }: Pick<Study, 'blocks'>, trial: Pick<Trial, 'block'>): Block {
  return blocks.find(({ id }) => id === trial.block) ?? blocks[0];
}

export function idsWithRole(conditions: readonly { id: string; role: Role }[], role: Role): string[] {
  return conditions.filter((condition) => condition.role === role).map(({ id }) => id);
}
