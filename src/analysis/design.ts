// What the trials and conditions are: from the manifest where there is one, and otherwise from their names.
import type { Manifest, Role } from '../bundle/manifest.ts';
import { InputError, quote, suggest } from '../io/errors.ts';
import { columnKey } from '../io/table.ts';
import { placeOf } from '../ratings/row.ts';
import { distinct } from '../stats/group.ts';
import { matchesGlob } from './glob.ts';
import type { Rating } from './tidy.ts';

const MOST_CONDITIONS = 100;
const MOST_TRIALS = 2000;

const REFERENCE_NAME = /^(hidden|hid|h)?(ref|reference)(wav)?$/;
const ANCHOR_NAME = /anchor|^(lp|lowpass)(35|7)0*(k|khz|hz)?$/;
const MID_ANCHOR_NAME =
  /^((anchor|lp|lowpass|anchorlp)70*(k|khz|hz)?|70*(k|khz|hz)?anchor|mid(range|quality)?anchor|anchormid)$/;

export interface TrialFacts {
  id: string;
  excerpt: string;
  gapMs?: number;
  durationMs?: number;
}

export interface Design {
  trials: TrialFacts[];
  /** `pick` is the rule by which a method's iteration was chosen, if it was. */
  conditions: { id: string; role: Role; pick?: string }[];
  reference?: string;
  /** The 7 kHz anchor. */
  midAnchor?: string;
  /** How many trials each rater was due, where a manifest tells. */
  trialsDue?: number;
}

export interface DesignOptions {
  reference?: string;
  /** Conditions that are anchors, besides those named like one. */
  anchor?: string[];
  /** The 7 kHz anchor. */
  midAnchor?: string;
  ignoreTrials?: string[];
}

function checkKnown(ratings: Rating[], field: 'trial' | 'condition', known: string[], testId: string): void {
  const names = new Set(known);
  const stray = ratings.find((rating) => !names.has(rating[field]));
  if (!stray) return;
  const problem = `the test ${quote(testId)} has no ${field} ${quote(stray[field])}.`;
  throw new InputError(
    placeOf(stray),
    problem,
    `The ratings may be from another build. ${suggest(stray[field], known)}`,
  );
}

function trialsFromManifest({ trials, excerpts }: Manifest, ignoreTrials: string[]): TrialFacts[] {
  return trials
    .filter(({ id }) => !ignoreTrials.some((glob) => matchesGlob(id, glob)))
    .map(({ id, excerpt, gapMs }) => {
      const audio = excerpts.find((candidate) => candidate.id === excerpt);
      return { id, excerpt, gapMs, durationMs: audio && (1000 * audio.lengthSamples) / audio.sampleRate };
    });
}

/** Ids like violin_20 give excerpt and gap length. A series such as trial_1, trial_2 is only a numbering. */
function trialsFromNames(ids: string[], warnings: string[]): TrialFacts[] {
  const parsed = ids.flatMap((id) => {
    const match = /^(.+)_([1-9]\d{0,3}|\d{1,4}p\d+)(?:ms)?$/i.exec(id);
    return match ? [{ id, excerpt: match[1], gapMs: Number(match[2].replace(/p/i, '.')) }] : [];
  });
  const lengths = new Set(parsed.map(({ gapMs }) => gapMs));
  const isNumbering = [...lengths].some((length) => lengths.has(length + 1) || length === 1);
  if (parsed.length < ids.length || isNumbering) return ids.map((id) => ({ id, excerpt: id }));
  const [{ id, excerpt, gapMs }] = parsed;
  warnings.push(
    `Excerpts and gap lengths were read from the trial ids: ${quote(id)} as ${quote(excerpt)} with gaps of ${gapMs} ms.`,
  );
  return parsed;
}

function conditionNamed(conditions: string[], named: string, flag: string): string {
  const found =
    conditions.find((id) => id === named) ?? conditions.find((id) => id.toLowerCase() === named.toLowerCase());
  if (!found) throw new InputError(flag, `no condition is named ${quote(named)}.`, suggest(named, conditions));
  return found;
}

function findReference(conditions: string[], named: string | undefined): string | undefined {
  if (named !== undefined) return conditionNamed(conditions, named, '--reference');
  const candidates = conditions.filter((id) => REFERENCE_NAME.test(columnKey(id)));
  if (candidates.length > 1) {
    throw new InputError(
      '',
      `${candidates.map(quote).join(' and ')} could each be the hidden reference.`,
      'Name it with --reference.',
    );
  }
  return candidates[0];
}

function namesIn(ratings: Rating[], field: 'trial' | 'condition', most: number): string[] {
  const names = distinct(ratings, (rating) => rating[field]);
  if (names.length <= most) return names.sort();
  throw new InputError(
    ratings[0].source,
    `the ratings have ${names.length} ${field}s, and the limit is ${most}.`,
    `Check the ${field} column.`,
  );
}

export function designOf(
  ratings: Rating[],
  options: DesignOptions,
  manifest: Manifest | undefined,
  warnings: string[],
): Design {
  const ids = manifest?.conditions.map(({ id }) => id) ?? namesIn(ratings, 'condition', MOST_CONDITIONS);
  const trials = manifest
    ? trialsFromManifest(manifest, options.ignoreTrials ?? [])
    : trialsFromNames(namesIn(ratings, 'trial', MOST_TRIALS), warnings);
  if (manifest) {
    checkKnown(
      ratings,
      'trial',
      trials.map(({ id }) => id),
      manifest.id,
    );
    checkKnown(ratings, 'condition', ids, manifest.id);
  }
  const declared = (id: string): Role | undefined =>
    manifest?.conditions.find((condition) => condition.id === id)?.role;
  const reference = findReference(ids, options.reference ?? ids.find((id) => declared(id) === 'reference'));
  const midAnchor =
    options.midAnchor === undefined
      ? ids.find((id) => declared(id) !== 'system' && id !== reference && MID_ANCHOR_NAME.test(columnKey(id)))
      : conditionNamed(ids, options.midAnchor, '--mid-anchor');
  const anchors = [midAnchor, ...(options.anchor ?? []).map((name) => conditionNamed(ids, name, '--anchor'))];
  const roleOf = (id: string): Role => {
    if (id === reference) return 'reference';
    return anchors.includes(id) ? 'anchor' : (declared(id) ?? (ANCHOR_NAME.test(columnKey(id)) ? 'anchor' : 'system'));
  };
  const conditions = ids.map((id) => ({
    id,
    role: roleOf(id),
    pick: manifest?.conditions.find((own) => own.id === id)?.pick,
  }));
  // An ignored trial may have been among a rater's subset.
  const trialsDue =
    manifest &&
    Math.max(
      1,
      (manifest.settings.serve.trialsPerRater ?? manifest.trials.length) - (manifest.trials.length - trials.length),
    );
  return { trials, conditions, reference, midAnchor, trialsDue };
}

/** A sentence that reports have to carry, or nothing. */
export function pickDisclosure({ conditions }: Pick<Design, 'conditions'>): string {
  const picked = conditions.flatMap(({ id, pick }) => (pick ? [`${id} (${pick})`] : []));
  if (picked.length === 0) return '';
  return `For ${picked.join(', ')}, each stimulus is the iteration that came nearest to the clean signal, which no real restorer has.`;
}
