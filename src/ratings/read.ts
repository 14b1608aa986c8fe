// The rows of all rating files together.
import { InputError } from '../io/errors.ts';
import { parseScale, type ScoreRange } from '../study/scale.ts';
import { isCollected, pilotWarnings } from './collected.ts';
import type { ParseOptions } from './read-file.ts';
import type { RatingRow, RatingTable } from './row.ts';
import { reconcile } from './settle.ts';
import { readSources, type SourceContext, type Sources } from './sources.ts';
import type { StoredTest } from './stored-test.ts';
import { isPilot } from './submission.ts';
import { withoutCopiedPages } from './tables-beside.ts';
import { nameRaters, splitSubmissions } from './unnamed-raters.ts';
import { type Unread, unreadWarnings } from './unread.ts';

export interface ReadOptions extends Omit<ParseOptions, 'scoreRange'> {
  trialsPerRater?: number;
  /** As MIN:MAX. Default: 0:100. */
  scale?: string;
}

export interface ReadContext extends SourceContext {
  scoreRange?: ScoreRange;
}

export interface RatingFiles {
  files: string[];
  /** How each table's columns were understood. */
  tables: Omit<RatingTable, 'rows'>[];
  rows: RatingRow[];
  /** What was passed over. The warnings name it too. */
  unread: Unread[];
  warnings: string[];
}

export function withNamedRaters(
  tables: RatingTable[],
  trialsPerRater: number | undefined,
  warnings: string[],
): RatingRow[] {
  const submissions = tables.flatMap(({ rows }) =>
    splitSubmissions(
      rows.filter((row) => !row.rater),
      trialsPerRater,
    ),
  );
  if (submissions.length === 0 && tables.length === 1) return tables[0].rows;
  return tables.flatMap((table) => table.rows.filter((row) => row.rater)).concat(nameRaters(submissions, warnings));
}

/** An export of pilot runs can be analysed by itself, but they are never mixed with a test's real raters. */
function withoutPilotRows(tables: RatingTable[]): RatingTable[] {
  const hasReal = tables.some(({ rows }) => rows.some(({ rater }) => !isPilot(rater)));
  return tables.map((table) => {
    if (!hasReal || isCollected(table) || !table.rows.some(({ rater }) => isPilot(rater))) return table;
    const warnings = pilotWarnings({ ratings: table.rows }).map((warning) => `${table.source}: ${warning}`);
    const rows = table.rows.filter(({ rater }) => !isPilot(rater));
    return { ...table, rows, warnings: [...(table.warnings ?? []), ...warnings] };
  });
}

/** Puts what was read together: a page that came twice counts once, and every row gets a rater. */
export function joinSources(
  { files, tables: found, unread, warnings: given }: Sources,
  test?: StoredTest,
  trialsPerRater?: number,
): RatingFiles {
  const tables = reconcile(test ? withoutPilotRows(withoutCopiedPages(found, test)) : found);
  const warnings = [...unreadWarnings(unread), ...given, ...tables.flatMap((table) => table.warnings ?? [])];
  return {
    files,
    tables: tables.map(({ rows: _, ...table }) => table),
    rows: withNamedRaters(tables, trialsPerRater, warnings),
    unread,
    warnings,
  };
}

function onlyPilots(where: string): InputError {
  return new InputError(
    where,
    'only pilot runs have arrived so far, and they do not count.',
    '"mushrakit export --pilot" shows them.',
  );
}

/** Reads files, and folders of them. It is an error if they hold no rating at all. */
export async function readRatingFiles(
  inputs: readonly string[],
  options: ReadOptions = {},
  context: ReadContext = {},
): Promise<RatingFiles> {
  const scoreRange = context.scoreRange ?? parseScale(options.scale ?? '');
  const sources = await readSources(inputs, { ...options, scoreRange }, context);
  if (sources.tables.some(({ rows }) => rows.length > 0))
    return joinSources(sources, context.test, options.trialsPerRater);
  if (sources.firstFault) throw sources.firstFault;
  const hasPilots = sources.tables.some((table) => isCollected(table) && table.collected.ratings.length > 0);
  if (hasPilots) throw onlyPilots(inputs.join(', '));
  const advice = ["Name webMUSHRA's results/<test id>/mushra.csv.", ...unreadWarnings(sources.unread)];
  throw new InputError(inputs.join(', '), 'no ratings were found.', advice.join('\n'));
}
