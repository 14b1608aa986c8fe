import { unzipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/node';
import { InputError } from './errors.ts';
import { MEGABYTE } from './files.ts';
import type { Row } from './table.ts';

const LARGEST_UNPACKED = 100 * MEGABYTE;

function checkUnpackedSize(bytes: Buffer, where: string): void {
  let size = 0;
  unzipSync(bytes, {
    filter(entry) {
      size += entry.originalSize;
      return false;
    },
  });
  if (size <= LARGEST_UNPACKED) return;
  const problem = `the workbook unpacks to ${Math.ceil(size / MEGABYTE)} MB, and the limit is ${LARGEST_UNPACKED / MEGABYTE} MB.`;
  throw new InputError(where, problem, 'Save the sheet as CSV.');
}

/** The sheets of an xlsx file that hold anything, as text and without blank rows. */
export async function readWorkbook(bytes: Buffer, where: string): Promise<{ name: string; rows: Row[] }[]> {
  const asText = (value: unknown): string =>
    value instanceof Date
      ? value.toISOString()
      : String(value ?? '')
          .trim()
          .normalize();
  try {
    checkUnpackedSize(bytes, where);
    return (await readXlsxFile(bytes))
      .map(({ sheet, data }) => ({
        name: sheet,
        rows: data
          .map((cells, i) => ({ line: i + 1, cells: cells.map(asText) }))
          .filter(({ cells }) => cells.some(Boolean)),
      }))
      .filter(({ rows }) => rows.length > 0);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(where, 'this is not an xlsx workbook, or it is damaged.', 'Save the sheet as xlsx or CSV.');
  }
}
