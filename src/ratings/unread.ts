// Files, and lines of files, that were passed over. Each is named, since it may hold somebody's ratings.

import { abridge, InputError, plural } from '../io/errors.ts';
import { distinct, groupBy } from '../stats/group.ts';
import type { Mismatch } from './stored-test.ts';

const MOST_NAMED = 100;

export interface Part {
  unit: 'Line' | 'Entry';
  number: number;
}

const PLURALS = { Line: 'Lines', Entry: 'Entries' };

export interface Unread {
  source: string;
  /** Set if only this line of the file, or this entry of its JSON list, was passed over. */
  part?: Part;
  reason: string;
  isOtherStudy?: boolean;
}

/** A file that cannot be used whatever flags are given. Named outright it is an error, and in a folder it is passed over. */
export class UnusableFile extends InputError {
  readonly reason: string;
  readonly isOtherStudy?: boolean;

  constructor(where: string, { problem, advice, isOtherStudy }: Mismatch) {
    super(where, problem, advice);
    this.reason = `${problem} ${advice}`;
    this.isOtherStudy = isOtherStudy;
  }
}

/** One warning for the files that share a reason, and one for the lines of a file that do. */
export function unreadWarnings(unread: readonly Unread[]): string[] {
  const groups = groupBy(unread, ({ source, part, reason }) => (part ? `${source}\0${reason}` : reason));
  return [...groups.values()].map((group) => {
    const [{ source, part, reason }] = group;
    if (part) {
      const numbers = distinct(group, (entry) => String(entry.part?.number));
      if (numbers.length === 1) return `${part.unit} ${part.number} of ${source} was passed over: ${reason}`;
      return `${PLURALS[part.unit]} ${abridge(numbers, MOST_NAMED)} of ${source} were passed over: ${reason}`;
    }
    if (group.length === 1) return `${source} was passed over: ${reason}`;
    const names = group.map((entry) => entry.source);
    return `${plural(group.length, 'file')} were passed over (${abridge(names, MOST_NAMED)}). For each: ${reason}`;
  });
}
