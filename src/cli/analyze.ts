import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Analysis, AnalysisOptions } from '../analysis/analyze.ts';
import { REPORT_FOLDER } from '../bundle/layout.ts';
import { idFromName } from '../config/ids.ts';
import { parseShare, SCREENING_RULES, SHARE_ADVICE } from '../config/screening.ts';
import { abridge, plural } from '../io/errors.ts';
import type { ReadOptions } from '../ratings/read.ts';
import { rankingRows } from '../report/format.ts';
import { ADJUSTMENTS } from '../stats/adjust.ts';
import { QUARTILE_RULES } from '../stats/box.ts';
import { wholeNumber } from './options.ts';
import { columns, print, printWarnings } from './terminal.ts';

/** Longer lists of raters are left to the report. */
const MOST_RATER_LINES = 60;

interface AnalyzeFlags extends AnalysisOptions, ReadOptions {
  out?: string;
  test?: string;
}

function printAnalysis({ raters, conditions, trials, settings, rows, simulated, files }: Analysis): void {
  const keptCount = raters.filter(({ kept }) => kept).length;
  const verdicts = raters
    .toSorted((a, b) => Number(a.kept) - Number(b.kept))
    .slice(0, MOST_RATER_LINES)
    .map(({ id, kept, reasons, flags, referencePasses, referenceTrials }) => [
      kept ? 'kept' : 'excluded',
      id,
      `${referencePasses}/${referenceTrials}`,
      [...reasons, ...flags].join('; '),
    ]);
  print(
    `Read ${plural(rows.read, 'row')} from ${abridge(files)}: ${plural(trials.length, 'trial')}, hidden reference: ${settings.reference ?? 'none'}`,
    '',
    `Kept ${keptCount} of ${plural(raters.length, simulated ? 'simulated rater' : 'rater')}. ${settings.screening.description}`,
    ...columns('llrl', verdicts),
    ...(raters.length > verdicts.length ? [`  and ${raters.length - verdicts.length} more in the report`] : []),
  );
  if (conditions.length === 0) return;
  const ranking = rankingRows(conditions).map((row) => [
    row.rank,
    row.id,
    row.median,
    row.quartiles,
    row.mean,
    row.interval,
  ]);
  print(
    '',
    simulated ? 'Ranking (SIMULATED ratings)' : 'Ranking',
    ...columns('rlrrrr', [['', 'condition', 'median', 'quartiles', 'mean', '95% interval'], ...ranking]),
  );
}

/** Returns the path of report.html. */
export async function runAnalyze(paths: string[], flags: AnalyzeFlags): Promise<string> {
  const [{ loadInputs }, { analyze }] = await Promise.all([
    import('../analysis/inputs.ts'),
    import('../analysis/analyze.ts'),
  ]);
  const inputs = loadInputs(paths, flags);
  const analysis = analyze(inputs, flags);
  const { writeReport } = await import('../report/write.ts');
  const name = idFromName(analysis.title.replace(/\.\w+$/, '')) || 'ratings';
  const folder =
    flags.out ?? (inputs.bundle ? join(inputs.bundle.folder, REPORT_FOLDER) : join('output', `${name}-report`));
  const page = await writeReport(analysis, folder);
  printWarnings(analysis.warnings);
  printAnalysis(analysis);
  return page;
}

function share(text: string): string {
  if (!parseShare(text)) throw new InvalidArgumentError(SHARE_ADVICE);
  return text;
}

export function define(command: Command): void {
  command
    .argument('<INPUT...>', 'rating files, folders of them, or a bundle')
    .option('--out <DIR>', "where to write the report (default: the bundle's report/, or output/<name>-report)")
    .option('--test <DIR>', 'the bundle that loose rating files belong to')
    .option('--test-id <ID>', 'use only the rows with this session_test_id')
    .addOption(
      new Option('--screening <RULE>', "how to screen raters (default: the test's own rule, or 7of9)").choices(
        SCREENING_RULES,
      ),
    )
    .option('--min-score <N>', 'the score that a hidden reference must reach (default: 90)', wholeNumber(0, 100))
    .option('--min-share <SHARE>', 'the share of trials in which it must (default: 7/9, or 85% for itu)', share)
    .option('--include-unfinished', 'keep raters who did not finish all trials of the bundle')
    .option('--reference <NAME>', 'the condition that is the hidden reference')
    .option(
      '--ignore-trials <GLOB>',
      'leave out trials that match; may be repeated',
      (glob: string, earlier: string[] = []) => [...earlier, glob],
    )
    .option(
      '--trials-per-rater <N>',
      'pages per rater, training included, in files without session_uuid',
      wholeNumber(1, 100_000),
    )
    .addOption(new Option('--quartiles <RULE>', 'how boxes are computed').choices(QUARTILE_RULES).default('hinges'))
    .addOption(
      new Option('--adjust <METHOD>', 'adjustment for multiple comparisons').choices(ADJUSTMENTS).default('holm'),
    )
    .option('--encoding <NAME>', 'the text encoding of files that do not mark theirs, such as windows-1250')
    .action(async (paths: string[], flags: AnalyzeFlags) => {
      print('', `Report: ${await runAnalyze(paths, flags)}`);
    });
}
