// The one rule for what a command may replace or remove: only what an earlier run wrote.
//
// Each command describes its `Output`, and says by what evidence it knows an earlier run's files. Any other file that is
// in the way stops it. An earlier file that was edited since is replaced, so that scripts keep working, and the edited
// version is kept beside it.

import { dirname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { statusOf } from '../files.ts';
import { holdsContent, isInnerName, isTaken, isWithin, realPath } from './disk.ts';
import { type OutputRecord, readRecord, recordFile, vouchesFor } from './record.ts';
import type { NameLeftovers } from './recover.ts';

export interface EarlierFile {
  /** Within the folder, with "/". It need not exist any more. */
  name: string;
  /** Asked only when the file is about to go. Without it, the file goes whatever it holds. */
  isEdited?(): boolean;
}

export interface Output {
  folder: string;
  /**
   * The files that an earlier run wrote here. Of two with one name, the later counts. It throws if that run's output
   * is not to be replaced by this one.
   */
  findEarlier(record?: OutputRecord): EarlierFile[];
  /** What is said of any other file that is in the way. */
  refusal: { problem: string; advice: string };
  /** Given for output that is replaced as a whole: it gets a record, and earlier files that it lacks are removed. */
  record?: {
    kind: string;
    about?: unknown;
    /** Files that nobody edits by hand. A change to one is damage, which the next run repairs. */
    machineMade?: RegExp;
  };
  /** The file by which readers notice new output. */
  watchedFile?: string;
  /** Files that this run reads. They are never replaced, whoever wrote them. */
  inputs?: readonly string[];
  nameLeftovers?: NameLeftovers;
}

export function notFrom(command: string, advice: string): Output['refusal'] {
  return { problem: `this file is in the way, and is not from ${command}.`, advice };
}

export function recordedFiles(record: OutputRecord, folder: string): EarlierFile[] {
  return record.files.map((name) => ({
    name,
    isEdited: () => Object.hasOwn(record.digests, name) && !vouchesFor(record, folder, name),
  }));
}

/** git-annex leaves a broken link for each file whose content has not been fetched. */
function isFileOrBrokenLink(path: string): boolean {
  return statusOf(path)?.isFile() ?? isTaken(path);
}

/** A folder as the rule sees it at one moment. */
export class Survey {
  /** Those that are still there, by name. */
  private readonly earlier: Map<string, EarlierFile>;
  private readonly inputs: Set<string>;

  constructor(private readonly output: Output) {
    const { folder, record, inputs = [] } = output;
    const files = output.findEarlier(record && readRecord(folder, record.kind));
    if (record) files.push({ name: recordFile(record.kind) });
    this.earlier = new Map(
      files.filter(({ name }) => isFileOrBrokenLink(join(folder, name))).map((file) => [file.name, file]),
    );
    this.inputs = new Set(inputs.map(realPath));
  }

  /** On a disk that ignores letter case, an earlier oak.wav is also the file at Oak.wav. */
  private earlierAt(name: string): EarlierFile | undefined {
    const exact = this.earlier.get(name);
    if (exact) return exact;
    const inodeOf = (inner: string): number | undefined => statusOf(join(this.output.folder, inner))?.ino;
    return [...this.earlier.values()].find(
      (file) => file.name.toLowerCase() === name.toLowerCase() && inodeOf(file.name) === inodeOf(name),
    );
  }

  private checkNotInput(path: string): void {
    if (this.inputs.size > 0 && this.inputs.has(realPath(path)))
      throw new InputError(path, 'the command would replace this file, which it reads.', 'Write to another place.');
  }

  /** Refuses a name that is not free. A file that already holds the content with this `digest` loses nothing. */
  checkFree(name: string, digest?: string): void {
    const path = join(this.output.folder, name);
    if (!isTaken(path)) return;
    const { problem, advice } = this.output.refusal;
    if (!isFileOrBrokenLink(path))
      throw new InputError(path, 'this is not a regular file, so it cannot be replaced.', advice);
    this.checkNotInput(path);
    if (this.earlierAt(name) || (digest !== undefined && holdsContent(path, digest))) return;
    throw new InputError(path, problem, advice);
  }

  /** The earlier files that go because this run has none of that name. */
  obsoleteBeside(names: readonly string[]): string[] {
    const { folder, record } = this.output;
    if (!record) return [];
    const [written, writtenFolders] = [new Set(names), new Set(names.map(dirname))];
    // A linked folder may lie outside. It is followed where this run writes, and never on a record's word alone.
    const isReachable = (name: string): boolean =>
      isInnerName(name) && (writtenFolders.has(dirname(name)) || isWithin(join(folder, dirname(name)), folder));
    const obsolete = [...this.earlier.keys()].filter((name) => !written.has(name) && isReachable(name));
    for (const name of obsolete) this.checkNotInput(join(folder, name));
    return obsolete;
  }

  /** Whether somebody's changes would be lost if this earlier file went, or gave way to content with this `digest`. */
  holdsEdits(name: string, digest?: string): boolean {
    const path = join(this.output.folder, name);
    if (!statusOf(path) || !this.earlier.get(name)?.isEdited?.()) return false;
    return digest === undefined || !holdsContent(path, digest);
  }
}
