// The walk through files, folders and archives of ratings. Every command that reads ratings takes this one way.
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../io/errors.ts';
import { explainSystemError, MEGABYTE, readBytes, statusOf } from '../io/files.ts';
import { LayoutError } from './columns.ts';
import { filesIn, isArchive, isStore, mayHoldRatings } from './folder.ts';
import { type ParseOptions, type Read, readFile } from './read-file.ts';
import type { RatingTable } from './row.ts';
import type { StoredTest } from './stored-test.ts';
import { type Unread, UnusableFile } from './unread.ts';

const LARGEST_FILE = 200 * MEGABYTE;
const MOST_SCORES = 3_000_000;

export interface SourceContext {
  /** The bundle that the ratings belong to. */
  test?: StoredTest;
  /** The whole path of a file that is no rating table, though it may lie among them. */
  keyFile?: string;
  /** Reads the database that `serve` writes. */
  readStored?(file: string, test?: StoredTest): Promise<RatingTable>;
  /**
   * For commands that read a bundle's results/ and have no flags with which to settle a fault. Any faulty file there is
   * passed over, and the analysis's limit on scores does not apply.
   */
  passesOverFaults?: boolean;
}

export interface Sources extends Read {
  /** Those on disk that were opened. */
  files: string[];
  /** The error for the first file that was passed over, for when nothing else was found. */
  firstFault?: InputError;
}

export const notRatingFile = (source: string): Unread => ({
  source,
  reason: 'this is not a kind of file that mushrakit reads ratings from.',
});

/** Why a file that was found in a folder can be passed over. Undefined if its fault has to stop the command. */
function reasonToPassOver(error: InputError, source: string, passesOverAny = false): string | undefined {
  if (error instanceof UnusableFile) return error.reason;
  // A table that only lacks a flag holds somebody's ratings.
  if (error instanceof LayoutError && !error.needs) return error.problem;
  return passesOverAny ? error.message.replace(`${source}: `, '').replace(`${source}:`, 'line ') : undefined;
}

class SourceReader {
  readonly found: Sources = { files: [], tables: [], warnings: [], unread: [] };
  private readonly opened = new Set<string>();
  private scoreCount = 0;

  constructor(
    private readonly options: ParseOptions,
    private readonly context: SourceContext,
  ) {}

  /** A test's folder holds nothing but results. Any other may hold scripts, plots and archives of anything. */
  async readFolder(folder: string): Promise<void> {
    const { test, keyFile, passesOverFaults } = this.context;
    const isOfTest = test !== undefined || passesOverFaults;
    const { ratingFiles, otherFiles } = filesIn(folder);
    for (const file of ratingFiles.filter((path) => resolve(path) !== keyFile)) {
      // A server that shows its experimenter's page has to go on saving meanwhile.
      await setImmediate();
      if (isOfTest || !isArchive(file))
        await this.passingOverFaults(file, () => this.readPath(file), passesOverFaults || isArchive(file));
      else this.found.unread.push({ source: file, reason: 'this is an archive. To read it, name it by itself.' });
    }
    if (isOfTest) for (const file of otherFiles) this.found.unread.push(notRatingFile(file));
  }

  async readPath(file: string): Promise<void> {
    if (this.opened.has(resolve(file))) return;
    this.opened.add(resolve(file));
    this.found.files.push(file);
    const { test, readStored } = this.context;
    const load = (): Buffer => readBytes(file, LARGEST_FILE);
    if (readStored && isStore(file) && statusOf(file))
      this.add(file, { tables: [await readStored(file, test)], warnings: [], unread: [] });
    else if (isArchive(file)) await this.readArchive(load(), file);
    else this.add(file, await readFile(load, file, this.options, test));
  }

  private async readArchive(archive: Buffer, file: string): Promise<void> {
    const { filesInArchive } = await import('./archive.ts');
    for (const { source, bytes } of filesInArchive(archive, file)) {
      if (isStore(source) || isArchive(source))
        this.found.unread.push({ source, reason: 'this cannot be read within the archive. Unpack it.' });
      else if (!mayHoldRatings(source, () => bytes)) this.found.unread.push(notRatingFile(source));
      else {
        const read = (): Promise<Read> => readFile(() => bytes, source, this.options, this.context.test);
        // An archive may be a backup of anything, so no fault within it stops a command.
        await this.passingOverFaults(source, async () => this.add(source, await read()), true);
      }
    }
  }

  private async passingOverFaults(source: string, read: () => Promise<void>, passesOverAny: boolean): Promise<void> {
    try {
      await read();
    } catch (thrown) {
      const error = explainSystemError(thrown, source);
      if (!(error instanceof InputError)) throw error;
      const reason = reasonToPassOver(error, source, passesOverAny);
      if (reason === undefined) throw error;
      this.found.firstFault ??= error;
      this.found.unread.push({ source, reason, isOtherStudy: error instanceof UnusableFile && error.isOtherStudy });
    }
  }

  private add(source: string, { tables, warnings, unread }: Read): void {
    this.scoreCount += tables.reduce((sum, { rows }) => sum + rows.length, 0);
    // The limit is that of the analysis, and must not hold up a backup.
    if (this.scoreCount > MOST_SCORES && !this.context.passesOverFaults) {
      const problem = `this makes ${this.scoreCount} scores, and the limit is ${MOST_SCORES}.`;
      throw new InputError(source, problem, 'Analyse them in parts.');
    }
    this.found.tables.push(...tables);
    this.found.warnings.push(...warnings);
    for (const entry of unread) this.found.unread.push(entry);
  }
}

/** A fault in a file that is named outright is an error. In a folder, a file that holds no usable ratings is passed over. */
export async function readSources(
  inputs: readonly string[],
  options: ParseOptions,
  context: SourceContext,
): Promise<Sources> {
  const reader = new SourceReader(options, context);
  for (const input of inputs) {
    if (statusOf(input)?.isDirectory()) await reader.readFolder(input);
    else await reader.readPath(input);
  }
  return reader.found;
}
