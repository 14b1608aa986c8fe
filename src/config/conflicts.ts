// Faults that lie between keys, which no single key's schema can see.
import { quote } from '../io/errors.ts';
import { ANCHORS, REFERENCE_ID, TRAINING_ID } from './ids.ts';
import type { Fault, Path } from './issues.ts';
import type { TestConfig } from './load.ts';
import { MOST_VARIANTS } from './methods.ts';
import type { Question } from './schema.ts';

/** ITU-R BS.1534-3, with the hidden reference and the anchors counted. */
const MOST_SIGNALS = 12;
const RESERVED_IDS = [REFERENCE_ID, ...Object.values(ANCHORS).map((anchor) => anchor.id)];

/** Letter case does not tell names apart, as some file systems would not. */
function repeats(names: readonly (string | number)[], path: Path, advice: string): Fault[] {
  const keys = names.map((name) => String(name).toLowerCase());
  return keys.flatMap((key, i) =>
    keys.indexOf(key) < i ? [{ path: [...path, i], problem: `${quote(String(names[i]))} appears twice.`, advice }] : [],
  );
}

function faultIf(condition: boolean, path: Path, problem: string, advice: string): Fault[] {
  return condition ? [{ path, problem, advice }] : [];
}

function questionFaults({ type, choices, min, max, default: preset }: Question, path: Path): Fault[] {
  const ordered = [min, preset, max].filter((value) => value !== undefined);
  return [
    ...faultIf(type === 'likert' && !choices, path, 'a likert question has no choices.', 'Add choices: [a, b].'),
    ...faultIf(type !== 'likert' && !!choices, path, `a ${type} question takes no choices.`, 'Set type: likert.'),
    ...faultIf(
      type !== 'number' && ordered.length > 0,
      path,
      `a ${type} question takes no min, max or default.`,
      'Set type: number.',
    ),
    ...faultIf(
      ordered.some((value, i) => value < ordered[i - 1]),
      path,
      'min, default and max are out of order.',
      'Make them rise.',
    ),
    ...repeats(choices ?? [], [...path, 'choices'], 'Remove one.'),
  ];
}

/** These concern listeners, and not an objective evaluation. */
export function signalFaults({ methods, anchors }: TestConfig): Fault[] {
  const signals = 1 + anchors.length + methods.length;
  const parts = `methods: ${methods.length}, anchors: ${anchors.length}, hidden reference: 1`;
  const problem = `a trial would have ${signals} signals (${parts}), and MUSHRA allows ${MOST_SIGNALS}.`;
  return faultIf(
    signals > MOST_SIGNALS,
    ['methods'],
    problem,
    `Remove ${signals - MOST_SIGNALS}, or split the test in two.`,
  );
}

function methodConflicts({ methods, excerpts, gaps }: TestConfig): Fault[] {
  if (methods.length > MOST_VARIANTS) {
    return faultIf(
      true,
      ['methods'],
      `the lists make ${methods.length} variants, and the limit is ${MOST_VARIANTS}.`,
      'Shorten them.',
    );
  }
  const twice = repeats(
    methods.map(({ id }) => id),
    [],
    'Give each its own id: { id: NAME, method: METHOD }.',
  );
  const oneLength = !gaps || gaps.lengthsMs?.length === 1 || gaps.file !== undefined;
  return [
    ...twice.map((fault) => ({ ...fault, path: ['methods', methods[Number(fault.path[0])].entry] })),
    ...methods.flatMap((method) => {
      const { id, entry } = method;
      // webMUSHRA's YAML parser silently drops a key such as "constructor".
      const isReserved = RESERVED_IDS.includes(id.toLowerCase()) || id in Object.prototype;
      const lacks = (name: string, isNeeded: boolean): Fault[] =>
        faultIf(
          'files' in method && isNeeded && !method.files.includes(name),
          ['methods', entry, 'files'],
          'several trials would share one file.',
          `Put ${name} in the path.`,
        );
      return [
        ...faultIf(isReserved, ['methods', entry, 'id'], `the id ${quote(id)} is reserved.`, 'Choose another.'),
        ...lacks('{excerpt}', excerpts.length > 1),
        ...lacks('{gapMs}', !oneLength),
      ];
    }),
  ];
}

export function findConflicts(config: TestConfig): Fault[] {
  const { excerpts, gaps, anchors, questionnaire } = config;
  return [
    ...faultIf(
      !gaps && anchors.includes('gapped'),
      ['anchors'],
      'the test has no gaps for a gapped anchor.',
      'Use lowpass3500 and lowpass7000.',
    ),
    ...excerpts.flatMap(({ id }, i) =>
      faultIf(
        !gaps && id.toLowerCase() === TRAINING_ID,
        ['excerpts', i],
        `the id ${quote(id)} is reserved.`,
        'Choose another.',
      ),
    ),
    ...excerpts.flatMap(({ file, synth }, i) =>
      faultIf(!file === !synth, ['excerpts', i], 'an excerpt needs either "file" or "synth".', 'Give one of the two.'),
    ),
    ...repeats(
      excerpts.map(({ id }) => id),
      ['excerpts'],
      'Give each excerpt its own id: { id: NAME, file: FILE }.',
    ),
    ...faultIf(
      !!gaps?.file && !!gaps.count,
      ['gaps', 'count'],
      '"count" cannot go with "file", which fixes the gaps.',
      'Remove one.',
    ),
    ...repeats(gaps?.lengthsMs ?? [], ['gaps', 'lengthsMs'], 'Remove one.'),
    ...methodConflicts(config),
    ...repeats(anchors, ['anchors'], 'Remove one.'),
    ...repeats(
      questionnaire.map(({ name }) => name),
      ['questionnaire'],
      'Give each question its own name.',
    ),
    ...questionnaire.flatMap((question, i) => questionFaults(question, ['questionnaire', i])),
  ];
}
