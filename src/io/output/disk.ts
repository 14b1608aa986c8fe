// File operations that output is built from.

import { createHash } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { newerFormat } from '../errors.ts';
import { sha256, statusOf } from '../files.ts';

/** A large text may come in pieces, which are never held together. */
export type Content = string | Uint8Array | Generator<string>;

/** Returns the content's SHA-256, once it is on the disk. */
export function writeSynced(path: string, content: Content): string {
  const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  const hash = createHash('sha256');
  const handle = openSync(path, 'w');
  try {
    for (const piece of pieces) {
      writeFileSync(handle, piece);
      hash.update(piece);
    }
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
  return hash.digest('hex');
}

/** Makes the renames in a folder last through a power cut. */
export function syncFolder(folder: string): void {
  let handle: number | undefined;
  try {
    handle = openSync(folder, 'r');
    fsyncSync(handle);
  } catch {
    // Windows and some network disks cannot do this, and the files are in place.
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** A link counts even if it leads nowhere. */
export function isTaken(path: string): boolean {
  if (statusOf(path)) return true;
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Empty for anything that cannot be listed, which whoever goes on to use it will report. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Undefined unless a regular file is there. */
export function digestOf(path: string): string | undefined {
  return statusOf(path)?.isFile() ? sha256(readFileSync(path)) : undefined;
}

/** Whether a file holds the content with this digest. A checkout or an upload that made its line ends CRLF is no change. */
export function holdsContent(path: string, digest: string): boolean {
  if (!statusOf(path)?.isFile()) return false;
  const bytes = readFileSync(path);
  if (sha256(bytes) === digest) return true;
  return sha256(Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')) === digest;
}

/** Empty unless a regular file is there. */
export function textOf(path: string): string {
  return statusOf(path)?.isFile() ? readFileSync(path, 'utf8') : '';
}

/** Undefined unless a file with JSON in it is there. */
export function jsonOf(path: string): unknown {
  const text = textOf(path);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Like `jsonOf`, but it refuses a file whose `formatVersion` is above `newestKnown`. */
export function versionedJsonOf(path: string, newestKnown: number): unknown {
  const stored = jsonOf(path);
  const version = (stored as { formatVersion?: unknown } | null | undefined)?.formatVersion;
  if (Number(version) > newestKnown) throw newerFormat(path, version);
  return stored;
}

/** With links followed, as far as the path exists. */
export function realPath(path: string): string {
  const whole = resolve(path);
  if (statusOf(whole)) return realpathSync.native(whole);
  return dirname(whole) === whole ? whole : join(realPath(dirname(whole)), basename(whole));
}

export function isWithin(path: string, folder: string): boolean {
  return join(realPath(path), sep).startsWith(join(realPath(folder), sep));
}

/** Whether a stored name, by its spelling on any system, stays inside the folder that it is joined to. */
export function isInnerName(name: string): boolean {
  return name.split('/').every((part) => !/^[. ]*$/.test(part) && !/[\\:\0]/.test(part));
}
