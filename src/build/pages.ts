// The listener's page texts.

import Handlebars from 'handlebars';
import type { Pages, PageText, TrialPage } from '../bundle/manifest.ts';
import type { LoadedConfig } from '../config/load.ts';
import type { Wording } from '../config/outline.ts';
import type { PageName } from '../config/schema.ts';
import type { Problems } from '../io/errors.ts';
import { packagePath } from '../io/files.ts';
import { fillPlaceholders } from '../io/names.ts';
import type { Plan, PlannedTrial } from '../stimuli/planned.ts';
import { gapLengthIn } from '../study/factors.ts';
import { REFERENCE_ID } from '../study/ids.ts';
import { languageOf, textsFor } from '../study/language.ts';
import type { Block, Trial } from '../study/model.ts';
import { blockOf, idsWithRole } from '../study/model.ts';
import { isMushraRange } from '../study/scale.ts';
import type { MediaShelf } from './media.ts';
import type { Render } from './templates.ts';
import { compileTemplate } from './templates.ts';

const html = Handlebars.escapeExpression;
const durationOf = ({ lengthSamples, sampleRate }: PlannedTrial): number => lengthSamples / sampleRate;

/** Each signal and the reference about twice in training and in every trial, and two minutes of reading. */
export function expectedMinutes({ trials, trainingTrials }: Plan, trialCount = trials.length): number {
  const secondsFor = (pages: PlannedTrial[]): number =>
    pages.reduce((sum, page) => sum + 2 * (page.conditions.length + 1) * durationOf(page), 0);
  const listeningSec = secondsFor(trainingTrials) + (trialCount * secondsFor(trials)) / trials.length;
  return 5 * Math.ceil((listeningSec / 60 + 2) / 5);
}

/** "4", or "3 to 5" where trials differ. */
export function signalCountsOf(trials: readonly Trial[]): string {
  const counts = trials.map(({ conditions }) => conditions.length);
  return [...new Set([Math.min(...counts), Math.max(...counts)])].join(' to ');
}

/** What a template may say of these trials. Each statement holds for all of them. */
function factsOf(plan: Plan, trials: PlannedTrial[]): object {
  const blocks = trials.map((trial) => blockOf(plan, trial));
  const hasOpenReference = trials.every(({ controls }) => controls.openReference);
  const hasHiddenReference = trials.every(({ conditions }) => conditions.includes(REFERENCE_ID));
  const isUsual = ({ question, scale }: Block): boolean => !question && isMushraRange(scale) && !scale.labels;
  return {
    signalCount: Math.max(...trials.map(({ conditions }) => conditions.length)),
    signalCounts: signalCountsOf(trials),
    hasOpenReference,
    hasHiddenReference,
    hasBothReferences: hasOpenReference && hasHiddenReference,
    hasLooping: trials.every(({ controls }) => controls.looping),
    isUsualTask: hasOpenReference && blocks.every(isUsual) && !trials.some(({ controls }) => controls.showNames),
  };
}

/** What follows a template on a trial's page. The styles are inline, as webMUSHRA shows it too. */
function extrasOf(
  { locate, config }: LoadedConfig,
  { text, image, template }: Wording,
  question: string | undefined,
  media: MediaShelf,
): string {
  const address = image && media.addressOf(image.file, locate(...image.at));
  const alt = html(textsFor(config).picture);
  return [
    question && !template && `<p style='font-size: 1.15em'><strong>${html(question)}</strong></p>`,
    text && `<p style='white-space: pre-line; font-style: italic'>${html(text)}</p>`,
    address && `<p><img src='${address}' alt='${alt}' style='max-width: 100%; max-height: 14em'></p>`,
  ]
    .filter(Boolean)
    .map((part) => `\n${part}`)
    .join('');
}

/**
 * How the ratings leave the browser: after each trial; in a file that the listener downloads from a static site without
 * a receiver; or from webMUSHRA, which sends them at its end.
 */
export type Delivery = 'eachTrial' | 'download' | 'webMushra';

/** A page with a fault is blank, and the fault goes to `problems`. */
export async function renderPages(
  { source, plan, media }: { source: LoadedConfig; plan: Plan; media: MediaShelf },
  delivery: Delivery,
  problems: Problems,
): Promise<Pages> {
  const { title, contact, consent, questionnaire, serve, templates, language } = source.config;
  const trialCount = (delivery !== 'webMushra' && serve.trialsPerRater) || plan.trials.length;
  const values = {
    title,
    trialCount,
    minutes: expectedMinutes(plan, trialCount),
    contact: contact ?? '',
    savesEachTrial: delivery === 'eachTrial',
    endsWithDownload: delivery === 'download',
    hasSeveralTrials: trialCount > 1,
    hasAnchors: idsWithRole(plan.conditions, 'anchor').length > 0,
    hasQuestions: questionnaire.length > 0,
    ...factsOf(plan, plan.trials),
  };
  const compiled = new Map<string, Render>();
  const fill = (file: string, citedAt: string, more: object, defaultName: string): PageText => {
    const template = compiled.get(file) ?? compileTemplate(file, citedAt, media);
    compiled.set(file, template);
    return template({ ...values, ...more }, defaultName);
  };
  const spoken = languageOf(language) ?? 'en';
  const render = (kind: PageName, own: Wording['template'], more: object = {}): PageText => {
    const citedAt = source.locate(...(own?.at ?? ['templates', kind]));
    const shipped = fill(packagePath('templates', spoken === 'en' ? '' : spoken, `${kind}.hbs`), citedAt, more, '');
    const named = own?.file ?? templates[kind];
    const defaultName = spoken === 'en' ? kind[0].toUpperCase() + kind.slice(1) : shipped.name;
    return named ? fill(source.resolve(named), citedAt, more, defaultName) : shipped;
  };
  const noting = async (make: () => PageText): Promise<PageText> =>
    (await problems.note(make)) ?? { name: '', content: '' };
  const page = (kind: PageName): Promise<PageText> => noting(() => render(kind, undefined));
  const trialPage = async (kind: PageName, trial: PlannedTrial): Promise<TrialPage> => {
    const { id, excerpt, factors, wording } = trial;
    const { question } = blockOf(plan, trial);
    const text = await noting(() => {
      const { name, content } = render(kind, wording.template, {
        ...factsOf(plan, [trial]),
        excerpt,
        factors,
        gapMs: gapLengthIn(factors),
        question,
      });
      return {
        name: wording.title ? html(wording.title) : name,
        content: content + extrasOf(source, wording, question, media),
      };
    });
    return { id, trial: trial.repeats ?? id, durationSec: durationOf(trial), ...text };
  };
  const intros = source.outline.blocks.flatMap(({ id: block, question, intros: files }) =>
    files.map(async (file) => ({ block, ...(await noting(() => render('instructions', file, { question }))) })),
  );
  const consentPage = async (): Promise<PageText> => {
    const { name, content } = await page('consent');
    // mushrakit's own page adds this line itself, with links.
    if (delivery !== 'webMushra' || !contact) return { name, content };
    return {
      name,
      content: `${content}\n<p>${html(fillPlaceholders(textsFor(source.config).contact, { contact }))}</p>`,
    };
  };
  return {
    instructions: await page('instructions'),
    consent: consent ? await consentPage() : undefined,
    volume: await page('volume'),
    intros: await Promise.all(intros),
    trainingTrials: await Promise.all(plan.trainingTrials.map((trial) => trialPage('training', trial))),
    trials: await Promise.all(plan.trials.map((trial) => trialPage('trial', trial))),
    finish: await page('finish'),
    sent: await page('sent'),
  };
}
