/** Whether `name` fits a pattern with * and ?. It takes time in proportion to the two lengths' product at worst. */
export function matchesGlob(name: string, glob: string): boolean {
  const letters = [...name.toLowerCase()];
  let reached = [true, ...letters.map(() => false)];
  for (const symbol of glob.toLowerCase()) {
    const first = reached.indexOf(true);
    const previous = reached;
    reached = previous.map((_, i) =>
      symbol === '*'
        ? first >= 0 && i >= first
        : i > 0 && previous[i - 1] && (symbol === '?' || symbol === letters[i - 1]),
    );
  }
  return reached[letters.length];
}
