import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Analysis } from '../analysis/analyze.ts';
import { publish } from '../io/publish.ts';
import { drawFigures } from './figures.ts';
import { reportHtml } from './html.ts';

const REPORT_VERSION = 1;
const JSON_FILE = 'report.json';
const HTML_FILE = 'report.html';

/** The figures of the report that is there now. They must go, or a stale one could be taken for a result. */
function previousFigures(folder: string): string[] {
  try {
    const { figures } = JSON.parse(readFileSync(join(folder, JSON_FILE), 'utf8')) as { figures: string[] };
    return figures.filter((file) => /^figures\/[\w.-]+\.svg$/.test(file));
  } catch {
    return [];
  }
}

/** Writes report.html, report.json and the figures, and returns the page's path. */
export async function writeReport(analysis: Analysis, folder: string): Promise<string> {
  const figures = await drawFigures(analysis);
  const json = { formatVersion: REPORT_VERSION, ...analysis, figures: figures.map(({ file }) => file) };
  await publish(
    folder,
    (stage) => {
      for (const { file, svg } of figures) stage(file, svg);
      stage(JSON_FILE, `${JSON.stringify(json, null, 2)}\n`);
      stage(HTML_FILE, reportHtml(analysis, figures));
    },
    previousFigures(folder),
  );
  return join(folder, HTML_FILE);
}
