import { type Command, InvalidArgumentError } from 'commander';
import type { Shard, SweepOptions } from '../evaluate/sweep.ts';
import { plural } from '../io/errors.ts';
import { jobsOption, wholeNumber } from './options.ts';
import { firstRows, print, printWarnings, tableLines } from './terminal.ts';

const MOST_PLACEMENTS = 100;

function shard(text: string): Shard {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write I/N, with I from 1 to N.');
}

export function define(command: Command): void {
  command
    .argument('<CONFIG>', "a test definition, in which a method's options may be lists")
    .option('--out <DIR>', 'where to write the tables and the report (default: output/<id>-evaluation)')
    .option('--shard <I/N>', 'compute only this part; a last run without it merges the parts', shard)
    .option(
      '--placements <N>',
      'place the gaps, or draw the losses, this many times (default: 1)',
      wholeNumber(1, MOST_PLACEMENTS),
    )
    .addOption(jobsOption())
    .action(async (config: string, flags: SweepOptions) => {
      const [{ runSweep }, { checkReportFolder }, { terminalProgress }] = await Promise.all([
        import('../evaluate/sweep.ts'),
        import('../report/folder.ts'),
        import('./progress.ts'),
      ]);
      const sweep = await runSweep(config, {
        ...flags,
        progress: terminalProgress('Filling and grading', 'Filled and graded'),
        checkFolder: checkReportFolder,
      });
      if (flags.shard) {
        print(
          `Computed ${plural(sweep.rows.length, 'result')} in ${sweep.folder}. After all shards, run this again without --shard.`,
        );
        return;
      }
      const [{ summarizeSweep }, { comparisonsTable, packetTimesTable, variantsTable, writeEvaluation }] =
        await Promise.all([import('../evaluate/summary.ts'), import('../report/evaluation.ts')]);
      const evaluation = summarizeSweep(sweep);
      const { page, folderWarnings } = await writeEvaluation(evaluation, sweep.rows, sweep.folder);
      const tables = [comparisonsTable(evaluation), packetTimesTable(evaluation)].filter(({ rows }) => rows.length > 0);
      printWarnings([...firstRows(evaluation.warnings), ...folderWarnings]);
      print(
        'Means over all trials',
        ...tableLines(variantsTable(evaluation)),
        ...tables.flatMap((table) => ['', table.title, ...firstRows(tableLines(table))]),
        '',
        `Report: ${page}`,
      );
    });
}
