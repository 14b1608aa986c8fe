// One rating file: webMUSHRA's mushra.csv, or any table with a score in each row.
import { InputError, quote } from '../io/errors.ts';
import { checkWidth, parseDecimal, parseTable, type Row } from '../io/table.ts';
import { isRatingsHeader, type Layout, layoutOf } from './columns.ts';

export interface RatingRow {
  /** file:line */
  where: string;
  testId: string;
  /** Empty in webMUSHRA files from before it recorded a session_uuid. */
  rater: string;
  trial: string;
  condition: string;
  /** Undefined where it was left blank. */
  score?: number;
  /** Time on the trial's page. */
  timeMs?: number;
  /** The questionnaire's answers, kept only to tell unnamed raters apart. */
  answers: string;
}

const BLANK_SCORE = /^(|na|n\/a|#n\/a|nan|null)$/i;

/**
 * How far a webMUSHRA row's trailing columns lie from the header's. The header is written once, so rows grow or shrink
 * when the questionnaire is edited midway; a spreadsheet may then pad them, or drop their empty last cell.
 */
function shiftOf({ cells }: Row, { header, condition, score, time }: Layout): number {
  const plain = cells.length - header.cells.length;
  if (time < 0) return plain;
  const last = cells.findLastIndex(Boolean);
  const fits = (shift: number): boolean =>
    parseDecimal(cells[time + shift] ?? '') !== undefined &&
    Boolean(cells[condition + shift]) &&
    // An unquoted 71,5 would otherwise pass for one more answer, the condition 71 and the score 5.
    !(shift === 1 && /^\d+$/.test(cells[score])) &&
    (parseDecimal(cells[score + shift]) !== undefined || BLANK_SCORE.test(cells[score + shift]));
  return [plain, last - time, last - time - 1].find(fits) ?? 0;
}

function scoreIn(cell: string, where: string): number | undefined {
  if (BLANK_SCORE.test(cell)) return undefined;
  const score = parseDecimal(cell);
  if (score !== undefined && score >= 0 && score <= 100) return score;
  throw new InputError(
    where,
    `the score is ${quote(cell)}, and must be a number from 0 to 100.`,
    'Correct it, or leave it blank if it is missing.',
  );
}

function readRow(row: Row, layout: Layout, file: string): RatingRow {
  const where = `${file}:${row.line}`;
  // Columns that someone has rearranged or added to are read where the header has them.
  const { webMushra, trial, condition, score, test, rater, header } = layout;
  const asWritten =
    webMushra && test === 0 && condition === trial + 1 && score === trial + 2 && [-1, trial - 1].includes(rater);
  const shift = asWritten ? shiftOf(row, layout) : 0;
  if (shift === 0) checkWidth(row, header, file);
  const cell = (column: number): string => (column < 0 ? '' : (row.cells[column + shift] ?? ''));
  const named = (role: 'rater' | 'trial' | 'condition'): string => {
    if (layout[role] < 0 || cell(layout[role])) return cell(layout[role]);
    throw new InputError(
      where,
      `the row has no ${role}.`,
      `Fill in ${quote(header.cells[layout[role]])} in every row.`,
    );
  };
  return {
    where,
    testId: row.cells[test] ?? '',
    rater: named('rater'),
    trial: named('trial'),
    condition: named('condition'),
    score: scoreIn(cell(score), where),
    timeMs: parseDecimal(cell(layout.time)),
    answers: rater < 0 ? JSON.stringify(row.cells.slice(0, trial + shift)) : '',
  };
}

/** Undefined if the text has no header of a rating table. */
export function parseRatings(text: string, file: string): RatingRow[] | undefined {
  const rows = parseTable(text, file, isRatingsHeader);
  if (!rows) return undefined;
  let layout = layoutOf(rows[0], file);
  const ratings: RatingRow[] = [];
  for (const row of rows) {
    // A header has no number in it, which tells it from answers that happen to be "score" and "method".
    const isHeader =
      row === rows[0] || (isRatingsHeader(row.cells) && row.cells.every((cell) => parseDecimal(cell) === undefined));
    if (isHeader) layout = layoutOf(row, file);
    else ratings.push(readRow(row, layout, file));
  }
  return ratings;
}
