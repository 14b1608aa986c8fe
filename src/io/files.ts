import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, quote, suggest } from './errors.ts';

export const MEGABYTE = 2 ** 20;

const SYSTEM_FAULTS: Record<string, [problem: string, advice: string]> = {
  EACCES: ['permission denied.', 'Check its permissions, or choose another place.'],
  EPERM: ['not permitted.', 'Close any program that has it open, or choose another place.'],
  EBUSY: ['in use by another program.', 'Close that program.'],
  EROFS: ['the file system is read-only.', 'Choose another place.'],
  ENOSPC: ['the disk is full.', 'Free some space and run the command again.'],
  EDQUOT: ['the disk quota is used up.', 'Free some space and run the command again.'],
  EFBIG: ['the file is larger than this system allows.', 'Raise the limit on file size, or choose another place.'],
  ENOENT: ['no such file or folder.', 'Check the path.'],
  ENOTDIR: ['a part of this path is a file, not a folder.', 'Choose another path.'],
  EEXIST: ['a file is in the way of a folder.', 'Choose another path.'],
  EISDIR: ['this is a folder, not a file.', 'Name a file.'],
  ENAMETOOLONG: ['the name is too long.', 'Choose a shorter one.'],
};

/** A file-system failure as an error for the user. Any other error is returned as it is. */
export function explainSystemError(error: unknown, where?: string): unknown {
  const { code = '', path = '' } = (error ?? {}) as NodeJS.ErrnoException;
  return Object.hasOwn(SYSTEM_FAULTS, code) ? new InputError(where ?? path, ...SYSTEM_FAULTS[code]) : error;
}

/** The path's status, or undefined if nothing is there. */
export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ERR_INVALID_ARG_VALUE'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined;
    throw explainSystemError(error, path);
  }
}

/** `citedAt` is the place that named the file, where that was not the command line. */
export function missingFile(path: string, citedAt?: string): InputError {
  const siblings = statusOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)) : [];
  const hint = suggest(basename(path), siblings);
  const advice = hint.startsWith('Did you mean') ? hint : 'Check the path.';
  return citedAt
    ? new InputError(citedAt, `there is no file ${path}.`, `${advice} Paths are relative to the config file.`)
    : new InputError(path, 'no such file or folder.', advice);
}

export function sizeOfFile(path: string, citedAt?: string): number {
  const status = statusOf(path);
  if (!status) throw missingFile(path, citedAt);
  if (!status.isFile())
    throw new InputError(citedAt ?? path, `${quote(basename(path))} is not a regular file.`, 'Name a file.');
  return status.size;
}

export function readBytes(path: string, mostBytes: number, citedAt?: string): Buffer {
  const size = sizeOfFile(path, citedAt);
  if (size > mostBytes) {
    const megabytes = (bytes: number): number => Math.ceil(bytes / MEGABYTE);
    const problem = `the file has ${megabytes(size)} MB, and the limit is ${megabytes(mostBytes)} MB.`;
    throw new InputError(path, problem, 'Check that it is the right file, or split it.');
  }
  return readFileSync(path);
}

export function sha256(...parts: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}

/** A file that ships with mushrakit. The path holds from both src/io and dist/io. */
export function packagePath(...parts: string[]): string {
  return join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
