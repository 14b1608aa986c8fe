// Recordings and ratings with right answers lie beside the project, in ../shared, and are read in place.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { describe, it } from 'vitest';

export const sharedPath = (name) => fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));

/** Rows as objects, with numbers as numbers. */
export const sharedTable = (name) => parse(readFileSync(sharedPath(name)), { columns: true, cast: true });

/** A suite that needs the shared data: skipped without it, and failed without it under CI. */
export function describeShared(name, body) {
  if (existsSync(sharedPath(''))) return describe(name, body);
  const reason = `${name}: ../shared/data is absent`;
  return it(reason, (context) => {
    if (process.env.CI) throw new Error(reason);
    process.stderr.write(`Skipped ${reason}\n`);
    context.skip(reason);
  });
}
