// A report's folder: its files, and what writing it may replace.

import { join } from 'node:path';
import { z } from 'zod';
import { jsonOf, textOf } from '../io/output/disk.ts';
import { isMadeByMushrakit } from '../io/output/marks.ts';
import { type OutputRecord, vouchesFor } from '../io/output/record.ts';
import { byStagedList } from '../io/output/recover.ts';
import { type EarlierFile, notFrom, type Output, recordedFiles } from '../io/output/rule.ts';
import { type Content, checkOutput, publish } from '../io/publish.ts';

const REPORT_VERSION = 1;
const JSON_FILE = 'report.json';
const HTML_FILE = 'report.html';
/** Tells a recorded page that was edited from one that an earlier release wrote over it. */
const RECORDED_MARK = '<!-- mushrakit lists the files of this report in .mushrakit-report.json. -->';
const FIGURE_OR_TABLE = /^(figures|tables)\/\w[\w.-]*$/;

/** What the report.json of `analyze` and of `evaluate` has had in every release. */
const reportSchema = z.object({
  formatVersion: z.int(),
  title: z.string(),
  warnings: z.array(z.string()),
  files: z.array(z.string()),
});

export interface ReportContent {
  html: string;
  json: object;
  /** Figures and tables, by their paths within the folder. */
  files: [string, Content][];
}

export interface WrittenReport {
  /** The path of report.html. */
  page: string;
  /** About files that were there before. The report itself does not hold them. */
  folderWarnings: string[];
}

/** The files of a report as its report.json and its page describe them. */
function describedFiles(folder: string, page: string): EarlierFile[] {
  const report = reportSchema.safeParse(jsonOf(join(folder, JSON_FILE))).data;
  const isReportPage = isMadeByMushrakit(page);
  if (!report) return isReportPage ? [{ name: HTML_FILE }] : [];
  return [
    { name: JSON_FILE },
    { name: HTML_FILE, isEdited: () => !isReportPage },
    ...report.files.filter((name) => FIGURE_OR_TABLE.test(name)).map((name) => ({ name })),
  ];
}

/** Its figures and tables must go too, or a stale one could be taken for a result. */
function earlierReport(folder: string, record?: OutputRecord): EarlierFile[] {
  if (record && vouchesFor(record, folder, JSON_FILE)) return recordedFiles(record, folder);
  const page = textOf(join(folder, HTML_FILE));
  const described = describedFiles(folder, page);
  const isOfEarlierRelease = isMadeByMushrakit(page) && !page.includes(RECORDED_MARK);
  if (!record || isOfEarlierRelease) return described;
  return [...described, ...recordedFiles(record, folder)];
}

function reportOutput(folder: string, inputs: string[] = []): Output {
  return {
    folder,
    findEarlier: (record) => earlierReport(folder, record),
    refusal: notFrom('an earlier report', 'Move it, or choose another folder with --out.'),
    record: { kind: 'report' },
    inputs,
    nameLeftovers: byStagedList(JSON_FILE, HTML_FILE),
  };
}

/** For before the slow work, when the names of the figures are not yet known. */
export function checkReportFolder(folder: string): void {
  checkOutput(reportOutput(folder), [HTML_FILE, JSON_FILE]);
}

/** Replaces an earlier report, but none of `inputs`. */
export async function publishReport(
  folder: string,
  { html, json, files }: ReportContent,
  inputs: string[] = [],
): Promise<WrittenReport> {
  const names = files.map(([name]) => name);
  const { warnings } = await publish(reportOutput(folder, inputs), (stage) => {
    for (const [name, content] of files) stage(name, content);
    stage(JSON_FILE, `${JSON.stringify({ formatVersion: REPORT_VERSION, ...json, files: names }, null, 2)}\n`);
    stage(HTML_FILE, `${html}${RECORDED_MARK}\n`);
  });
  return { page: join(folder, HTML_FILE), folderWarnings: warnings };
}
