// Every command writes through `publish`. Output appears whole or not at all, and replaces only an earlier run's.
//
// In output/, rule.ts decides what may be replaced, and record.ts notes what was written. batch.ts stages the files
// beside their destination, and journal.ts moves them there under the lock of lock.ts. recover.ts undoes a killed run.

import { mkdirSync, readdirSync, readFileSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { explainSystemError } from './files.ts';
import { Batch } from './output/batch.ts';
import type { Content } from './output/disk.ts';
import { nameForEdited } from './output/edited.ts';
import { withLock } from './output/lock.ts';
import { recordFile, recordText } from './output/record.ts';
import { leftoverWarnings, recover } from './output/recover.ts';
import { type Output, Survey } from './output/rule.ts';

export type { Content };

/** Stages a file, named by its path within the output folder. */
export type Stage = (name: string, content: Content) => void;

/** Refuses before the slow work what `publish` would refuse after it, as far as the files' names are known. */
export function checkOutput(output: Output, names: readonly string[]): void {
  recover(output.folder, output.nameLeftovers);
  const survey = new Survey(output);
  for (const name of names) survey.checkFree(name);
}

function addRecord(batch: Batch, { kind, about, machineMade }: NonNullable<Output['record']>): void {
  const editable = [...batch.files].filter(([name]) => !machineMade?.test(name));
  const digests = Object.fromEntries(editable.map(([name, { digest }]) => [name, digest]));
  batch.add(recordFile(kind), recordText({ files: [...batch.files.keys()], digests, about }));
}

/** Applies the rule to the folder as it is now, since files may have come while the batch was made. Returns warnings. */
function replaceEarlier(output: Output, batch: Batch): string[] {
  const { folder } = output;
  const survey = new Survey(output);
  for (const [name, { digest }] of batch.files) survey.checkFree(name, digest);
  const names = [...batch.files.keys()];
  const obsolete = survey.obsoleteBeside(names);
  const warnings: string[] = [];
  for (const name of [...names, ...obsolete]) {
    if (!survey.holdsEdits(name, batch.files.get(name)?.digest)) continue;
    const copy = nameForEdited(folder, name);
    batch.add(copy, readFileSync(join(folder, name)));
    warnings.push(`${join(folder, name)} had been edited. That version is now ${join(folder, copy)}.`);
  }
  batch.moveIn(obsolete, output.watchedFile);
  return warnings;
}

/** Removes `folder` and those above it up to `firstCreated`, as far as they are empty. */
function removeIfUnused(folder: string, firstCreated: string): void {
  for (let path = resolve(folder); path.startsWith(firstCreated); path = dirname(path)) {
    if (readdirSync(path).length > 0) return;
    rmdirSync(path);
  }
}

/** Runs `use` with a batch in `folder`, and leaves nothing of the batch behind, even if the process exits first. */
async function withBatch<Result>(folder: string, use: (batch: Batch) => Promise<Result>): Promise<Result> {
  let firstCreated: string | undefined;
  let batch: Batch | undefined;
  const cleanUp = (): void => {
    batch?.discard();
    if (firstCreated) removeIfUnused(folder, firstCreated);
  };
  process.once('exit', cleanUp);
  try {
    firstCreated = mkdirSync(resolve(folder), { recursive: true });
    batch = new Batch(folder);
    return await use(batch);
  } catch (error) {
    throw explainSystemError(error, folder);
  } finally {
    process.off('exit', cleanUp);
    cleanUp();
  }
}

/** Runs `produce`, then puts the files that it staged into the folder. If anything fails, the folder stays as it was. */
export async function publish<Result>(
  output: Output,
  produce: (stage: Stage) => Result | Promise<Result>,
): Promise<{ result: Result; warnings: string[] }> {
  const { folder, record } = output;
  recover(folder, output.nameLeftovers);
  return withBatch(folder, async (batch) => {
    const result = await produce((name, content) => batch.add(name, content));
    if (record) addRecord(batch, record);
    const warnings = withLock(batch.staging, () => replaceEarlier(output, batch));
    return { result, warnings: [...warnings, ...(record ? leftoverWarnings(folder) : [])] };
  });
}

/** For a file that the user named outright as the output, which is their leave to replace it. */
export async function publishNamedFile(path: string, produce: () => Promise<Content>): Promise<void> {
  const [folder, name] = [dirname(path), basename(path)];
  const refusal = { problem: 'this file is in the way.', advice: 'Choose another path.' };
  checkOutput({ folder, refusal, findEarlier: () => [{ name }] }, [name]);
  await withBatch(folder, async (batch) => {
    batch.add(name, await produce());
    batch.moveInAlone();
  });
}
