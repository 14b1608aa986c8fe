import type { Command } from 'commander';
import { InputError, plural, quote } from '../io/errors.ts';
import type { StoredRun, Traces } from '../store/find-rater.ts';
import { print } from './terminal.ts';

const listed = (heading: string, entries: string[]): string[] =>
  entries.length > 0 ? [heading, ...entries.map((entry) => `  ${entry}`)] : [];

const describeRun = ({ id, pages }: StoredRun): string => `${quote(id)}, with ${plural(pages, 'page')} of ratings,`;

function describeFile({ file, lines }: Traces['files'][number]): string {
  return lines.length === 0 ? file : `${file}, ${lines.length === 1 ? 'line' : 'lines'} ${lines.join(', ')}`;
}

async function withdraw(folder: string, given: string, { yes }: { yes?: boolean }): Promise<void> {
  const [{ findRater }, { eraseRater }] = await Promise.all([
    import('../store/find-rater.ts'),
    import('../store/withdraw.ts'),
  ]);
  const rater = given.trim().normalize();
  if (!rater) throw new InputError('RATER', 'the id is empty.', 'Give it as "mushrakit export" does.');
  const { stored, files, unread, report } = await findRater(folder, rater);
  const elsewhere = [
    ...listed('These files still hold the rater. Delete or edit them yourself:', files.map(describeFile)),
    ...listed('These could not be searched:', unread),
    ...(report ? [`The report in ${report} may count their ratings. Delete it, and run "analyze" again.`] : []),
  ];
  if (stored.length === 0 && files.length === 0) {
    print(...elsewhere);
    throw new InputError(folder, `there is no rater ${quote(rater)}.`, '"mushrakit export" lists the ids.');
  }
  if (stored.length > 0 && !yes) {
    print(...elsewhere);
    const erasures = stored.map((run) => `${run.file}: this would erase ${describeRun(run)} for good.`);
    throw new InputError('', erasures.join('\n'), 'Nothing was changed. Add --yes to do it.');
  }
  for (const run of stored) {
    eraseRater(run.file, run.id);
    print(`Erased ${describeRun(run)} from ${run.file}.`);
  }
  if (stored.length === 0) print(`${quote(rater)} is not in the database, so nothing was erased.`);
  print(...elsewhere, 'Exports, backups and other copies outside the bundle were not searched.');
}

export function define(command: Command): void {
  command
    .argument('<DIR>', 'a bundle that was served')
    .argument('<RATER>', 'the id, as "export" gives it, or their Prolific or MTurk id')
    .option('--yes', 'really erase; this cannot be undone')
    .action(withdraw);
}
