// Where in a bundle one person's data lie.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { CACHE_FOLDER, MANIFEST_FILE, REPORT_FOLDER, RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { readManifest } from '../bundle/open.ts';
import { Problems } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import { isCollected, raterKey } from '../ratings/collected.ts';
import { isStore } from '../ratings/folder.ts';
import type { RatingTable } from '../ratings/row.ts';
import { readSources } from '../ratings/sources.ts';
import { hasId } from '../ratings/stored-test.ts';
import { PILOT_PREFIX, withoutPilotMark } from '../ratings/submission.ts';
import { type Unread, unreadWarnings } from '../ratings/unread.ts';
import { groupBy } from '../stats/group.ts';
import { readStored } from './as-ratings.ts';
import { readContextOf, readResults } from './results.ts';
import { readStore } from './stored.ts';

const TEXT_FILE = /\.(csv|tsv|txt|jsonl?|ndjson|html|md|tex|log|php)$/i;
/** A panel's other ids are those of a study or a job, which people may share. */
const PERSON_ID = /^(PROLIFIC_PID|workerId)$/i;
/** What `build` and `simulate` write holds no rater. The results and the report are dealt with by themselves. */
const NOT_SEARCHED = new Set([
  ...['configs', 'preview', 'preview.html', 'simulated', 'trial-gaps.csv', MANIFEST_FILE, CACHE_FOLDER],
  ...[RESULTS_FOLDER, REPORT_FOLDER],
]);

/** The person under one id in one database. */
export interface StoredRun {
  file: string;
  id: string;
  pages: number;
}

export interface Traces {
  stored: StoredRun[];
  /** Other files in the bundle that hold them. In a receiver's log, `lines` are theirs. */
  files: { file: string; lines: number[] }[];
  /** A warning for all that could not be read. */
  unread: string[];
  /** A report counts their ratings even where it gives no ids. */
  report?: string;
}

/** Each rater's id, with the pairs of name and value among which a panel's ids may be. */
function ratersIn(table: RatingTable): { id: string; facts: [string, string][] }[] {
  if (isCollected(table)) return table.collected.raters.map(({ id, panel }) => ({ id, facts: Object.entries(panel) }));
  return [...new Map(table.rows.map((row) => [row.rater, row])).values()].map(({ rater, answers, extras }) => ({
    id: rater,
    facts: [...JSON.parse(answers || '[]'), ...Object.entries(extras ?? {})],
  }));
}

/** The keys of the ids under which the person took part or made a pilot run. "pilot:ID" names that pilot run alone. */
function idsOfPerson(given: string, tables: RatingTable[]): Set<string> {
  if (given.startsWith(PILOT_PREFIX)) return new Set([raterKey(given)]);
  const isTheirs = ([name, value]: [string, string]): boolean =>
    PERSON_ID.test(name) && raterKey(value) === raterKey(given);
  const byPanel = tables.flatMap(ratersIn).filter(({ id, facts }) => id && facts.some(isTheirs));
  const ids = [given, ...byPanel.map(({ id }) => id)];
  return new Set(ids.flatMap((id) => [id, PILOT_PREFIX + withoutPilotMark(id)]).map(raterKey));
}

/** Whether a table's first line names its columns, as far as can be told: it has no number, and the next line has. */
function hasHeader([first, second = '']: string[]): boolean {
  const hasNumber = (line: string): boolean => line.split(/[,;\t]/).some((cell) => /^\s*-?\d[\d.]*\s*$/.test(cell));
  return !hasNumber(first) && hasNumber(second);
}

