import { stringify } from 'csv-stringify/sync';

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvRows(rows: unknown[][]): string {
  return stringify(rows, { escape_formulas: true, cast: { boolean: String } });
}
