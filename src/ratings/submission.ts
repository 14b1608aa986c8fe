import { z } from 'zod';

const MOST_ANSWERS = 200;
/** A year. */
const LONGEST_MS = 366 * 24 * 3600 * 1000;

/** One page of a rater's test: its trial, and the conditions in the order shown. */
export interface PlannedPage {
  trial: string;
  conditions: string[];
}

export interface SubmittedPage {
  trial: string;
  position: number;
  timeMs?: number;
  signals: { condition: string; score: number | null; plays?: number; listenMs?: number; comment?: string }[];
}

export const answersSchema = z.array(z.tuple([z.string().max(200), z.string()])).max(MOST_ANSWERS);
export type Answers = z.output<typeof answersSchema>;

const count = z.int().min(0).max(LONGEST_MS);

/** A page as the listener's browser knows it, without names. */
export const pageResultSchema = z.object({
  signals: z.array(z.object({ score: z.int().min(0).max(100).nullable(), plays: count, listenMs: count })),
  timeMs: count,
  consented: z.boolean(),
});

/** Gives the signals their names. Undefined if the plan has no such page. */
export function unblind(
  plan: PlannedPage[],
  position: number,
  { signals, timeMs }: z.output<typeof pageResultSchema>,
): SubmittedPage | undefined {
  const page: PlannedPage | undefined = plan[position];
  if (page?.conditions.length !== signals.length) return undefined;
  return {
    trial: page.trial,
    position,
    timeMs,
    signals: signals.map((signal, i) => ({ ...signal, condition: page.conditions[i] })),
  };
}
