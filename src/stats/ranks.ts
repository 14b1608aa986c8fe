/** Ranks from 1, with tied values sharing their mean rank, and Σ (t³ - t) over the ties' sizes t. */
export function ranksOf(values: readonly number[]): { ranks: number[]; tieTerm: number } {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const ranks = values.map(() => 0);
  let tieTerm = 0;
  for (let from = 0, to = 1; from < order.length; from = to++) {
    while (to < order.length && values[order[to]] === values[order[from]]) to++;
    for (let i = from; i < to; i++) ranks[order[i]] = (from + to + 1) / 2;
    tieTerm += (to - from) ** 3 - (to - from);
  }
  return { ranks, tieTerm };
}

/** Rounds to 1e-9, alike for both signs, so that rounding error neither makes nor breaks a tie. */
export function roundForTies(value: number): number {
  return (Math.sign(value) * Math.round(Math.abs(value) * 1e9)) / 1e9;
}
