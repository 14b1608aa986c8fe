// Zip archives of rating files, as DataPipe makes of many posts, and as a cloud drive gives a folder.
import { unzipSync } from 'fflate';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { isArchive, mayHoldRatings, withoutSystemFiles } from './folder.ts';
import { UnusableFile } from './unread.ts';

const LARGEST_UNPACKED = 200 * MEGABYTE;
const MOST_FILES = 60_000;
/** A download of a whole DataPipe study is an archive of archives. */
const DEEPEST = 2;

export interface ArchivedFile {
  /** The archive's path, and then the file's path within it. */
  source: string;
  bytes: Buffer;
}

/** Of a bundle that was archived whole, only its results/: the rest was built, or simulated. */
function namesToRead(names: string[]): string[] {
  const withManifest = names.flatMap((name) => /^(.*\/|)manifest\.json$/.exec(name)?.[1] ?? []);
  const bundles = withManifest.filter((bundle) => names.some((name) => name.startsWith(`${bundle}configs/`)));
  const isBuilt = (name: string): boolean =>
    bundles.some((bundle) => name.startsWith(bundle) && !name.startsWith(`${bundle}results/`));
  return withoutSystemFiles(names).filter((name) => !isBuilt(name));
}

/** An archive within it is unpacked too. If that fails, it is given as a file. */
export function filesInArchive(archive: Buffer, source: string): ArchivedFile[] {
  const total = { bytes: 0, files: 0 };
  const isPastLimit = (): boolean => total.bytes > LARGEST_UNPACKED || total.files > MOST_FILES;

  const unpack = (bytes: Buffer, path: string, depth: number): ArchivedFile[] => {
    const entries = unzipSync(bytes, {
      filter({ name, originalSize }) {
        total.bytes += originalSize;
        total.files++;
        if (isPastLimit()) throw new RangeError();
        return !name.endsWith('/');
      },
    });
    return namesToRead(Object.keys(entries)).flatMap((name) => {
      const { buffer, byteOffset, length } = entries[name];
      const file = { source: `${path}/${name}`, bytes: Buffer.from(buffer, byteOffset, length) };
      if (!isArchive(name) || depth === DEEPEST) return file;
      try {
        return unpack(file.bytes, file.source, depth + 1);
      } catch (error) {
        if (isPastLimit()) throw error;
        return file;
      }
    });
  };

  try {
    return unpack(archive, source, 1);
  } catch {
    const problem = isPastLimit()
      ? `the archive holds more than ${MOST_FILES} files or ${LARGEST_UNPACKED / MEGABYTE} MB, which is the limit.`
      : 'the archive is damaged or encrypted.';
    throw new UnusableFile(source, { problem, advice: 'Unpack it yourself, or fetch it again.' });
  }
}

/** One that cannot be opened may. */
export function mayArchiveRatings(file: string): boolean {
  try {
    const files = filesInArchive(readBytes(file, LARGEST_UNPACKED), file);
    return files.some(({ source, bytes }) => mayHoldRatings(source, () => bytes));
  } catch {
    return true;
  }
}
