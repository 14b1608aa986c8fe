// One process at a time moves files in a folder. Others wait for it, or undo its work if it was killed.

import { randomInt } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../errors.ts';
import { isTaken, syncFolder } from './disk.ts';
import { journalIn, rollBack } from './journal.ts';
import { claim, discard, type Staging, stagingsIn } from './staging.ts';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const DAY = 24 * 60 * MINUTE;

/** Moving files takes moments, so a run that holds the lock idly for this long is not waited for. */
const LONGEST_WAIT_MS = 15 * SECOND;

/**
 * How long a staging folder has to be idle to count as abandoned, with the lock and without. A process that seems to
 * run may be another one that was given the same id.
 */
const ABANDONED_AFTER_MS: Record<Staging['owner'], { moving: number; producing: number }> = {
  ended: { moving: -Infinity, producing: -Infinity },
  unknown: { moving: LONGEST_WAIT_MS, producing: 7 * DAY },
  running: { moving: 10 * MINUTE, producing: Infinity },
};

/** Whether this thread holds a lock. All that happens under one is synchronous. */
let isHeld = false;

/** One that has gone since it was listed may have been claimed, and hold the lock under its new name. */
const mayHaveLock = ({ path }: Staging): boolean => existsSync(journalIn(path)) || !isTaken(path);

/** For a random time, so that two processes that collided do not collide again. */
function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, randomInt(5, 40));
}

function waitOrRollBack({ path, pid, owner, idleMs }: Staging): void {
  // Another machine's clock may be ahead.
  const distanceMs = Math.abs(idleMs);
  if (distanceMs > ABANDONED_AFTER_MS[owner].moving) {
    const claimed = claim(path);
    if (claimed) rollBack(claimed);
  } else if (distanceMs > LONGEST_WAIT_MS) {
    throw new InputError(
      dirname(path),
      `another command (process ${pid}) has paused while replacing files here.`,
      'Let it go on, and run this one again. If that process is not mushrakit, run this one again in ten minutes.',
    );
  } else {
    pause();
  }
}

/** Returns once nobody else is moving files in `folder`, and no killed run has left it half changed. */
export function settle(folder: string): void {
  for (;;) {
    const locker = stagingsIn(folder).find(mayHaveLock);
    if (!locker) return;
    waitOrRollBack(locker);
  }
}

/** Without a journal, a staging folder holds only files that never came to count, or that have ceased to. */
export function discardAbandoned(folder: string): void {
  for (const staging of stagingsIn(folder)) {
    if (staging.idleMs <= ABANDONED_AFTER_MS[staging.owner].producing || mayHaveLock(staging)) continue;
    try {
      // Once claimed, it cannot be one that another process is about to roll back.
      const claimed = claim(staging.path);
      if (claimed) discard(claimed);
    } catch {
      // A folder that can only be read is whole all the same.
    }
  }
}

export const isLockHeld = (): boolean => isHeld;

function acquire(staging: string): void {
  const folder = dirname(staging);
  for (;;) {
    settle(folder);
    writeFileSync(journalIn(staging), '');
    // Of two that come at once, at least one sees the other.
    if (!stagingsIn(folder).some((other) => other.path !== staging && mayHaveLock(other))) return;
    rmSync(journalIn(staging));
    pause();
  }
}

/** Runs `action` while no other process moves files in the folder that holds `staging`. */
export function withLock<Result>(staging: string, action: () => Result): Result {
  acquire(staging);
  isHeld = true;
  try {
    return action();
  } finally {
    isHeld = false;
    rmSync(journalIn(staging), { force: true });
    syncFolder(staging);
  }
}
