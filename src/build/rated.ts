// What a rebuild may not change once a test has ratings.

import { type Dirent, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PUBLISHED_FILE, RESULTS_FOLDER, STORE_FILE } from '../bundle/layout.ts';
import { fingerprintOf, type Manifest, ratedShapeOf, trialsWithAudio } from '../bundle/manifest.ts';
import type { TestConfig } from '../config/test-config.ts';
import { InputError, quote } from '../io/errors.ts';
import { statusOf } from '../io/files.ts';
import { askedIn, changedQuestion, rewordingAdvice, rewordingWarnings } from '../study/asked.ts';
import { textsFor } from '../study/language.ts';
import type { Block, Study } from '../study/model.ts';
import { haveSameTrials, withEarlierWordings } from './corrections.ts';

export interface RatingsGuard {
  /** Refuses a stimulus that differs from what listeners have rated. */
  checkUnchanged(file: string, sha256: string): void;
  /** The same for a finished build, since the first ratings may have come in while it ran. */
  checkStillFree(built: Manifest): Promise<void>;
  /** About changes that are allowed, and that affect those who have begun. */
  warnings: string[];
  /** The plan's, with the earlier wordings of their questions. */
  blocks: Block[];
}

/** A database in which nobody has saved a page does not count. */
async function hasRatings(folder: string): Promise<boolean> {
  const [results, store] = [join(folder, RESULTS_FOLDER), join(folder, STORE_FILE)];
  if (!statusOf(results)?.isDirectory()) return false;
  const isOther = (entry: Dirent): boolean =>
    !entry.isDirectory() && !entry.name.startsWith('.') && !entry.name.startsWith(basename(store));
  if (readdirSync(results, { recursive: true, withFileTypes: true }).some(isOther)) return true;
  return statusOf(store) !== undefined && (await import('../store/stored.ts')).readStore(store).ratings.length > 0;
}

/** The five words of MUSHRA's scale as listeners saw them. `serve.texts` may correct them, and could turn them round. */
function standardLabelsOf(settings: Parameters<typeof textsFor>[0]): string[] {
  const { bad, poor, fair, good, excellent } = textsFor(settings);
  return [bad, poor, fair, good, excellent].map((label) => label.toLowerCase());
}

interface Change {
  what: string;
  advice?: string;
}

const SAME_TASKS =
  ' To reword a question, change it alike in every block that asks it, and keep it apart from the others.';
const STIMULI: Change = { what: 'its stimuli' };

/** What a build would change in the meaning of earlier ratings, apart from the stimuli's samples. */
function changeOfMeaning(previous: Manifest, config: TestConfig, plan: Study): Change | undefined {
  if (previous.id !== config.id || ratedShapeOf(previous) !== ratedShapeOf(plan))
    return { what: 'its stimuli, its pages or its scale' };
  const [asked, toAsk] = [askedIn(previous), askedIn(plan)];
  const keepsTasks = asked.every((task) => toAsk.some((other) => haveSameTrials(task, other)));
  const change = changedQuestion(asked, toAsk);
  if (change) {
    const what = `what ${quote(change.trial)} asks, from ${change.before} to ${change.now}`;
    return { what, advice: keepsTasks ? rewordingAdvice(change) : SAME_TASKS };
  }
  if (!keepsTasks) return { what: 'which trials make up each task', advice: SAME_TASKS };
  const [before, now] = [standardLabelsOf(previous.settings), standardLabelsOf(config)];
  const moved = now.find((label, place) => label !== before[place] && before.includes(label));
  const showsThem = plan.blocks.some(({ scale }) => !scale.labels);
  return showsThem && moved !== undefined ? { what: `the place of ${quote(moved)} on its scale` } : undefined;
}

function warningsOf(previous: Manifest, config: TestConfig): string[] {
  return [
    config.consent &&
      !previous.pages.consent &&
      'Consent is new, and the test has begun. Unfinished listeners are asked when they next load the page, and those who finished are not. "export --details" shows who has agreed.',
    config.serve.trialsPerRater !== previous.settings.serve.trialsPerRater &&
      'trialsPerRater has changed, and the test has begun. Listeners who have started keep the trials that they were given.',
  ].filter((warning) => typeof warning === 'string');
}

export async function guardRatings(
  folder: string,
  previous: Manifest | undefined,
  config: TestConfig,
  plan: Study,
): Promise<RatingsGuard> {
  const refuse = ({ what, advice = '' }: Change): never => {
    const state = statusOf(join(folder, PUBLISHED_FILE)) ? 'was published as a site, or has ratings' : 'has ratings';
    throw new InputError(
      folder,
      `the test ${state} in ${RESULTS_FOLDER}/, and this build would change ${what}.`,
      `Build into another folder with --out. If there was only a trial run, move ${RESULTS_FOLDER}/ away.${advice}`,
    );
  };
  const checkStillFree = async (built: Manifest): Promise<void> => {
    if (!previous) return;
    const hasOtherStimuli = fingerprintOf(previous) !== fingerprintOf(built);
    const change = hasOtherStimuli ? STIMULI : changeOfMeaning(previous, config, built);
    if (change && (await hasRatings(folder))) refuse(change);
  };
  if (!previous || !(await hasRatings(folder)))
    return { warnings: rewordingWarnings(plan), blocks: plan.blocks, checkUnchanged: () => {}, checkStillFree };

  const study = { ...plan, blocks: withEarlierWordings(previous, plan) };
  const change = changeOfMeaning(previous, config, study);
  if (change) refuse(change);
  const hashes = new Map(
    trialsWithAudio(previous).flatMap((trial) => trial.stimuli.map((stimulus) => [stimulus.file, stimulus.sha256])),
  );
  return {
    warnings: [...rewordingWarnings(study), ...warningsOf(previous, config)],
    blocks: study.blocks,
    checkStillFree,
    checkUnchanged(file, sha256) {
      if (hashes.get(file) !== sha256) refuse(STIMULI);
    },
  };
}
