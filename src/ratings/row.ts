export interface RatingRow {
  /** The file, and for a workbook the sheet too. */
  source: string;
  line: number;
  testId: string;
  /** Empty in webMUSHRA files from before it recorded a session_uuid. */
  rater: string;
  trial: string;
  /** The question that was answered, where the file says so. */
  task?: string;
  condition: string;
  /** Undefined where it was left blank. */
  score?: number;
  /** Time on the trial's page. */
  timeMs?: number;
  /** The questionnaire, as JSON pairs of name and answer; empty without one. */
  answers: string;
  /** The table's other columns, by their names. */
  extras?: Extras;
  /** The trials that the rater was due in each of their sittings, where mushrakit's own page recorded them. */
  plans?: readonly (readonly string[])[];
}

export type Extras = Readonly<Record<string, string>>;

/** What was read from one table, and how its columns were understood. */
export interface RatingTable {
  source: string;
  understood: string;
  rows: RatingRow[];
  /** The names of the columns that gave the rater, the trial and the condition. */
  roleColumns?: Partial<Record<'rater' | 'trial' | 'condition', string[]>>;
  /** What the file knows of raters besides their scores, such as a headphone check. A flag marks one as worth a look. */
  raterNotes?: { rater: string; text: string; isFlag: boolean }[];
  /** Notices about the table, such as rows that it leaves out. They name no rater. */
  warnings?: string[];
}

/** The trial of a table that has nothing but raters, conditions and scores. */
export const ONLY_TRIAL = 'all';

/** A questionnaire as a row's `answers`. */
export function answersText(pairs: readonly (readonly string[])[]): string {
  return pairs.length > 0 ? JSON.stringify(pairs) : '';
}

export function placeOf({ source, line }: RatingRow): string {
  return `${source}:${line}`;
}

/** Marks a rater as made up, wherever the file is copied to. */
export const SIMULATED_RATER_PREFIX = 'simulated-';

export const isSimulated = ({ rater, testId }: RatingRow): boolean =>
  rater.startsWith(SIMULATED_RATER_PREFIX) || testId === 'simulated';
