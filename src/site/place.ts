// Where a site may lie.
import { dirname, join } from 'node:path';
import { CACHE_FOLDER, REPORT_FOLDER, RESULTS_FOLDER, SIMULATED_FILE, webMushraFile } from '../bundle/layout.ts';
import { isBundle } from '../bundle/open.ts';
import { InputError } from '../io/errors.ts';
import { isWithin } from '../io/output/disk.ts';

export const PAGE_FILE = 'index.html';
export const MOVE_OR_ELSEWHERE = 'Move it, or choose another folder with --out.';
const ELSEWHERE = 'Choose another folder with --out.';

const RESERVED_FOLDERS = {
  [dirname(webMushraFile('test'))]: 'is served to listeners',
  [RESULTS_FOLDER]: 'is for ratings',
  [dirname(SIMULATED_FILE)]: 'is for ratings',
  [REPORT_FOLDER]: 'is for the report, which may name raters',
  [CACHE_FOLDER]: "is the build's cache",
};

/** The whole of `out` gets uploaded, so it must hold neither a bundle nor the ratings as they were collected. */
export function checkPlace(out: string, bundle: string, ratingFiles: readonly string[] = []): void {
  if (isBundle(out) || isWithin(bundle, out))
    throw new InputError(out, 'this folder holds a bundle, which has to stay private.', ELSEWHERE);
  for (const [name, use] of Object.entries(RESERVED_FOLDERS))
    if (isWithin(out, join(bundle, name))) throw new InputError(out, `the bundle's ${name}/ ${use}.`, ELSEWHERE);
  const exposed = ratingFiles.find((file) => isWithin(file, out));
  if (exposed) throw new InputError(out, `this folder holds ${exposed}, which may name raters.`, ELSEWHERE);
}
