import { z } from 'zod';

export const SCREENING_RULES = ['7of9', 'itu', 'none'] as const;
export type ScreeningRule = (typeof SCREENING_RULES)[number];

/** A share of trials, kept in integers so that a rater exactly on the edge is never lost to rounding. */
export interface Share {
  passes: number;
  of: number;
}

/** Reads "7/9" or "85%". */
export function parseShare(text: string): Share | undefined {
  const match = /^(\d{1,6}) *(?:\/ *(\d{1,6})|%)$/.exec(text.trim());
  const share = match && { passes: Number(match[1]), of: Number(match[2] ?? 100) };
  return share && share.of > 0 && share.passes <= share.of ? share : undefined;
}

export const SHARE_ADVICE = 'Write a fraction such as 7/9, or a percentage such as 85%.';

export const screeningSchema = z.strictObject({
  rule: z.enum(SCREENING_RULES).default('7of9'),
  minScore: z.number().min(0).max(100).default(90),
  minShare: z
    .string(SHARE_ADVICE)
    .refine((text) => parseShare(text) !== undefined, SHARE_ADVICE)
    .optional(),
});
export type ScreeningSettings = z.output<typeof screeningSchema>;
