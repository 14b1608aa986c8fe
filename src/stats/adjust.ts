export const ADJUSTMENTS = ['holm', 'hochberg'] as const;
export type Adjustment = (typeof ADJUSTMENTS)[number];

/** p-values adjusted for multiple comparisons, as by R's p.adjust. */
export function adjustPValues(pValues: readonly number[], method: Adjustment): number[] {
  const rising = pValues
    .map((p, index) => ({ p, index }))
    .sort((a, b) => a.p - b.p)
    .map(({ p, index }, rank) => ({ index, scaled: Math.min(1, p * (pValues.length - rank)) }));
  // Holm steps down from the smallest and never falls; Hochberg steps up from the largest and never rises.
  const [order, bound] = method === 'holm' ? [rising, Math.max] : [rising.reverse(), Math.min];
  const adjusted: number[] = [];
  let running: number | undefined;
  for (const { index, scaled } of order) {
    running = bound(running ?? scaled, scaled);
    adjusted[index] = running;
  }
  return adjusted;
}
