// The tests that the sequences run on, as an experimenter would write and change them. All have the same audio.
import { stringify } from 'yaml';

const TRIALS = ['x', 'y', 'z'];

export const QUESTIONS = {
  quality: 'How good is each version?',
  natural: 'How natural is each version?',
  clear: 'How clear is each version?',
  pleasant: 'How pleasant is each version?',
};

/** With a second task, the last trial is that task's. */
export function firstDesign(id, firstTask, secondTask = firstTask) {
  return {
    id,
    edition: 1,
    trials: TRIALS,
    taskOf: { x: firstTask, y: firstTask, z: secondTask },
    labels: ['Low', 'Middling', 'High'],
    trialsPerRater: undefined,
    consent: false,
  };
}

export const tasksOf = ({ taskOf }) => [...new Set(Object.values(taskOf))];
export const trialsDueIn = ({ trialsPerRater }) => trialsPerRater ?? TRIALS.length;

export function configOf(design) {
  const { id, edition, trials, taskOf, labels, trialsPerRater, consent } = design;
  const scale = { min: 0, max: 100, step: 1, labels };
  const config = {
    id,
    title: `Edition ${edition}`,
    consent,
    training: [],
    anchors: [],
    openReference: false,
    hiddenReference: false,
    blocks: tasksOf(design).map((task) => ({ id: task, question: QUESTIONS[task], scale })),
    trials: trials.map((trial) => ({
      id: trial,
      block: taskOf[trial],
      systems: { oak: `${trial}-oak.wav`, elm: `${trial}-elm.wav` },
    })),
    serve: { requireListening: false, allowBack: true, trialsPerRater },
  };
  return stringify(config, { aliasDuplicateObjects: false });
}

export const ALLOWED_CHANGES = {
  'a new text': (design) => ({ ...design, edition: design.edition + 1 }),
  'swapped excerpts': (design) => {
    const [first, second, ...others] = design.trials;
    return { ...design, trials: [second, first, ...others] };
  },
  'another trialsPerRater': (design) => ({ ...design, trialsPerRater: design.trialsPerRater ? undefined : 2 }),
  'consent added or dropped': (design) => ({ ...design, consent: !design.consent }),
};

export const REFUSED_CHANGES = {
  'a trial moved to another task': (design) => {
    const { y: from, z: last } = design.taskOf;
    const to = from === last ? Object.keys(QUESTIONS).find((task) => task !== from) : last;
    return { ...design, taskOf: { ...design.taskOf, y: to } };
  },
  'reversed labels': (design) => ({ ...design, labels: design.labels.toReversed() }),
};
