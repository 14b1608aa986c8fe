// Finding listeners' posts in a file: one alone, a JSON list of them, or a receiver's log with one on each line.

import type { Part } from './unread.ts';

export const POST_FORMAT = 'mushrakit-answers';

/** Quotes are escaped within a JSON string, so no answer that a listener types can match this. */
const FORMAT_FIELD = new RegExp(`"format"\\s*:\\s*"${POST_FORMAT}"`);
const BEFORE_EACH_POST = new RegExp(`(?=\\{\\s*${FORMAT_FIELD.source})`);
/** A receiver may have put each post into a spreadsheet's cell, whose quotes a CSV file doubles. */
const IN_CSV_CELL = `{""format"":""${POST_FORMAT}""`;
/** The first line of the manual's PHP receiver's log, which keeps a web server from showing the rest. */
const PHP_GUARD = /^\s*<\?php\b/;

export interface Entry {
  /** Absent if the entry is the whole file. */
  part?: Part;
  /** Undefined for text that is not JSON. */
  value: unknown;
}

export const holdsPosts = (text: string): boolean => FORMAT_FIELD.test(text) || text.includes(IN_CSV_CELL);

/** Whether this is the log of a PHP receiver, which may have no post yet. */
export const isPhpLog = (text: string): boolean => /^<\?php __halt_compiler\(\);/.test(text);

const isPost = (value: unknown): boolean => (value as { format?: unknown } | null)?.format === POST_FORMAT;

/** A receiver may have put the post into a record of its own, such as {"time": …, "body": POST}. */
function unwrapped(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || isPost(value)) return value;
  const posts = Object.values(value).filter(isPost);
  return posts.length === 1 ? posts[0] : value;
}

function parsed(text: string): unknown {
  try {
    return unwrapped(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A write that was cut short lacks its line end, so the next post may follow on the same line. */
function valuesOnLine(line: string): unknown[] {
  const whole = parsed(line);
  if (typeof whole === 'object') return [whole];
  const [first, ...rest] = (line.includes(IN_CSV_CELL) ? line.replaceAll('""', '"') : line).split(BEFORE_EACH_POST);
  // Text without a brace before or after a post is the receiver's own, such as a time stamp.
  const pieces = rest.length > 0 && !first.includes('{') ? rest : [first, ...rest];
  return pieces.map((piece) => parsed(piece.slice(0, piece.lastIndexOf('}') + 1)));
}

export function entriesIn(text: string): Entry[] {
  const whole = parsed(text);
  if (Array.isArray(whole))
    return whole.map((value, index) => ({ part: { unit: 'Entry', number: index + 1 }, value: unwrapped(value) }));
  if (whole !== undefined) return [{ value: whole }];
  return text.split('\n').flatMap((line, index): Entry[] => {
    if (!line.trim() || (index === 0 && PHP_GUARD.test(line))) return [];
    return valuesOnLine(line).map((value) => ({ part: { unit: 'Line', number: index + 1 }, value }));
  });
}
