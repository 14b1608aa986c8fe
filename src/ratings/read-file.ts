// One file of ratings, in whichever format it is.
import { isUtf8 } from 'node:buffer';
import { InputError, quote, suggest } from '../io/errors.ts';
import { fromHeader, type Row, scanTable } from '../io/table.ts';
import { type DecodedText, decodeText } from '../io/text.ts';
import type { Sheet } from '../io/workbook.ts';
import { type ColumnOptions, LayoutError } from './columns.ts';
import { readPosts } from './download.ts';
import { looksLikeJson, rowsOfJson } from './json.ts';
import { checkFormat } from './other-kinds.ts';
import { headerTests, parseRatings } from './parse.ts';
import { holdsPosts, isPhpLog, POST_FORMAT } from './post-log.ts';
import type { RatingTable } from './row.ts';
import type { StoredTest } from './stored-test.ts';
import type { Unread } from './unread.ts';

const SUMMARY_SHEET = /summar|mean|average|statist|^stats?$|pivot|chart|plot|anova/i;
const ZIP_MARK = 'PK\x03\x04';

export interface ParseOptions extends ColumnOptions {
  encoding?: string;
  /** Of a workbook. Default: all that hold ratings. */
  sheet?: string;
}

export interface Read {
  tables: RatingTable[];
  warnings: string[];
  unread: Unread[];
}

function tableFrom(rows: Iterable<Row> | undefined, source: string, options: ParseOptions): RatingTable {
  if (rows) return parseRatings(rows, source, options);
  throw new LayoutError(
    `${source}:1`,
    'no header with columns such as rater, trial, condition and score was found.',
    'Add one, or name the columns with --rater-column, --trial-column, --condition-column and --score-column.',
  );
}

/** Sheets without ratings are passed over, unless all are. */
function readSheets(all: Sheet[], file: string, options: ParseOptions): Read {
  const { sheet: wanted } = options;
  const sheets = all.filter(({ name }) => wanted === undefined || name.toLowerCase() === wanted.toLowerCase());
  if (wanted !== undefined && sheets.length === 0)
    throw new InputError(
      file,
      `there is no sheet ${quote(wanted)} with any cells.`,
      suggest(
        wanted,
        all.map(({ name }) => name),
      ),
    );
  const tables: RatingTable[] = [];
  const skipped: [string, LayoutError][] = [];
  const isSummary = ({ name }: Sheet): boolean => SUMMARY_SHEET.test(name);
  for (const sheet of sheets.toSorted((a, b) => Number(isSummary(a)) - Number(isSummary(b)))) {
    const source = `${file}[${sheet.name}]`;
    try {
      if (isSummary(sheet) && tables.length > 0)
        throw new LayoutError(source, 'it is named like a summary. To read it alone, give --sheet.', '');
      tables.push(tableFrom(fromHeader(sheet.rows, headerTests(options)), source, options));
    } catch (error) {
      if (!(error instanceof LayoutError)) throw error;
      skipped.push([source, error]);
    }
  }
  const errors = skipped.map(([, error]) => error);
  if (tables.length === 0 && errors.length > 0) throw errors.find(({ needs }) => needs) ?? errors[0];
  return { tables, warnings: [], unread: skipped.map(([source, { problem }]) => ({ source, reason: problem })) };
}

/** The bytes are let go before the text is parsed. */
async function contentOf(load: () => Buffer, source: string, encoding?: string): Promise<DecodedText | Sheet[]> {
  const bytes = load();
  const start = bytes.toString('latin1', 0, 200);
  if (start.startsWith(ZIP_MARK)) return (await import('../io/workbook.ts')).readWorkbook(bytes, source);
  if (bytes.includes(POST_FORMAT)) {
    // A crash may leave zero bytes in a log. Posts are UTF-8 whatever the tables beside them are, unless someone saved them again.
    const log = bytes.includes(0) ? Buffer.from(bytes.filter((byte) => byte !== 0)) : bytes;
    return decodeText(log, source, isUtf8(log) ? undefined : encoding);
  }
  checkFormat(start, source);
  return decodeText(bytes, source, encoding);
}

export async function readFile(
  load: () => Buffer,
  source: string,
  options: ParseOptions,
  test?: StoredTest,
): Promise<Read> {
  const content = await contentOf(load, source, options.encoding);
  if (Array.isArray(content)) return readSheets(content, source, options);
  const { text, guessedEncoding } = content;
  const warnings = guessedEncoding
    ? [`${source} is not UTF-8 and was read as ${guessedEncoding}. If names look wrong, set --encoding.`]
    : [];
  if (holdsPosts(text) || isPhpLog(text)) {
    const { table, unread } = readPosts(text, source, test);
    return { tables: [table], warnings, unread };
  }
  checkFormat(text.slice(0, 200), source);
  const rows = looksLikeJson(text) ? rowsOfJson(text, source) : scanTable(text, source, headerTests(options));
  return { tables: [tableFrom(rows, source, options)], warnings, unread: [] };
}
