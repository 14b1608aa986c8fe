// The listener's page texts, from the templates that ship with mushrakit or those that a config names.
import Handlebars from 'handlebars';
import type { Pages, PageText, TrialPage } from '../bundle/manifest.ts';
import { TRAINING_ID } from '../config/ids.ts';
import type { LoadedConfig } from '../config/load.ts';
import type { PageName } from '../config/schema.ts';
import { InputError } from '../io/errors.ts';
import { MEGABYTE, packagePath, readBytes } from '../io/files.ts';
import { decodeText } from '../io/text.ts';
import type { Plan, PlannedTrial } from './plan.ts';

const LEADING_HEADING = /^<h1>(.*?)<\/h1>\s*/is;

type Render = (values: object) => PageText;

/** A leading <h1> becomes the page's name. Without one, the name is the page's kind. */
function compile(source: LoadedConfig, page: PageName): Render {
  const custom = source.config.templates[page];
  const file = custom ? source.resolve(custom) : packagePath('templates', `${page}.hbs`);
  const { text } = decodeText(readBytes(file, MEGABYTE, source.locate('templates', page)), file);
  const template = Handlebars.compile(text, { strict: true });
  return (values) => {
    let html: string;
    try {
      html = template(values).trim();
    } catch (error) {
      const { message, lineNumber } = error as Error & { lineNumber?: number };
      const line = lineNumber ?? /line (\d+)/.exec(message)?.[1];
      const problem = `the template cannot be filled in: ${message.split('\n')[0].replace(/( in \[object Object\])?( - \d+:\d+|:)?$/, '')}.`;
      throw new InputError(
        line ? `${file}:${line}` : file,
        problem,
        `Check its {{…}}; the values are ${Object.keys(values).join(', ')}.`,
      );
    }
    const name = LEADING_HEADING.exec(html)?.[1] ?? page[0].toUpperCase() + page.slice(1);
    return { name, content: html.replace(LEADING_HEADING, '') };
  };
}

/** Each signal and the reference about twice in training and in every trial, and two minutes of reading. */
export function expectedMinutes(plan: Plan, trialCount = plan.trials.length): number {
  const meanSec = plan.trials.reduce((sum, trial) => sum + trial.durationSec, 0) / plan.trials.length;
  const listeningSec = 2 * (plan.conditions.length + 1) * (plan.trainingTrial.durationSec + trialCount * meanSec);
  return 5 * Math.ceil((listeningSec / 60 + 2) / 5);
}

/** The texts for mushrakit's own page, which saves each trial, or for webMUSHRA, which saves at the end. */
export function renderPages(source: LoadedConfig, plan: Plan, { savesEachTrial }: { savesEachTrial: boolean }): Pages {
  const { title, consent, questionnaire, anchors, serve } = source.config;
  const trialCount = (savesEachTrial && serve.trialsPerRater) || plan.trials.length;
  const values = {
    title,
    trialCount,
    signalCount: plan.conditions.length,
    minutes: expectedMinutes(plan, trialCount),
    savesEachTrial,
    hasSeveralTrials: trialCount > 1,
    hasAnchors: anchors.length > 0,
    hasQuestions: questionnaire.length > 0,
  };
  const page = (name: PageName): PageText => compile(source, name)(values);
  const trialPage = (
    render: Render,
    id: string,
    { id: trial, excerpt, gapMs, durationSec }: PlannedTrial,
  ): TrialPage => ({
    id,
    trial,
    durationSec,
    ...render({ ...values, excerpt, gapMs }),
  });
  const renderTrial = compile(source, 'trial');
  return {
    instructions: page('instructions'),
    consent: consent ? page('consent') : undefined,
    volume: page('volume'),
    training: trialPage(compile(source, 'training'), TRAINING_ID, plan.trainingTrial),
    trials: plan.trials.map((trial) => trialPage(renderTrial, trial.id, trial)),
    finish: page('finish'),
    sent: page('sent'),
  };
}
