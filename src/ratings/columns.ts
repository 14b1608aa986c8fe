// Which column is which, from the names in a header.

import { InputError, quote, suggest } from '../io/errors.ts';
import { columnKey } from '../io/table.ts';
import type { ScoreRange } from '../study/scale.ts';

export const ROLES = ['rater', 'trial', 'condition', 'score'] as const;
export type ColumnRole = (typeof ROLES)[number];

/** A trial may be named by several columns together, such as "excerpt,gap". */
export type ColumnOptions = Partial<Record<`${ColumnRole}Column` | 'widePattern', string>> & {
  /** Default: 0 to 100. */
  scoreRange?: ScoreRange;
};

/** In these programs' files every other column is a question, whatever it is called. */
const DIALECTS = {
  webMUSHRA: {
    test: 'session_test_id',
    rater: 'session_uuid',
    trial: 'trial_id',
    condition: 'rating_stimulus',
    score: 'rating_score',
    time: 'rating_time',
    comment: 'rating_comment',
  },
  pymushra: {
    test: 'testId',
    rater: 'questionaire_uuid',
    trial: 'wm_id',
    condition: 'responses_stimulus',
    score: 'responses_score',
    time: 'responses_time',
    comment: 'responses_comment',
  },
};
export type Dialect = keyof typeof DIALECTS;

export const WEBMUSHRA_COLUMNS = Object.values(DIALECTS.webMUSHRA);
/** mushrakit adds this column to the tables that it writes for a test with several tasks. */
export const TASK_COLUMN = 'rating_task';
/** And this one where a rater was due another number of a task's trials than the bundle now gives. */
export const DUE_COLUMN = 'rating_trials_due';
export const HEADPHONE_COLUMN = 'headphone_check';

/** The usual words for each role, then those that count only where no usual one is found. */
const WORDS: Record<ColumnRole, [usual: string, rare: string]> = {
  rater: [
    'rater|listener|subject|participant|assessor',
    'user|judge|worker|evaluator|annotator|respondent|session|uuid',
  ],
  trial: ['trial|item', 'excerpt|utterance|sentence|song|track|sample|page'],
  condition: ['condition|system|stimulus|method', 'stimuli|algorithm|model|codec'],
  score: ['score|rating', 'grade|response|value'],
};
const SUFFIX = '(id|uuid|name|label|code|number|num|no|nr|index|idx|value|s)?';

/** Best first. In a compound the last word decides: a listener_score is a score, and a listener_age is nothing. */
function patternsFor(role: ColumnRole): RegExp[] {
  const [usual, rare] = WORDS[role];
  return [`^(${usual})`, `(${usual})`, `^(${rare})`].map((start) => new RegExp(`${start}${SUFFIX}$`));
}
const PATTERNS = new Map(ROLES.map((role) => [role, patternsFor(role)]));
/** Qualtrics' name for a respondent, which would otherwise pass for a score. */
const RESPONSE_ID = 'responseid';
export const GAP_COLUMN = /^gap(length)?(ms)?$/;

/** Without a remark such as "(0-100)". */
export const keyOf = (cell: string): string => columnKey(cell.slice(0, 200).replace(/[([][^()[\]]*[)\]]$/, ''));

function indicesOf(cells: string[], isMatch: (cell: string) => boolean): number[] {
  return [...cells.keys()].filter((i) => isMatch(cells[i]));
}

export function dialectOf(cells: string[]): Dialect | undefined {
  const keys = cells.map(columnKey);
  return (Object.keys(DIALECTS) as Dialect[]).find((name) => keys.includes(columnKey(DIALECTS[name].condition)));
}

export function columnsNamed(cells: string[], name: string): number[] {
  const exact = indicesOf(cells, (cell) => cell === name);
  return exact.length > 0 ? exact : indicesOf(cells, (cell) => columnKey(cell) === columnKey(name));
}

function namesGiven(cells: string[], role: ColumnRole, options: ColumnOptions): string[] {
  const given = options[`${role}Column`];
  if (given === undefined) return [];
  return role === 'trial' && !cells.includes(given) ? given.split(',') : [given];
}

/** Every column that could have each role. */
export function candidatesIn(cells: string[], options: ColumnOptions): Record<ColumnRole, number[]> {
  const dialect = dialectOf(cells);
  const given = (role: ColumnRole): number[] =>
    namesGiven(cells, role, options).flatMap((name) => columnsNamed(cells, name));
  const taken = ROLES.flatMap(given);
  const find = (role: ColumnRole): number[] => {
    if (options[`${role}Column`] !== undefined) return given(role);
    if (dialect) return columnsNamed(cells, DIALECTS[dialect][role]);
    const respondents = indicesOf(cells, (cell) => columnKey(cell) === RESPONSE_ID);
    const tiers = PATTERNS.get(role)?.map((pattern) =>
      indicesOf(cells, (cell) => pattern.test(keyOf(cell))).filter(
        (i) => !taken.includes(i) && !respondents.includes(i),
      ),
    );
    return tiers?.find((found) => found.length > 0) ?? (role === 'rater' ? respondents : []);
  };
  return { rater: find('rater'), trial: find('trial'), condition: find('condition'), score: find('score') };
}

/** The columns of one role: none or one, or for a trial perhaps several. */
export function columnsFor(cells: string[], role: ColumnRole, options: ColumnOptions, where: string): number[] {
  const given = namesGiven(cells, role, options);
  const absent = given.find((name) => columnsNamed(cells, name).length === 0);
  if (absent !== undefined) {
    throw new LayoutError(where, `--${role}-column names ${quote(absent)}, and there is none.`, suggest(absent, cells));
  }
  const found = candidatesIn(cells, options)[role];
  if (found.length > Math.max(1, given.length)) {
    const names = found.map((i) => quote(cells[i])).join(' and ');
    throw new LayoutError(
      where,
      `${names} could each be the ${role} column.`,
      `Name the right one with --${role}-column.`,
      role,
    );
  }
  // An excerpt at three gap lengths is three trials.
  const isExcerpt =
    role === 'trial' && given.length === 0 && found.length === 1 && !/trial|wmid/.test(keyOf(cells[found[0]]));
  return isExcerpt ? [...found, ...indicesOf(cells, (cell) => GAP_COLUMN.test(keyOf(cell)))] : found;
}

/** The index of the test's id, the time on a page or the comment, or -1. */
export function extraColumn(cells: string[], name: 'test' | 'time' | 'comment'): number {
  const dialect = dialectOf(cells) ?? 'webMUSHRA';
  const column = DIALECTS[dialect][name];
  // pymushra puts "wm_" before what it copies from webMUSHRA's request.
  const names = dialect === 'pymushra' ? [column, `wm_${column}`] : [column];
  return names.flatMap((own) => columnsNamed(cells, own))[0] ?? -1;
}

/** A table's columns do not make ratings. Unlike a fault in a cell, it may be no rating table at all. */
export class LayoutError extends InputError {
  constructor(
    readonly where: string,
    readonly problem: string,
    /** For when no flag is found that works. */
    advice: string,
    /** The flag that would settle it. */
    readonly needs?: ColumnRole | 'pattern',
  ) {
    super(where, problem, advice);
  }
}

export const isTaskColumn = (name: string): boolean =>
  /^(task|attribute|experiment|exp|criterion|criteria|dimension|aspect|question|metric|measure|scale|testtype|test)(id|name|type|label)?$/.test(
    keyOf(name),
  );
