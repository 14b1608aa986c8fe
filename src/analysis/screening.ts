// Post-screening of raters: the 7-of-9 rule of Mokrý, Hrdlička and Rajmic, or that of ITU-R BS.1534-3.

import { mean, mode } from 'simple-statistics';
import { plural } from '../io/errors.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { atPercent } from '../study/scale.ts';
import { parseShare, type ScreeningSettings, type Share } from '../study/screening.ts';
import type { Design } from './design.ts';
import type { Rating } from './repeats.ts';

const DEFAULT_SHARES = { '7of9': '7/9', itu: '85%', none: '0%' };
/** The standard's rule for the 7 kHz anchor. */
const MID_ANCHOR = { highPercent: 90, mostPercentOfTrials: 15, excusedAbovePercentOfRaters: 25 };
/** An anchor whose mean comes within this percentage of the scale of the hidden reference's was not told from it. */
const ANCHOR_MARGIN = 10;

const highScoreOf = ({ scale }: Design): number => atPercent(scale, MID_ANCHOR.highPercent);

export interface RaterVerdict {
  id: string;
  kept: boolean;
  referencePasses: number;
  /** Those of the rater's trials that held a hidden reference, whether it got a score or not. */
  referenceTrials: number;
  trials: number;
  /** Why the rater was left out. */
  reasons: string[];
  /** Signs of not listening. They exclude nobody. */
  flags: string[];
}

export interface ScreeningOptions extends ScreeningSettings {
  includeUnfinished?: boolean;
  /** Raters whom the experimenter left out, each with the reason. */
  excluded: { rater: string; reason: string }[];
}

function shareOf({ rule, minShare }: ScreeningSettings): Share & { text: string } {
  const text = minShare ?? DEFAULT_SHARES[rule];
  const share = parseShare(text);
  if (!share) throw new Error(`${text} is not a share`);
  return { ...share, text };
}

export function passesNeeded(settings: ScreeningSettings, trials: number): number {
  const share = shareOf(settings);
  return settings.rule === 'none' ? 0 : Math.ceil((share.passes * trials) / share.of);
}

/** The rule in words, true to the settings. */
export function describeScreening(options: ScreeningOptions, design: Design): string {
  const byHand = new Set(options.excluded.map(({ rater }) => rater)).size;
  const others =
    (design.trialsDue && !options.includeUnfinished ? ' Raters who did not finish are left out.' : '') +
    (byHand > 0
      ? ` The experimenter excluded ${plural(byHand, 'rater')} (${[...new Set(options.excluded.map(({ reason }) => reason))].join('; ')}).`
      : '');
  if (options.rule === 'none')
    return `${design.reference === undefined ? 'There is no hidden reference, so raters' : 'Raters'} are not screened by their scores.${others}`;
  const reference = `A rater is kept who gave the hidden reference ${options.minScore} or more in at least ${shareOf(options).text} of their trials`;
  if (options.rule === '7of9') return `${reference}.${others}`;
  const anchor = design.midAnchor
    ? `, and the 7 kHz anchor more than ${highScoreOf(design)} in at most ${MID_ANCHOR.mostPercentOfTrials}% of them, not counting trials in which over ${MID_ANCHOR.excusedAbovePercentOfRaters}% of all raters did so.`
    : '. The rule for the 7 kHz anchor is not applicable, as the test has none.';
  return reference + anchor + others;
}

/** Trials in which so many raters put the 7 kHz anchor high that it cannot have been audibly worse. */
function excusedTrials(ratings: Rating[], design: Design): Set<string> {
  const byTrial = groupBy(
    ratings.filter(({ condition }) => condition === design.midAnchor),
    ({ trial }) => trial,
  );
  const isExcused = (scores: Rating[]): boolean =>
    100 * scores.filter(({ score }) => score > highScoreOf(design)).length >
    MID_ANCHOR.excusedAbovePercentOfRaters * scores.length;
  return new Set([...byTrial].filter(([, scores]) => isExcused(scores)).map(([trial]) => trial));
}

