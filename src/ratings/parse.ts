// One table of ratings, long or wide, whose header may repeat where files were joined.
import { columnKey, type HeaderTest, parseDecimal, type Row } from '../io/table.ts';
import type { Reader } from './cells.ts';
import { type ColumnOptions, candidatesIn } from './columns.ts';
import { longReader } from './long.ts';
import type { RatingRow, RatingTable } from './row.ts';
import { wideReader } from './wide.ts';
import { matchNames } from './wide-pattern.ts';

const hasNumber = (cells: string[]): boolean => cells.some((cell) => parseDecimal(cell) !== undefined);

function isLong(cells: string[], options: ColumnOptions): boolean {
  if (options.widePattern !== undefined) return false;
  const { score, condition, rater, trial } = candidatesIn(cells, options);
  // Beside a rater and a trial, columns such as "model" and "old model" are conditions.
  const isAcross = score.length === 0 && rater.length > 0 && trial.length > 0;
  return options.scoreColumn !== undefined || options.conditionColumn !== undefined
    ? !isAcross || options.scoreColumn !== undefined
    : score.length > 0 && (condition.length > 0 || score.length === 1);
}

/** Surest first, so that a title line with a word or two in it is not taken for the header. */
export function headerTests(options: ColumnOptions): HeaderTest[] {
  const rolesFound = (cells: string[]): number =>
    new Set(Object.values(candidatesIn(cells, options)).flatMap((found) => found.slice(0, 1))).size;
  const { widePattern } = options;
  const fitsPattern = (cells: string[]): boolean => matchNames(cells, widePattern ?? '').filter(Boolean).length > 2;
  return [
    (cells, isSpaced) => !isSpaced && rolesFound(cells) >= 3 && !hasNumber(cells),
    (cells, isSpaced) => !isSpaced && rolesFound(cells) >= 2 && cells.filter(Boolean).length >= 3,
    (cells) => rolesFound(cells) >= 3 && !hasNumber(cells),
    (cells, isSpaced) => !isSpaced && rolesFound(cells) >= 1 && cells.filter(Boolean).length >= 3 && !hasNumber(cells),
    (cells, isSpaced) => !isSpaced && widePattern !== undefined && fitsPattern(cells),
  ];
}

/** `rows` starts with the header. */
export function parseRatings(rows: Row[], source: string, options: ColumnOptions, warnings: string[]): RatingTable {
  const [isSureHeader] = headerTests(options);
  const keysOf = (cells: string[]): string => cells.map(columnKey).filter(Boolean).sort().join();
  const [first, firstKeys] = [rows[0].cells, keysOf(rows[0].cells)];
  // A header has no number in it, which tells it from answers that happen to be "score" and "method".
  const isHeader = ({ cells }: Row): boolean =>
    hasNumber(cells)
      ? cells[0] === first[0] && cells[1] === first[1] && keysOf(cells) === firstKeys
      : isSureHeader(cells, false) || keysOf(cells) === firstKeys;
  const starts = [...rows.keys()].filter((i) => isHeader(rows[i]));

  const understood = new Set<string>();
  const ratings: RatingRow[] = [];
  for (const [i, start] of starts.entries()) {
    const [header, body] = [rows[start], rows.slice(start + 1, starts[i + 1])];
    if (body.length === 0) continue;
    const reader: Reader = isLong(header.cells, options)
      ? longReader(header, source, options)
      : wideReader(header, body, source, options, warnings);
    understood.add(reader.understood);
    for (const row of body) for (const rating of reader.read(row)) ratings.push(rating);
  }
  return { source, understood: [...understood].join(', then ') || 'a header alone', rows: ratings };
}
