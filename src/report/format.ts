// Numbers as people read them. report.json keeps full precision.
import type { ConditionSummary } from '../analysis/summaries.ts';

export function formatScore(value: number): string {
  return value.toFixed(1).replace(/^-0\.0$/, '0.0');
}

export function formatP(p: number): string {
  return p < 0.001 ? '< 0.001' : p.toFixed(3);
}

export interface RankingRow
  extends Record<'rank' | 'id' | 'role' | 'median' | 'quartiles' | 'mean' | 'interval', string> {
  n: number;
}

/** Only systems are ranked, and those level in both median and mean share a rank. */
export function rankingRows(conditions: ConditionSummary[]): RankingRow[] {
  const systems = conditions.filter(({ role }) => role === 'system');
  return conditions.map(({ id, role, n, median, q1, q3, mean, ciLow, ciHigh }) => ({
    rank:
      role === 'system' ? String(1 + systems.findIndex((other) => other.median === median && other.mean === mean)) : '',
    id,
    role,
    n,
    median: formatScore(median),
    quartiles: `${formatScore(q1)} to ${formatScore(q3)}`,
    mean: formatScore(mean),
    interval: ciLow === null || ciHigh === null ? 'none' : `${formatScore(ciLow)} to ${formatScore(ciHigh)}`,
  }));
}
