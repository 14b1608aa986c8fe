// A definition's two ways of making trials, `excerpts` and `trials`, as one list of material. It reads no file.

import { fillPlaceholders, uniqueNamer } from '../io/names.ts';
import { NAMED_ANCHORS, TRAINING_ID } from '../study/ids.ts';
import type { Block, Controls, Factors } from '../study/model.ts';
import { DEFAULT_CONTROLS } from '../study/model.ts';
import type { Scale } from '../study/scale.ts';
import { defaultStep, isMushraRange, MUSHRA_SCALE } from '../study/scale.ts';
import type { Path } from './issues.ts';
import type { MethodConfig } from './methods.ts';
import type { AnchorEntry, BlockConfig, PageConfig, ScaleConfig, TrainingConfig, TrialConfig } from './study-schema.ts';
import type { ExcerptConfig, TestConfig } from './test-config.ts';
import { LOWPASS_ANCHORS } from './test-config.ts';

const ONLY_BLOCK = 'main';

/** Where the config says so, for errors. */
export type Cited<Value> = Value & { at: Path };

/** Without a cutoff or files, it is the excerpt with silent gaps. */
export type Anchor = Cited<{ id: string; lowpassHz?: number; files?: string }>;

export interface Wording {
  title?: string;
  text?: string;
  image?: Cited<{ file: string }>;
  template?: Cited<{ file: string }>;
}

/** A page that plays some material. With gaps, there is one such page for each length. */
export interface PageOutline {
  block: string;
  /** Tells it from the same material's page in another block. */
  suffix: string;
  factors: Factors;
  hiddenReference: boolean;
  controls: Controls;
  wording: Wording;
}

/** A recording, and the signals that are set against it. */
export interface Material {
  /** Its trials' ids start with this. */
  id: string;
  at: Path;
  excerpt: string;
  /** The reference. Where there is none, the first system stands in to give the rate, the length and the loudness. */
  recording: Cited<Pick<ExcerptConfig, 'file' | 'synth' | 'startSec' | 'durationSec'>>;
  hasReference: boolean;
  hasGaps: boolean;
  isTraining: boolean;
  methods: Cited<MethodConfig>[];
  anchors: Anchor[];
  pages: PageOutline[];
}

export type OutlinedBlock = Cited<Block & { intros: Cited<{ file: string }>[]; config: BlockConfig }>;

export interface Outline {
  blocks: OutlinedBlock[];
  materials: Material[];
  /** Absent where the default is wanted. An entry without `trial` is among the materials, under its id. */
  training?: Cited<TrainingConfig & { id: string }>[];
}

function scaleOf({ min, max, step, labels }: ScaleConfig = MUSHRA_SCALE): Scale {
  return {
    min,
    max,
    step: step ?? defaultStep({ min, max }),
    labels: labels ?? (isMushraRange({ min, max }) ? undefined : []),
  };
}

function blocksOf(config: TestConfig): OutlinedBlock[] {
  return (config.blocks ?? [{ id: ONLY_BLOCK }]).map((block: BlockConfig, i) => {
    const at = config.blocks ? ['blocks', i] : [];
    return {
      at,
      id: block.id,
      question: block.question ?? config.question,
      formerQuestions: block.formerQuestions ?? (block.question === undefined ? config.formerQuestions : undefined),
      scale: scaleOf(block.scale ?? config.scale),
      order: block.order ?? config.order ?? 'random',
      shuffleGroup: block.shuffleGroup,
      intros: [block.intro ?? []].flat().map((file, page) => ({ file, at: [...at, 'intro', page] })),
      config: block,
    };
  });
}

export function anchorOf(entry: AnchorEntry, at: Path): Anchor {
  if (typeof entry === 'string') return { ...NAMED_ANCHORS[entry], at };
  const named = Object.values(NAMED_ANCHORS).find(({ lowpassHz }) => lowpassHz === entry.lowpassHz);
  return { ...entry, id: entry.id ?? named?.id ?? `lowpass${entry.lowpassHz}`, at };
}

/** Those of `entry` where it sets them, and otherwise `inherited`. */
export function controlsOf(entry: Partial<Controls>, inherited: Controls): Controls {
  const keys = Object.keys(inherited) as (keyof Controls)[];
  return {
    ...inherited,
    ...Object.fromEntries(keys.flatMap((key) => (entry[key] === undefined ? [] : [[key, entry[key]]]))),
  };
}