function flagsOf(own: Rating[], design: Design, durationsMs: Map<string, number | undefined>): string[] {
  if (own.length > 1 && own.every(({ score }) => score === own[0].score)) return [`gave ${own[0].score} to everything`];
  const meanOf = (id?: string): number => {
    const scores = own.filter(({ condition }) => condition === id).map(({ score }) => score);
    return scores.length > 0 ? mean(scores) : Number.NaN;
  };
  const reference = meanOf(design.reference);
  const flags = design.conditions
    .filter(
      ({ id, role }) =>
        role === 'anchor' && meanOf(id) > reference - (ANCHOR_MARGIN * (design.scale.max - design.scale.min)) / 100,
    )
    .map(({ id }) => `rated ${id} like the hidden reference`);
  const hurried = distinct(
    own.filter(({ trial, timeMs = Infinity }) => timeMs < (durationsMs.get(trial) ?? 0)),
    ({ trial }) => trial,
  );
  if (hurried.length > 0) flags.push(`spent less time than the audio lasts on ${plural(hurried.length, 'trial')}`);
  return flags;
}

export function screenRaters(
  raterIds: string[],
  ratings: Rating[],
  design: Design,
  options: ScreeningOptions,
): RaterVerdict[] {
  const { rule, minScore } = options;
  const excused = excusedTrials(ratings, design);
  const byRater = groupBy(ratings, ({ rater }) => rater);
  const durationsMs = new Map(design.trials.map(({ id, durationMs }) => [id, durationMs]));
  const withReference = new Set(
    design.trials.filter(({ conditions }) => conditions.includes(design.reference ?? '')).map(({ id }) => id),
  );
  const trialCounts = [...byRater.values()].map((own) => distinct(own, ({ trial }) => trial).length);
  const usual = trialCounts.length > 0 ? mode(trialCounts) : 0;

  return raterIds.map((id) => {
    const own = byRater.get(id) ?? [];
    const references = own.filter(({ condition }) => condition === design.reference);
    const passes = references.filter(({ score }) => score >= minScore).length;
    const reasons = options.excluded
      .filter(({ rater }) => rater === id)
      .map(({ reason }) => `excluded by hand: ${reason}`);

    const trials = distinct(own, ({ trial }) => trial);
    const finished = trials.length;
    const referenceTrials = trials.filter((trial) => withReference.has(trial)).length;
    const due = design.trialsDueOf?.get(id) ?? design.trialsDue ?? 0;
    if (finished === 0) reasons.push('has no score in the trials that count');
    else if (!options.includeUnfinished && finished < due) {
      reasons.push(`finished only ${finished} of ${due} trials`);
    }
    const needed = passesNeeded(options, referenceTrials);
    if (passes < needed) {
      const blank =
        referenceTrials > references.length ? ` (and left it blank in ${referenceTrials - references.length})` : '';
      reasons.push(
        `gave the hidden reference ${minScore} or more in ${passes} of ${referenceTrials} trials${blank}, and ${needed} ${needed > 1 ? 'are' : 'is'} needed`,
      );
    }
    if (rule === 'itu') {
      const anchors = own.filter(({ condition }) => condition === design.midAnchor);
      const high = anchors.filter(({ trial, score }) => score > highScoreOf(design) && !excused.has(trial)).length;
      if (100 * high > MID_ANCHOR.mostPercentOfTrials * anchors.length) {
        reasons.push(`gave the 7 kHz anchor more than ${highScoreOf(design)} in ${high} of ${anchors.length} trials`);
      }
    }
    const flags = flagsOf(own, design, durationsMs);
    if (!design.trialsDue && finished > 0 && finished < usual)
      flags.push(`rated ${plural(finished, 'trial')}, where most rated ${usual}`);
    return {
      id,
      kept: reasons.length === 0,
      referencePasses: passes,
      referenceTrials,
      trials: finished,
      reasons,
      flags,
    };
  });
}
