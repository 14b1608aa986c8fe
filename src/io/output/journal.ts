// Moving staged files into place so that the move can be undone from any point, by this process or a later one.
//
// The journal is a file in the staging folder. Its presence locks the output folder, and it lists the steps before the
// first is taken. How far a step got shows in the staging folder alone: its new file has left, and its old one has come.
// Removing the journal makes the output final.

import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { digestOf, isInnerName, isTaken, isWithin, namesIn, syncFolder, versionedJsonOf, writeSynced } from './disk.ts';
import { nameForEdited } from './edited.ts';
import { abandon, discard, keep } from './staging.ts';

const JOURNAL_VERSION = 1;

const stepSchema = z.object({
  /** Within the output folder. */
  name: z.string().refine(isInnerName),
  /** The file in the staging folder that takes this name. A step without one removes the name. */
  staged: z.object({ file: z.string().regex(/^new-\d+$/), digest: z.string() }).optional(),
});
const journalSchema = z.object({ steps: z.array(stepSchema) });

export type Step = z.output<typeof stepSchema>;
export type StagedFile = NonNullable<Step['staged']>;

export const journalIn = (staging: string): string => join(staging, 'journal.json');
const backupIn = (staging: string, stepIndex: number): string => join(staging, `old-${stepIndex}`);

/** With a second link to the old file, the name can pass to the new one without a moment in which it is missing. */
function backUp(target: string, backup: string): void {
  try {
    linkSync(target, backup);
  } catch {
    // FAT and some network disks have no links.
    renameSync(target, backup);
  }
}

function take({ name, staged }: Step, staging: string, backup: string): void {
  const target = join(dirname(staging), name);
  if (!staged) {
    // Where letter case does not count, two old names may be one file, which has gone already.
    if (isTaken(target)) renameSync(target, backup);
    return;
  }
  if (isTaken(target)) backUp(target, backup);
  mkdirSync(dirname(target), { recursive: true });
  renameSync(join(staging, staged.file), target);
}

/** It may be repeated. What a person has put at the name since the step was taken is kept as an edited file. */
function undo({ name, staged }: Step, staging: string, backup: string): void {
  const folder = dirname(staging);
  const target = join(folder, name);
  const keepUnless = (expectedDigest: string | undefined): void => {
    const digest = digestOf(target);
    if (digest === undefined || digest === expectedDigest) return;
    writeSynced(join(folder, nameForEdited(folder, name)), readFileSync(target));
  };
  if (staged && !existsSync(join(staging, staged.file))) {
    keepUnless(staged.digest);
    // Either way the step then counts as not taken.
    if (isTaken(target)) renameSync(target, join(staging, staged.file));
    else writeSynced(join(staging, staged.file), '');
  }
  if (isTaken(backup)) {
    keepUnless(digestOf(backup));
    mkdirSync(dirname(target), { recursive: true });
    renameSync(backup, target);
  }
}

function syncFoldersOf(steps: Step[], folder: string): void {
  for (const inner of new Set(steps.map(({ name }) => dirname(name)))) syncFolder(join(folder, inner));
}

/** Returns whether `mayUndo` let all of them be undone. */
function undoAll(steps: Step[], staging: string, mayUndo: (step: Step) => boolean = () => true): boolean {
  const folder = dirname(staging);
  const allowed = [...steps.entries()].filter(([, step]) => mayUndo(step));
  for (const [index, step] of allowed.toReversed()) undo(step, staging, backupIn(staging, index));
  syncFoldersOf(steps, folder);
  return allowed.length === steps.length;
}

/** Takes all steps or none. The caller holds the lock. */
export function takeSteps(steps: Step[], staging: string): void {
  writeSynced(journalIn(staging), JSON.stringify({ formatVersion: JOURNAL_VERSION, steps }));
  syncFolder(staging);
  try {
    for (const [index, step] of steps.entries()) take(step, staging, backupIn(staging, index));
  } catch (error) {
    try {
      undoAll(steps, staging);
    } catch {
      abandon(staging);
    }
    throw error;
  }
  syncFoldersOf(steps, dirname(staging));
}

function undoJournal(staging: string): boolean {
  const { data } = journalSchema.safeParse(versionedJsonOf(journalIn(staging), JOURNAL_VERSION));
  // A run that was killed before its journal was whole had moved nothing.
  if (!data) return !namesIn(staging).some((name) => name.startsWith('old-'));
  const folder = dirname(staging);
  return undoAll(data.steps, staging, ({ name }) => isWithin(dirname(join(folder, name)), folder));
}

/** Puts back what a killed run had replaced, from its staging folder, which this process has claimed. */
export function rollBack(staging: string): void {
  let isAllBack: boolean;
  try {
    isAllBack = undoJournal(staging);
  } catch (error) {
    abandon(staging);
    throw error;
  }
  if (!isAllBack) {
    keep(staging);
    return;
  }
  rmSync(journalIn(staging), { force: true });
  discard(staging);
}
