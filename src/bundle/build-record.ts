// What a bundle's record of its files says besides.

import { z } from 'zod';
import { readRecord } from '../io/output/record.ts';
import { fingerprintOf, type Manifest } from './manifest.ts';

export const BUILD_RECORD = 'build';

const notesSchema = z.object({ unrecordedFingerprint: z.string().optional() });

export type BuildNotes = z.output<typeof notesSchema>;

/**
 * The fingerprint that the bundle had when a release that kept no records last built it, if one did. Such a release's
 * site names no test, so only this ties it to the bundle once the stimuli have changed.
 */
export function unrecordedFingerprintOf(folder: string, manifest: Manifest): string | undefined {
  const record = readRecord(folder, BUILD_RECORD);
  return record ? notesSchema.safeParse(record.about).data?.unrecordedFingerprint : fingerprintOf(manifest);
}
