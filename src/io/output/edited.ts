// Where a generated file goes that somebody has changed since it was written.

import { join, posix } from 'node:path';
import { digestOf, isTaken } from './disk.ts';

/** For report.html it is report.edited.html, then report.edited-2.html. One that holds this very content is reused. */
export function nameForEdited(folder: string, name: string): string {
  const ending = posix.extname(name);
  const stem = name.slice(0, name.length - ending.length);
  const digest = digestOf(join(folder, name));
  for (let number = 1; ; number++) {
    const copy = `${stem}.edited${number > 1 ? `-${number}` : ''}${ending}`;
    const path = join(folder, copy);
    if (!isTaken(path) || digestOf(path) === digest) return copy;
  }
}
