// The tasks, trials and conditions behind ratings: from the manifest where there is one, and otherwise from the rows.

import type { Manifest } from '../bundle/manifest.ts';
import { adjustedStimuliOf } from '../bundle/manifest.ts';
import { InputError, quote, suggest } from '../io/errors.ts';
import { DUE_COLUMN } from '../ratings/columns.ts';
import type { KeyEntry } from '../ratings/key-file.ts';
import { placeOf } from '../ratings/row.ts';
import { distinct, groupBy } from '../stats/group.ts';
import type { AdjustedStimulus } from '../study/adjustments.ts';
import type { TaskFacts } from '../study/conformance.ts';
import { factsOfTask } from '../study/conformance.ts';
import type { Trial } from '../study/model.ts';
import { isLowAnchorName } from '../study/names.ts';
import { tasksOf, trialsDueBy, trialsDueIn } from '../study/tasks.ts';
import { ignoredIn } from './aliases.ts';
import { conditionsByTrial } from './condition-names.ts';
import type { Rating } from './repeats.ts';
import type { RoleOptions, Roles } from './roles.ts';
import { rolesAmong, rolesOf } from './roles.ts';
import type { ScaleOptions, TaskScale } from './scales.ts';
import { onScale } from './scales.ts';
import type { Tidy } from './tidy.ts';

const MOST_CONDITIONS = 100;
const MOST_TRIALS = 2000;
/** The id of the task where nothing names one. */
const ONLY_TASK = 'main';

export interface TrialFacts extends Pick<Trial, 'id' | 'excerpt' | 'factors' | 'conditions'> {
  /** Only a manifest tells it. */
  durationMs?: number;
}

/** Of one task. */
export interface Design extends Roles, TaskScale {
  question?: string;
  trials: TrialFacts[];
  /** False where nothing told which trials share an excerpt, so that each counts as one. */
  hasExcerpts: boolean;
  /** How many trials a rater is due, where a manifest tells. */
  trialsDue?: number;
  /** How many each rater was due when they began, where their ratings tell. The test may have changed since. */
  trialsDueOf?: Map<string, number>;
  /** What the build changed in finished files. */
  adjustments: AdjustedStimulus[];
  /** Where the gaps are lost packets: their lengths, and the methods that went on from their own output. */
  loss?: { packetsMs: number[]; withHistory: string[] };
}

export interface DesignOptions extends RoleOptions, ScaleOptions {
  ignoreTrials?: string[];
}

export interface TaskRatings {
  id: string;
  design: Design;
  facts: TaskFacts;
  ratings: Rating[];
  warnings: string[];
}

function checkKnown(ratings: Rating[], { id: testId, trials, conditions }: Manifest): void {
  const held = new Map(trials.map((trial) => [trial.id, trial.conditions]));
  const stray = ratings.find(({ trial, condition }) => !held.get(trial)?.includes(condition));
  if (!stray) return;
  const { trial, condition } = stray;
  const own = held.get(trial);
  const owner =
    own && conditions.some(({ id }) => id === condition) ? `the trial ${quote(trial)}` : `the test ${quote(testId)}`;
  throw new InputError(
    placeOf(stray),
    `${owner} has no ${own ? `condition ${quote(condition)}` : `trial ${quote(trial)}`}.`,
    `The ratings may be from another build. ${own ? suggest(condition, own) : suggest(trial, [...held.keys()])}`,
  );
}

function lossIn(trials: Manifest['trials']): Design['loss'] {
  const packetsMs = [...new Set(trials.flatMap(({ loss }) => loss?.packetMs ?? []))].sort((a, b) => a - b);
  const stimuli = trials.flatMap((trial) => trial.stimuli).filter(({ settings }) => settings?.history);
  return packetsMs.length > 0 ? { packetsMs, withHistory: distinct(stimuli, ({ condition }) => condition) } : undefined;
}

/** From each rater's plans, or else from the column that `export` writes. `trials` are those of the task that count. */
function recordedTrialsDue(ratings: Rating[], trials: Set<string>, ignoredCount: number): Map<string, number> {
  const due = new Map<string, number>();
  for (const { rater, plans, extras } of ratings) {
    const exported = extras?.[DUE_COLUMN];
    if ((!plans?.length && !exported) || due.has(rater)) continue;
    if (plans?.length) due.set(rater, trialsDueBy(plans, trials));
    else if (Number(exported) > 0) due.set(rater, Number(exported) - ignoredCount);
  }
  return due;
}

