// The hidden file in which a run lists what it wrote. In a site it is published, so it holds no name but those of the
// files beside it.

import { join } from 'node:path';
import { z } from 'zod';
import { holdsContent, isInnerName, isTaken, versionedJsonOf } from './disk.ts';

const RECORD_VERSION = 1;

/** The companion page of release 4cae267 has a record with `files` alone. */
const recordSchema = z.object({
  files: z.array(z.string()),
  /** The SHA-256 of each file that a person might edit. */
  digests: z.record(z.string(), z.string()).default({}),
  /** What the command that wrote the record needs to know next time. */
  about: z.unknown().optional(),
});

export type OutputRecord = z.output<typeof recordSchema>;

export const recordFile = (kind: string): string => `.mushrakit-${kind}.json`;

export function recordText({ files, digests, about }: OutputRecord): string {
  // Files are staged in the order in which workers finish them.
  const sorted = files.toSorted();
  const sortedDigests = Object.fromEntries(sorted.map((name) => [name, digests[name]]));
  return `${JSON.stringify({ formatVersion: RECORD_VERSION, about, files: sorted, digests: sortedDigests }, null, 2)}\n`;
}

/** Whether this file is still as the run wrote it. */
export function vouchesFor(record: OutputRecord, folder: string, name: string): boolean {
  return Object.hasOwn(record.digests, name) && holdsContent(join(folder, name), record.digests[name]);
}

/** Undefined if it is absent or damaged, or if it outlived its files, as a hidden file does after `rm -r folder/*`. */
export function readRecord(folder: string, kind: string): OutputRecord | undefined {
  const { data } = recordSchema.safeParse(versionedJsonOf(join(folder, recordFile(kind)), RECORD_VERSION));
  if (!data) return undefined;
  const record = { ...data, files: data.files.filter(isInnerName) };
  const hasSurvived = (name: string): boolean =>
    Object.hasOwn(record.digests, name) ? vouchesFor(record, folder, name) : isTaken(join(folder, name));
  return record.files.some(hasSurvived) ? record : undefined;
}
