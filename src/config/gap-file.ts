import { type Gap, LONGEST_GAP_SEC } from '../inpaint/scene.ts';
import { InputError, plural, quote } from '../io/errors.ts';
import { MEGABYTE, readBytes } from '../io/files.ts';
import { checkWidth, columnKey, parseDecimal, parseTable, type Row } from '../io/table.ts';
import { decodeText } from '../io/text.ts';

const LARGEST_FILE = 10 * MEGABYTE;
const MOST_GAPS = 20_000;

export interface GapRow extends Gap {
  /** file:line */
  where: string;
  excerpt?: string;
  gapMs?: number;
}

function isHeader(cells: string[]): boolean {
  const keys = cells.map(columnKey);
  return keys.includes('startsample') && keys.includes('lengthsamples');
}

function sampleCount(cell: string, column: string, lowest: number, where: string): number {
  // 31,039 and 31.039 could each be thousands or a time in seconds, so neither is guessed at.
  const grouped = /^[1-9]\d{0,2}([.,]\d{3})+$/.test(cell);
  const value = grouped ? undefined : parseDecimal(cell.replace(/(?<=\d)[\s'’](?=\d{3}\b)/g, ''));
  if (value !== undefined && Number.isSafeInteger(value) && value >= lowest) return value;
  const advice = `Give a whole number of samples, ${lowest} or more, without a thousands separator.`;
  throw new InputError(where, `${column} is ${cell ? quote(cell) : 'blank'}.`, advice);
}

function readRow(row: Row, header: Row, file: string): GapRow {
  checkWidth(row, header, file);
  const where = `${file}:${row.line}`;
  const keys = header.cells.map(columnKey);
  const cell = (key: string): string => {
    if (keys.indexOf(key) !== keys.lastIndexOf(key)) {
      throw new InputError(
        `${file}:${header.line}`,
        `two columns are named ${quote(header.cells[keys.indexOf(key)])}.`,
        'Remove one.',
      );
    }
    return row.cells[keys.indexOf(key)] ?? '';
  };
  const gapMs = parseDecimal(cell('gapms'));
  if (cell('gapms') && !(gapMs && gapMs >= 0.01 && gapMs <= 1000 * LONGEST_GAP_SEC)) {
    throw new InputError(
      where,
      `gap_ms is ${quote(cell('gapms'))}.`,
      `Give a length from 0.01 to ${1000 * LONGEST_GAP_SEC} ms.`,
    );
  }
  return {
    where,
    startSample: sampleCount(cell('startsample'), 'start_sample', 0, where),
    lengthSamples: sampleCount(cell('lengthsamples'), 'length_samples', 1, where),
    excerpt: cell('excerpt') || undefined,
    gapMs,
  };
}

export function parseGapFile(bytes: Buffer, file: string): GapRow[] {
  const rows = parseTable(decodeText(bytes, file).text, file, [isHeader]);
  if (!rows)
    throw new InputError(
      `${file}:1`,
      'no header was found.',
      'Start the file with the line start_sample,length_samples.',
    );
  let header = rows[0];
  const gaps: GapRow[] = [];
  for (const row of rows) {
    if (isHeader(row.cells)) header = row;
    else if (!row.cells[0].startsWith('#')) gaps.push(readRow(row, header, file));
  }
  if (gaps.length === 0)
    throw new InputError(file, 'the file lists no gaps.', 'Add a row for each gap below the header.');
  if (gaps.length > MOST_GAPS)
    throw new InputError(file, `the file lists ${gaps.length} gaps, and the limit is ${MOST_GAPS}.`, 'Split it.');
  return gaps;
}

export function readGapFile(file: string, citedAt?: string): GapRow[] {
  return parseGapFile(readBytes(file, LARGEST_FILE, citedAt), file);
}

/** Checks the rows against the audio, sorts them, and merges those that overlap or touch. */
export function fitGaps(
  rows: readonly GapRow[],
  audio: { name: string; lengthSamples: number; sampleRate: number },
): { gaps: Gap[]; warnings: string[] } {
  const gaps: Gap[] = [];
  const merged: string[] = [];
  for (const { where, startSample, lengthSamples } of rows.toSorted((a, b) => a.startSample - b.startSample)) {
    const end = startSample + lengthSamples;
    if (end > audio.lengthSamples) {
      const problem = `the gap at samples ${startSample} to ${end - 1} runs past the end of ${audio.name}, which has ${audio.lengthSamples} samples.`;
      throw new InputError(where, problem, 'Move or shorten it; samples count from 0.');
    }
    let gap = gaps.at(-1);
    if (gap && startSample <= gap.startSample + gap.lengthSamples) {
      gap.lengthSamples = Math.max(gap.lengthSamples, end - gap.startSample);
      merged.push(where);
    } else {
      gap = { startSample, lengthSamples };
      gaps.push(gap);
    }
    if (gap.lengthSamples > LONGEST_GAP_SEC * audio.sampleRate) {
      const problem = `the gap lasts ${(gap.lengthSamples / audio.sampleRate).toFixed(1)} s, and the limit is ${LONGEST_GAP_SEC} s.`;
      throw new InputError(where, problem, 'Check that length_samples is a length, not an end.');
    }
  }
  const notice = `${merged[0]}: merged ${plural(merged.length, 'gap')} that overlapped or touched an earlier one.`;
  return { gaps, warnings: merged.length > 0 ? [notice] : [] };
}
