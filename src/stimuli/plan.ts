// From a definition to a plan. Past this point, nothing knows whether trials were listed or made from excerpts.

import { REPEATED_TRIAL_ADVICE } from '../config/design-faults.ts';
import type { Fault } from '../config/issues.ts';
import { faultIf, repeatsAmong } from '../config/issues.ts';
import type { LoadedConfig } from '../config/load.ts';
import type { Material } from '../config/outline.ts';
import type { TestConfig } from '../config/test-config.ts';
import type { GapSource } from '../gaps/gap-source.ts';
import { gapSource } from '../gaps/trial-gaps.ts';
import { InputError, type Problems, plural, quote, suggest } from '../io/errors.ts';
import { fillPlaceholders, reservedNameFault } from '../io/names.ts';
import { scriptDigest } from '../jobs/command.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { REFERENCE_ID } from '../study/ids.ts';
import type { Condition, Trial } from '../study/model.ts';
import { ratingPagesOf } from '../study/model.ts';
import { tasksOf } from '../study/tasks.ts';
import { checkProgram, planMaterial } from './plan-material.ts';
import { planTraining } from './plan-training.ts';
import type { Plan, PlannedMaterial, PlannedTrial } from './planned.ts';

export function gapSourceOf({ config, locate, resolve }: LoadedConfig): GapSource | undefined {
  const { gaps: settings, seed, excerpts, audio } = config;
  const isResampled = audio.sampleRate !== undefined;
  return (
    settings && gapSource({ settings, seed, excerpts, isResampled, locate: (key) => locate('gaps', key), resolve })
  );
}

function conditionsOf(materials: Material[], pages: Trial[]): Condition[] {
  const all: Condition[] = [
    { id: REFERENCE_ID, role: 'reference' },
    ...materials.flatMap(({ methods }) =>
      methods.map((own) => ({
        id: own.id,
        role: 'system' as const,
        ...('method' in own && { method: own.method, pick: own.pick }),
      })),
    ),
    ...materials.flatMap(({ anchors }) =>
      anchors.map(({ id, lowpassHz }) => ({ id, role: 'anchor' as const, lowpassHz })),
    ),
  ];
  const rated = new Set(pages.flatMap(({ conditions }) => conditions));
  return all.filter(({ id }) => rated.delete(id));
}

/** Planning makes ids of its own, such as violin_20. Repeats among the excerpts alone have been reported already. */
function collisions({ trials, trainingTrials }: Plan): Fault[] {
  return [...groupBy([...trials, ...trainingTrials], ({ id }) => id.toLowerCase()).values()]
    .filter(
      (same) => distinct(same, ({ at, excerpt }) => (at[0] === 'excerpts' ? excerpt.toLowerCase() : at)).length > 1,
    )
    .flatMap((same) => repeatsAmong(same, REPEATED_TRIAL_ADVICE));
}

/** The ids of the test and of its pages start the names of files. */
function reservedNames({ id }: TestConfig, plan: Plan): Fault[] {
  return [{ id, at: ['id'] }, ...ratingPagesOf(plan)].flatMap(({ id: name, at }) => {
    const problem = reservedNameFault(name);
    return problem ? [{ path: at, problem, advice: 'Choose another id.' }] : [];
  });
}

/** A gap file may hold several trials of an excerpt, which shows only once it is read. */
function sharedFiles({ materials }: Plan): Fault[] {
  return materials.flatMap(({ material, trials }) =>
    material.methods.flatMap((method) => {
      if (!('files' in method)) return [];
      const paths = distinct(trials, ({ placeholders }) => fillPlaceholders(method.files, placeholders));
      const isShared = paths.length < distinct(trials, ({ placeholders }) => placeholders.trial).length;
      return faultIf(
        isShared,
        [...method.at, 'files'],
        'several trials would share one file.',
        'Put {trial} in the path.',
      );
    }),
  );
}

function subsetFaults({ serve: { trialsPerRater } }: TestConfig, plan: Plan): Fault[] {
  if (trialsPerRater === undefined) return [];
  const [at, taskCount] = [['serve', 'trialsPerRater'], tasksOf(plan).length];
  return [
    ...faultIf(
      trialsPerRater > plan.trials.length,
      at,
      `the test has only ${plural(plan.trials.length, 'trial')}.`,
      'Lower it, or remove it.',
    ),
    ...faultIf(
      trialsPerRater < taskCount,
      at,
      `each rater needs a trial of each of the ${taskCount} tasks.`,
      'Raise it.',
    ),
  ];
}

function aliasFaults({ aliases }: TestConfig, plan: Plan): Fault[] {
  const known = { trials: ratingPagesOf(plan).map(({ id }) => id), conditions: plan.conditions.map(({ id }) => id) };
  return (['trials', 'conditions'] as const).flatMap((kind) =>
    Object.entries(aliases[kind]).flatMap(([name, ids]) => {
      const at = ['aliases', kind, name];
      const unknown = [ids].flat().find((id) => !known[kind].includes(id)) ?? '';
      return [
        ...faultIf(
          !!unknown,
          at,
          `the test has no ${kind.slice(0, -1)} ${quote(unknown)}.`,
          unknown && suggest(unknown, known[kind]),
        ),
        ...faultIf(
          known[kind].includes(name),
          at,
          `${quote(name)} is an id in this test already.`,
          'Remove this line, or change that id.',
        ),
      ];
    }),
  );
}

/** Faults go to `problems`, and the plan then lacks the parts that had them. If none is left, they are thrown. */
export async function planTest(source: LoadedConfig, problems: Problems): Promise<Plan> {
  const { config, outline } = source;
  const digests = new Map<string, string>();
  for (const method of config.methods.filter((entry) => 'command' in entry)) {
    await problems.note(() => checkProgram(source, method));
    digests.set(method.id, scriptDigest(method.command, method.watch, source.resolve('.')));
  }
  const gaps = gapSourceOf(source);
  const materials: PlannedMaterial[] = [];
  for (const material of outline.materials) {
    const planned = await planMaterial({ source, gaps, digests, problems }, material);
    if (planned?.trials.length) materials.push(planned);
  }
  const [trials, own] = [false, true].map((isTraining) => trialsOf(materials, isTraining));
  const isWhole = materials.length === outline.materials.length;
  const trainingTrials = planTraining(source, { trials, own, isWhole }, problems);
  if (trials.length === 0) problems.throwAny();

  const plan = {
    blocks: outline.blocks.map(({ id, question, formerQuestions, scale, order, shuffleGroup }) => ({
      id,
      question,
      formerQuestions,
      scale,
      order,
      shuffleGroup,
    })),
    conditions: conditionsOf(outline.materials, [...trials, ...trainingTrials]),
    trials,
    trainingTrials,
    gapSettings: gaps?.settings,
    materials,
    warnings: [...new Set([...source.warnings, ...materials.flatMap(({ warnings }) => warnings)])],
  };
  const faults = [
    ...collisions(plan),
    ...reservedNames(config, plan),
    ...(config.gaps?.file ? sharedFiles(plan) : []),
    ...(isWhole ? [...subsetFaults(config, plan), ...aliasFaults(config, plan)] : []),
  ];
  for (const { path, problem, advice } of faults) problems.add(new InputError(source.locate(...path), problem, advice));
  return plan;
}

function trialsOf(materials: PlannedMaterial[], isTraining: boolean): PlannedTrial[] {
  return materials.flatMap(({ material, trials }) => (material.isTraining === isTraining ? trials : []));
}
