// A rater's pages as their browser is told of them.

import type { Manifest } from '../../bundle/manifest.ts';
import { REFERENCE_ID } from '../../study/ids.ts';
import { textsFor } from '../../study/language.ts';
import type { Texts } from '../../study/languages/en.ts';
import { blockOf, ratingPagesOf } from '../../study/model.ts';
import { layoutOf } from '../../study/scale.ts';
import type { PlannedPage } from '../../study/sequence.ts';
import { openingsIn } from '../../study/sequence.ts';
import type { PageText, RatingPage, Session } from '../messages.ts';
import { trialPacks } from './trial-packs.ts';

function entryFor<Value>(entries: Map<string, Value>, trial: string): Value {
  const value = entries.get(trial);
  if (!value) throw new Error(`the test has no trial ${trial}`);
  return value;
}

/** The name that a condition had where it came from, if it had to be changed to make an id. */
function shownName({ aliases }: Manifest, id: string, texts: Texts): string {
  return id === REFERENCE_ID
    ? texts.reference
    : (Object.keys(aliases.conditions).find((name) => aliases.conditions[name] === id) ?? id);
}

export function pageShower(manifest: Manifest): (plan: PlannedPage[]) => Pick<Session, 'pages' | 'closing'> {
  const texts = textsFor(manifest.settings);
  const packs = trialPacks(manifest);
  const trials = new Map(ratingPagesOf(manifest).map((trial) => [trial.id, trial]));
  const wording = new Map([...manifest.pages.trainingTrials, ...manifest.pages.trials].map((page) => [page.id, page]));
  const textOf = ({ name, content }: PageText): PageText => ({ name, content });
  const introsOf = (blocks: string[]): PageText[] =>
    blocks.flatMap((id) => manifest.pages.intros.filter(({ block }) => block === id).map(textOf));
  const standardLabels = [texts.bad, texts.poor, texts.fair, texts.good, texts.excellent];

  return (plan) => {
    const own = plan.map(({ trial }) => entryFor(trials, trial));
    const openings = openingsIn(manifest, own).map(introsOf);
    const pages = own.map((trial, position): RatingPage => {
      const { scale } = blockOf(manifest, trial);
      const { conditions } = plan[position];
      const { showNames, signalOrder: _, ...controls } = trial.controls;
      const { path, tracks } = packs.get(trial.id) ?? entryFor(packs, trial.repeats ?? trial.id);
      return {
        ...textOf(entryFor(wording, trial.id)),
        sampleRate: trial.sampleRate,
        lengthSamples: trial.lengthSamples,
        signalCount: conditions.length,
        audio: path,
        tracks: conditions.map((id) => tracks.lastIndexOf(id)),
        isTraining: manifest.trainingTrials.includes(trial),
        intros: openings[position],
        scale: { min: scale.min, max: scale.max, step: scale.step, ...layoutOf(scale, standardLabels) },
        controls,
        hasTopSignal: controls.openReference && conditions.includes(REFERENCE_ID),
        names: showNames ? conditions.map((id) => shownName(manifest, id, texts)) : undefined,
      };
    });
    return { pages, closing: openings[own.length] };
  };
}
