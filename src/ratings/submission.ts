import { z } from 'zod';
import type { PlannedPage } from '../study/sequence.ts';

const MOST_ANSWERS = 200;
const LONGEST_COMMENT = 10_000;
/** A year. */
const LONGEST_MS = 366 * 24 * 3600 * 1000;
const MOST_REVISIONS = 1000;

/** Ids go into CSV files as they are, so none may start like a formula. */
export const RATER_ID = /^(?!simulated-)[\p{L}\p{N}][\p{L}\p{N}\p{M} ._@+-]{0,127}$/u;
export const RATER_ID_RULE =
  'the id in the address may hold up to 128 letters, digits, spaces and ._@+-, and starts with a letter or digit';
/** No other id holds a colon, so a pilot run never meets a real rater of the same name. */
export const PILOT_PREFIX = 'pilot:';
export const isPilot = (rater: string): boolean => rater.startsWith(PILOT_PREFIX);
export const withoutPilotMark = (rater: string): string => (isPilot(rater) ? rater.slice(PILOT_PREFIX.length) : rater);

/** The ids that Prolific and MTurk put in the address. */
export const panelSchema = z
  .record(z.string().regex(/^\w{1,20}$/), z.string().max(200))
  .refine((ids) => Object.keys(ids).length <= 10, 'there are too many ids');
export type Panel = z.output<typeof panelSchema>;

export interface SubmittedPage {
  trial: string;
  position: number;
  timeMs?: number;
  comment?: string;
  revision?: number;
  sitting?: string;
  ratedAt?: string;
  signals: { condition: string; score: number | null; plays?: number; listenMs?: number; comment?: string }[];
}

export const answersSchema = z.array(z.tuple([z.string().max(200), z.string()])).max(MOST_ANSWERS);
export type Answers = z.output<typeof answersSchema>;

const count = z.int().min(0).max(LONGEST_MS);

/** A page as the listener's browser knows it, without names. */
export const pageResultSchema = z.object({
  signals: z.array(z.object({ score: z.number().nullable(), plays: count, listenMs: count })),
  timeMs: count,
  consented: z.boolean(),
  comment: z.string().max(LONGEST_COMMENT).optional(),
  revision: z.int().min(0).max(MOST_REVISIONS).optional(),
  sitting: z
    .string()
    .regex(/^[0-9a-f]{16}$/)
    .optional(),
  /** When the page was first finished, by the listener's own clock. */
  ratedAt: z.iso.datetime().optional(),
});

/** Gives the signals their names. Undefined if the plan has no such page. */
export function unblind(
  plan: PlannedPage[],
  position: number,
  { signals, timeMs, comment, revision, sitting, ratedAt }: z.output<typeof pageResultSchema>,
): SubmittedPage | undefined {
  const page: PlannedPage | undefined = plan[position];
  if (page?.conditions.length !== signals.length) return undefined;
  return {
    trial: page.trial,
    position,
    timeMs,
    revision,
    sitting,
    ratedAt,
    comment: comment?.trim() || undefined,
    signals: signals.map((signal, i) => ({ ...signal, condition: page.conditions[i] })),
  };
}
