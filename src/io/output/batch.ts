// The files that one run has staged, and the order in which they take their places.

import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { type Content, syncFolder, writeSynced } from './disk.ts';
import { type StagedFile, type Step, takeSteps } from './journal.ts';
import { createStaging, discard } from './staging.ts';

export class Batch {
  readonly staging: string;
  /** By the name that each will have in the output folder. */
  readonly files = new Map<string, StagedFile>();
  private count = 0;

  constructor(private readonly folder: string) {
    this.staging = createStaging(folder);
  }

  add(name: string, content: Content): void {
    const file = `new-${this.count++}`;
    const digest = writeSynced(join(this.staging, file), content);
    this.files.set(name, { file, digest });
  }

  /**
   * `first` changes before any other file, so that a server that watches it cannot take new files for old ones.
   * Removals come before the rest, as a new name may differ from an old one in letter case alone.
   */
  moveIn(obsolete: readonly string[], first?: string): void {
    const additions = [...this.files].map(([name, staged]): Step => ({ name, staged }));
    const steps = [
      ...additions.filter(({ name }) => name === first),
      ...obsolete.map((name): Step => ({ name })),
      ...additions.filter(({ name }) => name !== first),
    ];
    takeSteps(steps, this.staging);
  }

  /** A lone file needs neither lock nor journal, since one rename cannot be left half done. */
  moveInAlone(): void {
    for (const [name, { file }] of this.files) renameSync(join(this.staging, file), join(this.folder, name));
    syncFolder(this.folder);
  }

  discard(): void {
    discard(this.staging);
  }
}