/** A task that nobody has rated yet is among them. */
export function tasksFromManifest(
  ratings: Rating[],
  options: DesignOptions,
  manifest: Manifest,
  unselected: Iterable<string> = [],
): TaskRatings[] {
  checkKnown(ratings, manifest);
  const roles = rolesOf(
    manifest.conditions.map(({ id }) => id),
    options,
    manifest,
  );
  const ignored = new Set([...ignoredIn(manifest, options.ignoreTrials ?? []), ...unselected]);
  const tasks = tasksOf(manifest);
  const due = trialsDueIn(tasks, manifest.settings.serve.trialsPerRater);
  return tasks.flatMap((task, i) => {
    const trials = task.trials.filter(({ id }) => !ignored.has(id));
    if (trials.length === 0) return [];
    const ids = new Set(trials.map(({ id }) => id));
    const ignoredCount = task.trials.length - trials.length;
    const {
      ratings: own,
      warnings,
      ...scale
    } = onScale(
      tasks.length > 1 ? ratings.filter(({ trial }) => ids.has(trial)) : ratings,
      options,
      task.id,
      task.scale,
    );
    const design = {
      question: task.question,
      ...scale,
      trials: trials.map(({ id, excerpt, factors, conditions, lengthSamples, sampleRate }) => ({
        id,
        excerpt,
        factors,
        conditions,
        durationMs: (1000 * lengthSamples) / sampleRate,
      })),
      hasExcerpts: true,
      ...rolesAmong(roles, new Set(trials.flatMap(({ conditions }) => conditions))),
      // An ignored trial may have been among a rater's subset.
      trialsDue: Math.max(1, due[i] - ignoredCount),
      trialsDueOf: recordedTrialsDue(own, ids, ignoredCount),
      adjustments: adjustedStimuliOf(trials),
      loss: lossIn(trials),
    };
    return {
      id: task.id,
      design,
      facts: factsOfTask(manifest, { ...task, trials }, manifest.settings.serve),
      ratings: own,
      warnings,
    };
  });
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

/** Roles in a key count as if they were flags. */
function withKeyRoles(options: RoleOptions, key: KeyEntry[], ids: string[]): RoleOptions & { systems: string[] } {
  const named = (role: KeyEntry['role']): string[] =>
    key.filter((entry) => entry.role === role && ids.includes(entry.system)).map(({ system }) => system);
  return {
    reference: options.reference ?? named('reference')[0],
    midAnchor: options.midAnchor ?? named('midanchor')[0],
    anchor: [...(options.anchor ?? []), ...named('anchor')],
    systems: named('system'),
  };
}

export function tasksFromRows(
  { ratings, facts, hasExcerpts, counts }: Tidy,
  options: DesignOptions,
  key: KeyEntry[] = [],
): TaskRatings[] {
  const ids = namesIn(ratings, 'condition', MOST_CONDITIONS);
  const trialIds = namesIn(ratings, 'trial', MOST_TRIALS);
  const roles = rolesOf(ids, withKeyRoles(options, key, ids));
  return [...groupBy(ratings, ({ task }) => task ?? ONLY_TASK)].map(([id, given]) => {
    const { ratings: own, warnings, ...scale } = onScale(given, options, id);
    const held = conditionsByTrial(own);
    const trials = trialIds.flatMap((trial) => {
      const [{ excerpt = trial, factors = {} } = {}, conditions] = [facts.get(trial), held.get(trial)];
      return conditions ? [{ id: trial, excerpt, factors, conditions: conditions.sort() }] : [];
    });
    const design = {
      ...scale,
      trials,
      hasExcerpts,
      ...rolesAmong(roles, new Set([...held.values()].flat())),
      adjustments: [],
    };
    const anchors = {
      3500: ids.filter(isLowAnchorName),
      7000: design.midAnchor === undefined ? [] : [design.midAnchor],
    };
    return {
      id,
      design,
      facts: { ...design, anchors, hasTraining: counts.training > 0 || undefined },
      ratings: own,
      warnings,
    };
  });
}
