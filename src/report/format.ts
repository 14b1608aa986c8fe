// Numbers as people read them. report.json and the CSV tables keep full precision.

export function fixed(value: number | null, digits = 1): string {
  return value === null || Number.isNaN(value) ? 'n/a' : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '');
}

export function range(low: number | null, high: number | null): string {
  return low === null ? 'n/a' : `${fixed(low)} to ${fixed(high)}`;
}

/** Gives more digits where three would put p on the wrong side of 0.05. */
export function formatP(p: number | null): string {
  if (p === null) return 'n/a';
  if (p < 0.001) return '< 0.001';
  return p < 0.05 && p.toFixed(3) === '0.050' ? (Math.floor(p * 1e5) / 1e5).toString() : p.toFixed(3);
}

export function pEquals(p: number): string {
  return `p ${p < 0.001 ? '' : '= '}${formatP(p)}`;
}

const LIST = new Intl.ListFormat('en-GB');

/** "a, b and c", cut short past `most`. */
export function listOf(items: readonly string[], most = 12): string {
  return LIST.format(items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items);
}

/** A metric's key as part of a file's name: sdr, peaq or pemoq. */
export function metricSlug(metric: string): string {
  return metric.replace(/[A-Z].*/, '');
}
