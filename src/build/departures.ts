import type { TestConfig } from '../config/load.ts';
import { lengthWarnings, type Plan } from './plan.ts';

/** Where a test departs from ITU-R BS.1534-3, as far as its definition tells. */
export function departuresOf({ anchors, screening, serve }: TestConfig, plan: Plan): string[] {
  const lacking = (['lowpass3500', 'lowpass7000'] as const).filter((anchor) => !anchors.includes(anchor));
  const isItuRule = screening.rule === 'itu' && screening.minScore === 90 && screening.minShare === undefined;
  return [
    lacking.length > 0 && `The anchors lack ${lacking.join(' and ')}, so the test is "MUSHRA-like".`,
    ...lengthWarnings(plan),
    !isItuRule && "Screening is not the standard's, which is screening: itu.",
    !serve.requireTopScore && 'Listeners need not give 100 to any signal.',
    !serve.requireRating && 'Listeners need not rate every signal.',
  ].filter((departure) => departure !== false);
}
