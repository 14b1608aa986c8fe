import { join } from 'node:path';
import { InputError } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { recover } from '../io/output/recover.ts';
import { MANIFEST_FILE } from './layout.ts';
import { nameBundleLeftovers } from './leftovers.ts';
import type { Manifest } from './manifest.ts';
import { readManifestFile } from './manifest-file.ts';

/** Every command opens a bundle through this, so each finds it whole after a build was killed or while one ends. */
export function isBundle(folder: string): boolean {
  recover(folder, (leftovers) => nameBundleLeftovers(folder, leftovers));
  return statusOf(join(folder, MANIFEST_FILE)) !== undefined;
}

export function readManifest(folder: string): Manifest {
  if (!isBundle(folder)) {
    throw new InputError(folder, `there is no ${MANIFEST_FILE} here.`, 'Name the folder that "mushrakit build" wrote.');
  }
  return readManifestFile(join(folder, MANIFEST_FILE));
}
