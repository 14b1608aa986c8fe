import type { Analysis } from '../analysis/result.ts';
import { eachTask, withoutRatings } from '../analysis/result.ts';
import { figureFiles, glyphWarnings } from './figures/export.ts';
import { allOf, drawFigures, figureMaker } from './figures/figures.ts';
import { checkReportFolder, publishReport, type WrittenReport } from './folder.ts';
import { reportHtml } from './html.ts';
import { tableFiles } from './tables/table-files.ts';

/** Writes report.html, report.json, the figures and the tables. */
export async function writeReport(
  analysis: Analysis,
  folder: string,
  inputs: string[],
): Promise<WrittenReport & { warnings: string[] }> {
  checkReportFolder(folder);
  const draw = figureMaker();
  const figures = await Promise.all(eachTask(analysis).map((task) => drawFigures(task, draw)));
  const all = figures.flatMap(allOf);
  const tables = tableFiles(analysis);
  const warnings = [...analysis.warnings, ...glyphWarnings(all), ...tables.warnings];
  const json = withoutRatings({ ...analysis, warnings });
  const files = [...(await figureFiles(all)), ...tables.files];
  const html = reportHtml({ ...analysis, warnings }, figures);
  return { ...(await publishReport(folder, { html, json, files }, inputs)), warnings };
}
