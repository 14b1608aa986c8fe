import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { AnalysisOptions } from '../analysis/analyze.ts';
import type { InputOptions } from '../analysis/inputs.ts';
import type { Analysis } from '../analysis/result.ts';
import { REPORT_FOLDER } from '../bundle/layout.ts';
import { idFromName } from '../io/names.ts';
import { ADJUSTMENTS } from '../stats/adjust.ts';
import { QUARTILE_RULES } from '../stats/box.ts';
import { collectGarbage } from './memory.ts';
import { jobsOption, positiveNumber, repeated, wholeNumber } from './options.ts';
import { addRatingOptions } from './rating-options.ts';
import { print, printWarnings } from './terminal.ts';

interface AnalyzeFlags extends AnalysisOptions, InputOptions {
  out?: string;
  metrics?: boolean;
  jobs: number;
}

/** From this many scores on, their memory is given back before the figures take theirs. */
const MANY_SCORES = 200_000;

/** Returns none of the rows that were read, so that they can go. `folder` is the report's, if a flag or a bundle gives it. */
async function readAndAnalyze(
  paths: string[],
  flags: AnalyzeFlags,
): Promise<{ analysis: Analysis; files: string[]; folder?: string }> {
  const [{ loadInputs }, { analyze }, { checkReportFolder }] = await Promise.all([
    import('../analysis/inputs.ts'),
    import('../analysis/analyze.ts'),
    import('../report/folder.ts'),
  ]);
  const inputs = await loadInputs(paths, flags);
  const folder = flags.out ?? (inputs.bundle && join(inputs.bundle.folder, REPORT_FOLDER));
  if (folder !== undefined) checkReportFolder(folder);
  if (inputs.rows.length >= MANY_SCORES) await collectGarbage();
  const done = { analysis: analyze(inputs, flags), files: inputs.files, folder };
  if (!flags.metrics) return done;
  const [{ withMetrics }, { terminalProgress }] = await Promise.all([
    import('../analysis/metrics.ts'),
    import('./progress.ts'),
  ]);
  const progress = terminalProgress('Grading', 'Graded');
  return { ...done, analysis: await withMetrics(inputs, done.analysis, { jobs: flags.jobs, progress }) };
}

/** Returns the path of report.html. */
export async function runAnalyze(paths: string[], flags: AnalyzeFlags): Promise<string> {
  const { analysis, files, folder } = await readAndAnalyze(paths, flags);
  if (analysis.rows.read >= MANY_SCORES) await collectGarbage();
  const { writeReport } = await import('../report/write.ts');
  const name = idFromName(analysis.title.replace(/\.\w+$/, '')) || 'ratings';
  const written = await writeReport(analysis, folder ?? join('output', `${name}-report`), files);
  printWarnings([...written.warnings, ...written.folderWarnings]);
  (await import('./print-analysis.ts')).printAnalysis(analysis);
  return written.page;
}

export function addStatisticsOptions(command: Command): Command {
  return command
    .optionsGroup('Statistics:')
    .option(
      '--by <NAME>',
      'split the results by a factor, a column or a questionnaire answer; may be repeated',
      repeated,
    )
    .option('--equivalence <POINTS>', 'test whether two systems differ by less than this', positiveNumber)
    .addOption(new Option('--quartiles <RULE>', 'how boxes are computed').choices(QUARTILE_RULES).default('hinges'))
    .addOption(
      new Option('--adjust <METHOD>', 'adjustment for multiple comparisons').choices(ADJUSTMENTS).default('holm'),
    )
    .option('--seed <N>', 'for the bootstrap and the permutation tests (default: 1)', wholeNumber(0, 2 ** 32));
}

export function define(command: Command): void {
  command
    .argument('<INPUT...>', 'rating files (CSV, xlsx or JSON), folders of them, or a bundle')
    .option('--out <DIR>', "where to write the report (default: the bundle's report/, or output/<name>-report)")
    .option('--anonymize', 'number the raters and the files instead of naming them')
    .option('--with-answers', "include the questionnaire's answers")
    .option('--metrics', "set objective metrics of the bundle's stimuli against the scores")
    .addOption(jobsOption());
  addStatisticsOptions(addRatingOptions(command)).action(async (paths: string[], flags: AnalyzeFlags) => {
    print('', `Report: ${await runAnalyze(paths, flags)}`);
  });
}
