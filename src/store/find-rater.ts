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
import { PILOT_PREFIX, withoutPilotMark } from '../ratings/submission.ts';
import { type Unread, unreadWarnings } from '../ratings/unread.ts';
import { distinct } from '../stats/group.ts';
import { asTableOf, readStored } from './as-ratings.ts';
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
  /** A warning for all in results/ that could not be read. */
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

/** For a file that is no rating table. The first line of a table names columns, not people. */
async function mentions(file: string, ids: Set<string>): Promise<boolean> {
  if (!TEXT_FILE.test(file) || !statusOf(file)?.isFile()) return false;
  const text = (await new Problems().note(() => decodeText(readFileSync(file), file).text)) ?? '';
  const body = /\.[ct]sv$/i.test(file) ? text.replace(/^.*/, '') : text.replace(/<\/?[a-z]+/gi, '');
  const literals = [...ids].map((id) => id.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`(?<![\\p{L}\\p{N}_-])(${literals.join('|')})(?![\\p{L}\\p{N}_-])`, 'iu').test(body);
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
    const read = await new Problems().note(() => readSources([file], { scoreRange }, { test, readStored }));
    if (read?.tables.some((table) => ratersIn(table).length > 0)) loose.tables.push(...read.tables);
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
  const results = await readResults(folder, manifest, stored);
  const loose = await readLooseFiles(folder, manifest);
  // The bundle's own database is searched even if its ratings do not fit the bundle.
  const isOtherFile = ({ source }: RatingTable | Unread): boolean => source !== storeFile;
  const inResults = [...(stored ? [asTableOf(stored, storeFile)] : []), ...results.tables.filter(isOtherFile)];
  const stores = inResults.filter(({ source }) => isStore(source));
  const otherTables = [...inResults.filter((table) => !stores.includes(table)), ...loose.tables];
  const unread = results.unread.filter(isOtherFile);

  const ids = idsOfPerson(given, [...stores, ...otherTables]);
  const isTheirs = (id: string): boolean => ids.has(raterKey(id));
  const files = otherTables
    .filter((table) => ratersIn(table).some(({ id }) => isTheirs(id)))
    .map((table) => {
      const theirLines = isCollected(table) ? table.raterLines?.filter(({ rater }) => isTheirs(rater)) : undefined;
      return { file: table.source, lines: distinct(theirLines ?? [], ({ line }) => line) };
    });
  const unreadFiles = unread.filter(({ part }) => !part).map(({ source }) => source);
  for (const file of [...loose.others, ...unreadFiles]) if (await mentions(file, ids)) files.push({ file, lines: [] });

  const report = join(folder, REPORT_FOLDER);
  return {
    stored: stores.flatMap((table) => runsIn(table, isTheirs)),
    files: files.sort((a, b) => (a.file < b.file ? -1 : 1)),
    unread: unreadWarnings(unread),
    report: statusOf(report) && report,
  };
}
