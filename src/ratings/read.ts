import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../io/errors.ts';
import { MEGABYTE, readBytes, statusOf } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { parseRatings, type RatingRow } from './parse.ts';
import { nameRaters, splitSubmissions } from './unnamed-raters.ts';

const LARGEST_FILE = 200 * MEGABYTE;
const TABLE_FILE = /\.(csv|tsv|txt|xlsx?|ods)$/i;

export interface ReadOptions {
  encoding?: string;
  trialsPerRater?: number;
}

export interface RatingFiles {
  files: string[];
  rows: RatingRow[];
  warnings: string[];
}

/** The tables in a folder and below it, without hidden files and spreadsheets' lock files. */
export function tablesIn(folder: string): string[] {
  if (!statusOf(folder)?.isDirectory()) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => TABLE_FILE.test(name) && !/(^|[\\/])(\.|~\$)/.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** Reads files, and folders of them. In a folder, a text file that is no rating table is passed over with a notice. */
export function readRatingFiles(
  inputs: readonly string[],
  { encoding, trialsPerRater }: ReadOptions = {},
): RatingFiles {
  const warnings: string[] = [];
  const tables = new Map<string, { file: string; rows: RatingRow[] }>();
  for (const input of inputs) {
    const isFolder = statusOf(input)?.isDirectory();
    for (const file of isFolder ? tablesIn(input) : [input]) {
      const { text, guessedEncoding } = decodeText(readBytes(file, LARGEST_FILE), file, encoding);
      const rows = parseRatings(text, file);
      if (!rows && !isFolder) {
        const advice =
          "Give webMUSHRA's mushra.csv, or a table with one score a row and the columns rater, trial, condition and score.";
        throw new InputError(`${file}:1`, 'no header with a condition and a score column was found.', advice);
      }
      if (!rows) warnings.push(`${file} was passed over, as it has no condition and score columns.`);
      else tables.set(resolve(file), { file, rows });
      if (rows && guessedEncoding) {
        warnings.push(`${file} is not UTF-8 and was read as ${guessedEncoding}. If names look wrong, set --encoding.`);
      }
    }
  }
  const all = [...tables.values()];
  const submissions = all.flatMap(({ rows }) =>
    splitSubmissions(
      rows.filter((row) => !row.rater),
      trialsPerRater,
    ),
  );
  const rows = all.flatMap((table) => table.rows.filter((row) => row.rater)).concat(nameRaters(submissions, warnings));
  if (rows.length === 0)
    throw new InputError(inputs.join(', '), 'no ratings were found.', "Name webMUSHRA's results/<test id>/mushra.csv.");
  return { files: all.map(({ file }) => file), rows, warnings };
}
