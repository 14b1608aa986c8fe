import { InputError, quote } from '../io/errors.ts';
import { columnKey, type Row } from '../io/table.ts';

export const WEBMUSHRA_COLUMNS = [
  'session_test_id',
  'session_uuid',
  'trial_id',
  'rating_stimulus',
  'rating_score',
  'rating_time',
  'rating_comment',
];

/** Marks a rater as made up, wherever the file is copied to. */
export const SIMULATED_RATER_PREFIX = 'simulated-';

/** For each role, webMUSHRA's column and then the usual names in other tables. */
const NAMES = {
  test: ['sessiontestid'],
  rater: ['sessionuuid', 'rater', 'listener', 'subject', 'participant', 'assessor'],
  trial: ['trialid', 'trial', 'item'],
  condition: ['ratingstimulus', 'condition', 'system', 'stimulus', 'method'],
  score: ['ratingscore', 'score', 'rating'],
  time: ['ratingtime'],
};
type ColumnRole = keyof typeof NAMES;

/** The index of each column, or -1. */
export interface Layout extends Record<ColumnRole, number> {
  header: Row;
  webMushra: boolean;
}

function isWebMushra(cells: string[]): boolean {
  return cells.some((cell) => columnKey(cell) === NAMES.condition[0]);
}

/** In webMUSHRA's files every other column is a question, whatever it is called. */
function matches(cells: string[], role: ColumnRole): number[] {
  const names = isWebMushra(cells) ? NAMES[role].slice(0, 1) : NAMES[role].flatMap((name) => [name, `${name}id`]);
  return cells.flatMap((cell, i) => (names.includes(columnKey(cell)) ? [i] : []));
}

export function isRatingsHeader(cells: string[]): boolean {
  // This runs on every row, to find repeated headers, so most rows are turned away by the cheap test.
  if (!cells.some((cell) => /score|rating/i.test(cell))) return false;
  return matches(cells, 'score').length > 0 && matches(cells, 'condition').length > 0;
}

export function layoutOf(header: Row, file: string): Layout {
  const where = `${file}:${header.line}`;
  const webMushra = isWebMushra(header.cells);
  const find = (role: ColumnRole, required: boolean): number => {
    const found = matches(header.cells, role);
    if (found.length > 1) {
      const names = found.map((i) => quote(header.cells[i])).join(' and ');
      throw new InputError(where, `${names} could each be the ${role} column.`, 'Rename the one that is not.');
    }
    if (required && found.length === 0)
      throw new InputError(where, `there is no ${role} column.`, `Add one named "${role}".`);
    return found[0] ?? -1;
  };
  return {
    header,
    webMushra,
    test: find('test', false),
    rater: find('rater', !webMushra),
    trial: find('trial', true),
    condition: find('condition', true),
    score: find('score', true),
    time: find('time', false),
  };
}
