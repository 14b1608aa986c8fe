// The hidden folder in which a run gathers its files. Its name tells other processes whether the run is still going.

import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, readlinkSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { sha256 } from '../files.ts';
import { namesIn } from './disk.ts';

/** Earlier releases delete folders of their own pattern unseen, so this one must not fit it. */
const STAGING = /^\.mushrakit-(\d+)-(\w{8})-\w{6}$/;
const NO_PROCESS = 0;

export const KEPT_PREFIX = '.mushrakit-kept-';

export interface Staging {
  path: string;
  pid: number;
  /** `unknown` is for another machine or container, whose processes cannot be seen from here. */
  owner: 'running' | 'ended' | 'unknown';
  /** Since a file was last added to it or moved from it. */
  idleMs: number;
}

/** A digest of where this process's id is valid. */
function placeOfProcess(): string {
  let container = '';
  try {
    container = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has several sets of process ids on one machine.
  }
  return sha256(hostname(), container).slice(0, 8);
}

/** A killed process stays listed until its parent takes notice. */
function isZombie(pid: number): boolean {
  try {
    return /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

export function isRunning(pid: number): boolean {
  if (pid === NO_PROCESS) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  return !isZombie(pid);
}

const uniquePart = (): string => randomBytes(3).toString('hex');

const stagingPath = (folder: string, pid: number): string =>
  join(folder, `.mushrakit-${pid}-${placeOfProcess()}-${uniquePart()}`);

export function createStaging(folder: string): string {
  const path = stagingPath(folder, process.pid);
  mkdirSync(path);
  return path;
}

export function stagingsIn(folder: string): Staging[] {
  return namesIn(folder).flatMap((name): Staging[] => {
    const [, pidText, place] = STAGING.exec(name) ?? [];
    if (pidText === undefined) return [];
    const path = join(folder, name);
    const changedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    const found = { path, pid: Number(pidText), idleMs: Date.now() - changedAt };
    if (place !== placeOfProcess()) return [{ ...found, owner: 'unknown' }];
    return [{ ...found, owner: isRunning(found.pid) ? 'running' : 'ended' }];
  });
}

/** Makes an abandoned staging folder this process's. Undefined if another process was quicker. */
export function claim(staging: string): string | undefined {
  const claimed = stagingPath(dirname(staging), process.pid);
  try {
    utimesSync(staging, new Date(), new Date());
    renameSync(staging, claimed);
    return claimed;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Leaves it for the next command to recover, though this process may live on. */
export function abandon(staging: string): void {
  renameSync(staging, stagingPath(dirname(staging), NO_PROCESS));
}

/** For one that may hold the only copy of a file. No command removes it afterwards. */
export function keep(staging: string): void {
  renameSync(staging, join(dirname(staging), KEPT_PREFIX + uniquePart()));
}

export function discard(staging: string): void {
  rmSync(staging, { recursive: true, force: true });
}