export function wordingOf(entry: Pick<PageConfig, keyof Wording>, at: Path, inherited: Wording = {}): Wording {
  const cited = (key: 'image' | 'template'): Wording['image'] =>
    entry[key] === undefined ? inherited[key] : { file: entry[key], at: [...at, key] };
  return {
    title: entry.title ?? inherited.title,
    text: entry.text ?? inherited.text,
    image: cited('image'),
    template: cited('template'),
  };
}

function pagesOf(
  config: TestConfig,
  blocks: OutlinedBlock[],
  entry: PageConfig,
  at: Path,
  isTraining = false,
): PageOutline[] {
  const named = [entry.block ?? blocks[0].id].flat();
  return named.map((name) => {
    // An unknown block is reported with the other faults.
    const block = blocks.find(({ id }) => id === name) ?? blocks[0];
    const factors = Object.entries(entry.factors ?? {});
    return {
      block: block.id,
      suffix: named.length > 1 ? `-${name}` : '',
      factors: Object.fromEntries(
        factors.map(([key, value]) => [key, typeof value === 'boolean' ? String(value) : value]),
      ),
      hiddenReference: entry.hiddenReference ?? block.config.hiddenReference ?? config.hiddenReference ?? true,
      controls: controlsOf(entry, controlsOf(block.config, controlsOf(config, DEFAULT_CONTROLS))),
      wording: wordingOf(entry, at, isTraining ? {} : wordingOf(block.config, block.at)),
    };
  });
}

const sharedAnchors = ({ anchors }: TestConfig): Anchor[] => anchors.map((entry, i) => anchorOf(entry, ['anchors', i]));

function anchorsOfTrial(config: TestConfig, { anchors, reference }: Partial<TrialConfig>, at: Path): Anchor[] {
  if (Array.isArray(anchors)) return anchors.map((entry, i) => anchorOf(entry, [...at, 'anchors', i]));
  const files = Object.entries(anchors ?? {}).map(([id, file]) => ({ id, files: file, at: [...at, 'anchors', id] }));
  if (config.hasDefaultAnchors)
    return anchors || reference === undefined ? files : LOWPASS_ANCHORS.map((entry) => anchorOf(entry, at));
  const applies = ({ id, lowpassHz, files: pattern }: Anchor): boolean =>
    (lowpassHz ?? pattern) !== undefined && !files.some((file) => file.id === id);
  return [...sharedAnchors(config).filter(applies), ...files];
}

function listedMaterial(
  config: TestConfig,
  blocks: OutlinedBlock[],
  trial: Cited<Partial<TrialConfig> & { id: string }>,
  isTraining: boolean,
): Material[] {
  const { id, at, excerpt = id, reference, startSec, durationSec } = trial;
  const methods = Object.entries(trial.systems ?? {}).map(([system, files], entry) => ({
    id: system,
    family: system,
    entry,
    swept: {},
    files,
    at: [...at, 'systems', system],
  }));
  if (methods.length === 0) return [];
  const lead = reference === undefined ? methods[0] : { files: reference, at: [...at, 'reference'] };
  return [
    {
      id,
      at,
      excerpt,
      recording: { file: fillPlaceholders(lead.files, { excerpt }), startSec, durationSec, at: lead.at },
      hasReference: reference !== undefined,
      hasGaps: false,
      isTraining,
      methods,
      anchors: anchorsOfTrial(config, trial, at),
      pages: pagesOf(config, blocks, trial, at, isTraining),
    },
  ];
}

export function outlineOf(config: TestConfig): Outline {
  const blocks = blocksOf(config);
  const fromExcerpts = config.excerpts.map((excerpt, i): Material => {
    const { id, file, synth, startSec, durationSec } = excerpt;
    const at = ['excerpts', i];
    return {
      id,
      at,
      excerpt: id,
      recording: { file, synth, startSec, durationSec, at },
      hasReference: true,
      hasGaps: config.gaps !== undefined,
      isTraining: false,
      methods: config.methods.map((method) => ({ ...method, at: ['methods', method.entry] })),
      anchors: sharedAnchors(config),
      pages: pagesOf(config, blocks, excerpt, at),
    };
  });
  const nameTraining = uniqueNamer([...config.trials, ...(config.training ?? [])].flatMap(({ id }) => id ?? []));
  const training = config.training?.map((entry, i) => ({
    ...entry,
    id: entry.id ?? nameTraining(TRAINING_ID),
    at: ['training', i],
  }));
  const materials = [
    ...fromExcerpts,
    ...config.trials.flatMap((trial, i) => listedMaterial(config, blocks, { ...trial, at: ['trials', i] }, false)),
    ...(training ?? []).flatMap((entry) => (entry.trial ? [] : listedMaterial(config, blocks, entry, true))),
  ];
  return { blocks, materials, training };
}
