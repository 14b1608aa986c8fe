import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError, quote } from './errors.ts';

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const SPREADSHEET_MARKS = ['504b0304', 'd0cf11e0'];

export interface DecodedText {
  /** With every line ending as "\n". */
  text: string;
  /** Set when nothing in the file told its encoding, so that accented letters may be wrong. */
  guessedEncoding?: string;
}

/** UTF-16 without a mark shows as zero bytes in every other place. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zerosAt(1) > head.length / 4) return 'utf-16le';
  return zerosAt(0) > head.length / 4 ? 'utf-16be' : undefined;
}

export function decodeText(bytes: Buffer, where: string, encoding?: string): DecodedText {
  const start = bytes.toString('hex', 0, 4);
  if (SPREADSHEET_MARKS.includes(start)) {
    throw new InputError(where, 'this is a spreadsheet workbook or an archive, not text.', 'Save the sheet as CSV.');
  }
  if (encoding !== undefined && !(iconv.encodingExists(encoding) as boolean)) {
    throw new InputError(
      '--encoding',
      `${quote(encoding)} is not a known encoding.`,
      'Try utf-8, windows-1250 or macintosh.',
    );
  }
  const marked = BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex))?.[1];
  const known = marked ?? encoding ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const used = known ?? 'windows-1252';
  const text = (used === 'utf-8' ? bytes.toString() : iconv.decode(bytes, used))
    // Joined files leave byte-order marks in the middle, and DOS tools an end-of-file mark.
    .replaceAll('\ufeff', '')
    .replaceAll('\u001a', '')
    .replace(/\r{1,2}\n|\r/g, '\n')
    .normalize();
  if (text.includes('\0')) throw new InputError(where, 'this is not a text file.', 'Check that it is the right file.');
  return known ? { text } : { text, guessedEncoding: used };
}
