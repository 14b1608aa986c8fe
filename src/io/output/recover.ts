// Making a folder whole again after a run was killed in it.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { explainSystemError } from '../files.ts';
import { Batch } from './batch.ts';
import { isInnerName, isTaken, isWithin, jsonOf, namesIn } from './disk.ts';
import { discardAbandoned, isLockHeld, settle, withLock } from './lock.ts';
import { discard, isRunning, KEPT_PREFIX, keep } from './staging.ts';

/** The staging folder of releases up to 4cae267, which kept no journal. */
const UNJOURNALED = /^\.mushrakit-(\d+)-\w{6}$/;

const listSchema = z.object({ files: z.array(z.string()) });

/**
 * What those releases leave when killed. They staged new-0, new-1 and so on, moved all that was to be replaced to old-0,
 * old-1 and so on, and only then moved the new files in, in order. The files' real names are lost.
 */
export interface Leftovers {
  /** The paths of the old-N files. */
  oldFiles: string[];
  /** The paths of the new-N files that are still there, by N. */
  newFiles: Map<number, string>;
}

/** The path of a leftover for each name that can be worked out. Undefined if they are of another kind of output. */
export type NameLeftovers = (leftovers: Leftovers) => Map<string, string> | undefined;

function leftoversIn(staging: string): Leftovers {
  const numbered = (prefix: string): [number, string][] =>
    namesIn(staging)
      .filter((name) => name.startsWith(prefix))
      .map((name) => [Number(name.slice(prefix.length)), join(staging, name)]);
  return { oldFiles: numbered('old-').map(([, path]) => path), newFiles: new Map(numbered('new-')) };
}

function unjournaledIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => {
      const pid = UNJOURNALED.exec(name)?.[1];
      return pid !== undefined && (Number(pid) === process.pid || !isRunning(Number(pid)));
    })
    .map((name) => join(folder, name));
}

/** Only names at which there is no file are filled, since the naming rests on inference. */
function fillVacantNames(folder: string, sources: Map<string, string>): void {
  const batch = new Batch(folder);
  try {
    withLock(batch.staging, () => {
      for (const [name, source] of sources) {
        const target = join(folder, name);
        if (isInnerName(name) && !isTaken(target) && isWithin(target, folder)) batch.add(name, readFileSync(source));
      }
      batch.moveIn([]);
    });
  } finally {
    batch.discard();
  }
}

function salvage(staging: string, nameLeftovers?: NameLeftovers): void {
  const leftovers = leftoversIn(staging);
  const { oldFiles, newFiles } = leftovers;
  const hadMovedNothing = oldFiles.length === 0 && (newFiles.size === 0 || newFiles.has(0));
  if (!hadMovedNothing) {
    const sources = nameLeftovers?.(leftovers);
    if (!sources) return;
    fillVacantNames(dirname(staging), sources);
  }
  // Those releases also moved away files that were not theirs.
  if (oldFiles.length > 0) keep(staging);
  else discard(staging);
}

/** Call it before reading output. It waits for a run that is moving its files in, and undoes one that was killed at it. */
export function recover(folder: string, nameLeftovers?: NameLeftovers): void {
  if (isLockHeld()) return;
  try {
    settle(folder);
  } catch (error) {
    throw explainSystemError(error, folder);
  }
  discardAbandoned(folder);
  for (const staging of unjournaledIn(folder)) {
    try {
      salvage(staging, nameLeftovers);
    } catch (error) {
      // Another process may have been quicker, or the folder may be one that can only be read. Nothing is lost.
      if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    }
  }
}

/** For a run whose last files were a list of all before them and then `rest`, as a report's and a companion page's were. */
export function byStagedList(listName: string, ...rest: string[]): NameLeftovers {
  return ({ newFiles }) => {
    const listNumber = Math.max(...newFiles.keys()) - rest.length;
    const list = newFiles.get(listNumber);
    if (list === undefined) return undefined;
    const files = listSchema.safeParse(jsonOf(list)).data?.files;
    if (files?.length !== listNumber) return undefined;
    // While the old list is in place, it accounts for all that is there.
    if (isTaken(join(dirname(dirname(list)), listName))) return new Map();
    const names = [...files, listName, ...rest];
    return new Map([...newFiles].map(([number, path]) => [names[number], path]));
  };
}

/** About the folders that recovery would not delete. In a site they would be uploaded. */
export function leftoverWarnings(folder: string): string[] {
  const kept = namesIn(folder)
    .filter((name) => name.startsWith(KEPT_PREFIX))
    .map((name) => join(folder, name));
  return [...kept, ...unjournaledIn(folder)].map(
    (path) => `${path} holds files that an interrupted command had moved aside. Delete it if you miss none.`,
  );
}