/** For what could not be read as ratings: the lines that hold one of the ids as a word. Undefined if it is not text. */
async function linesThatMention(file: string, ids: Set<string>): Promise<number[] | undefined> {
  if (!TEXT_FILE.test(file) || !statusOf(file)?.isFile()) return undefined;
  const bytes = readFileSync(file);
  const decoded = await new Problems().note(() => decodeText(bytes, file).text);
  const lines = (decoded ?? bytes.toString()).replace(/<\/?[a-z]+/gi, '').split('\n');
  const skipped = /\.[ct]sv$/i.test(file) && hasHeader(lines) ? 1 : 0;
  const literals = [...ids].map((id) => id.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const wholeId = new RegExp(`(?<![\\p{L}\\p{N}_-])(${literals.join('|')})(?![\\p{L}\\p{N}_-])`, 'iu');
  return lines.flatMap((line, index) => (index >= skipped && wholeId.test(line) ? index + 1 : []));
}

/** Searches what was passed over in results/ as text. Another study's part is searched for the given id alone. */
async function mentionsInUnread(unread: Unread[], ids: Set<string>, given: string): Promise<Traces['files']> {
  const mentions: Traces['files'] = [];
  for (const entries of groupBy(unread, ({ source, isOtherStudy }) => `${source}\0${Boolean(isOtherStudy)}`).values()) {
    const [{ source: file, isOtherStudy }] = entries;
    const mentioning = (await linesThatMention(file, isOtherStudy ? new Set([given]) : ids)) ?? [];
    const skippedLines = entries.flatMap(({ part }) => (part?.unit === 'Line' ? part.number : []));
    const lines = mentioning.filter((line) => skippedLines.includes(line));
    const isWholeFile = skippedLines.length === 0;
    if ((isWholeFile ? mentioning : lines).length > 0) mentions.push({ file, lines });
  }
  return mentions;
}

/** Files that someone has put into the bundle beside results/, such as a backup. */
async function readLooseFiles(
  folder: string,
  manifest: Manifest,
): Promise<{ tables: RatingTable[]; others: string[] }> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !NOT_SEARCHED.has(name.split(sep)[0]) && !name.split(sep).some((part) => part.startsWith('.')))
    .map((name) => join(folder, name))
    .filter((file) => (TEXT_FILE.test(file) || /\.(sqlite|xlsx|zip)$/i.test(file)) && statusOf(file)?.isFile());
  const { test, scoreRange } = readContextOf(manifest);
  const loose = { tables: [] as RatingTable[], others: [] as string[] };
  for (const file of files) {
    const read = await new Problems().note(() =>
      readSources([file], { scoreRange }, { test, readStored: (path) => readStored(path) }),
    );
    if (read?.tables.some((table) => isStore(file) || ratersIn(table).length > 0)) loose.tables.push(...read.tables);
    else loose.others.push(file);
  }
  return loose;
}

function runsIn(table: RatingTable, isTheirs: (id: string) => boolean): StoredRun[] {
  if (!isCollected(table)) return [];
  const { raters, ratings } = table.collected;
  const pagesOf = (id: string): number =>
    ratings.filter(({ rater, slot }) => raterKey(rater) === raterKey(id) && slot === 0).length;
  return raters.filter(({ id }) => isTheirs(id)).map(({ id }) => ({ file: table.source, id, pages: pagesOf(id) }));
}

export async function findRater(folder: string, given: string): Promise<Traces> {
  const manifest = readManifest(folder);
  const storeFile = join(folder, STORE_FILE);
  const stored = statusOf(storeFile) && readStore(storeFile);
  // The person may also have taken part in an earlier round, whose database does not fit this bundle.
  const results = await readResults(folder, manifest, stored, { readsAnyDatabase: true });
  const loose = await readLooseFiles(folder, manifest);
  const { test } = readContextOf(manifest);
  const isOfThisTest = (table: RatingTable): boolean =>
    table.source === storeFile ||
    (isCollected(table)
      ? hasId(test, table.collected.test?.id ?? '')
      : table.rows.every(({ testId }) => !testId || hasId(test, testId)));
  const allTables = [...results.tables, ...loose.tables];
  const stores = results.tables.filter((table) => isStore(table.source) && isOfThisTest(table));

  const ids = idsOfPerson(given, allTables.filter(isOfThisTest));
  const isTheirs = (id: string): boolean => ids.has(raterKey(id));
  // Another study may use the same ids for other people. So its files are searched by themselves, and only named.
  const holdsThem = (table: RatingTable): boolean => {
    const hasRowsOfThisTest = table.rows.some(
      ({ rater, testId }) => (!testId || hasId(test, testId)) && isTheirs(rater),
    );
    if (hasRowsOfThisTest) return true;
    const idsThere = isOfThisTest(table) ? ids : idsOfPerson(given, [table]);
    return ratersIn(table).some(({ id }) => idsThere.has(raterKey(id)));
  };
  const linesByFile = new Map<string, number[]>();
  for (const table of allTables.filter((candidate) => !stores.includes(candidate) && holdsThem(candidate))) {
    const theirLines = isCollected(table) ? table.raterLines?.filter(({ rater }) => isTheirs(rater)) : undefined;
    linesByFile.set(table.source, theirLines?.map(({ line }) => line) ?? []);
  }

  const unread = [...results.unread];
  for (const file of loose.others) {
    const lines = await linesThatMention(file, ids);
    if (lines === undefined) unread.push({ source: file, reason: 'it cannot be read as ratings, or as text.' });
    else if (lines.length > 0) linesByFile.set(file, []);
  }
  for (const { file, lines } of await mentionsInUnread(results.unread, ids, given))
    linesByFile.set(file, [...(linesByFile.get(file) ?? []), ...lines]);

  const report = join(folder, REPORT_FOLDER);
  return {
    stored: stores.flatMap((table) => runsIn(table, isTheirs)),
    files: [...linesByFile.keys()]
      .sort()
      .map((file) => ({ file, lines: [...new Set(linesByFile.get(file))].sort((a, b) => a - b) })),
    unread: unreadWarnings(unread),
    report: statusOf(report) && report,
  };
}
