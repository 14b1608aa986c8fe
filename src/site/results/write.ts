// A paper's companion page, as a folder that works from disk and from any address.

import { join } from 'node:path';
import { ignoredIn } from '../../analysis/aliases.ts';
import { type Inputs, loadInputs } from '../../analysis/inputs.ts';
import { type Analysis, eachTask } from '../../analysis/result.ts';
import { RESULTS_FOLDER, SIMULATED_FILE } from '../../bundle/layout.ts';
import type { Manifest } from '../../bundle/manifest.ts';
import { readManifest } from '../../bundle/open.ts';
import { checkStimuli } from '../../bundle/stimuli.ts';
import { plural } from '../../io/errors.ts';
import { statusOf } from '../../io/files.ts';
import { checkOutput, publish } from '../../io/publish.ts';
import { allOf, drawFigures, figureMaker } from '../../report/figures/figures.ts';
import { tidyCsv } from '../../report/tables/table-files.ts';
import { holdsRatings } from '../../store/as-ratings.ts';
import { checkPlace, PAGE_FILE } from '../place.ts';
import { anonymousAnalysis, type ResultOptions } from './anonymous.ts';
import { hasAudio, stageAudio } from './audio.ts';
import { figureFile, RATINGS_FILE, resultsSiteOutput } from './folder.ts';
import { listeningSections } from './listening.ts';
import { resultsHtml } from './page.ts';

export interface ResultsSiteOptions extends ResultOptions {
  out: string;
}

export interface ResultsSite {
  page: string;
  audioBytes: number;
  /** Which results it has, as words that can follow "with". */
  summary: string;
  /** For the experimenter. None of them is on the page. */
  warnings: string[];
}

/** Undefined for a test that has no ratings yet, real or simulated. */
async function ratingsOf(folder: string, named: string[], options: ResultOptions): Promise<Inputs | undefined> {
  if (named.length > 0) return loadInputs(named, { ...options, test: folder });
  const hasAny = statusOf(join(folder, SIMULATED_FILE)) || (await holdsRatings(join(folder, RESULTS_FOLDER)));
  return hasAny ? loadInputs([folder], options) : undefined;
}

function warningsOf({ settings }: Manifest, isAudible: boolean): string[] {
  const absent = (['abstract', 'citation'] as const).filter((key) => settings[key] === undefined);
  return [
    absent.length > 0 &&
      `The page has no ${absent.join(' or ')}. Add "${absent.join('" and "')}" to the config and build again; ratings stay valid.`,
    'The page tells which system is which. Publish it only when the test is over, or listeners are no longer blind.',
    isAudible
      ? 'The page holds the audio itself. Check that its licence lets you publish it.'
      : 'The bundle holds no audio, so the page has only the results. Run "mushrakit build" again to get it back.',
  ].filter((warning) => warning !== false);
}

function summaryOf(analysis?: Analysis): string {
  if (!analysis) return 'no results, as the test has no ratings yet';
  return `the results of ${plural(analysis.raters.length, analysis.simulated ? 'simulated rater' : 'rater')}`;
}

export async function writeResultsSite(
  folder: string,
  ratings: string[],
  { out, ...options }: ResultsSiteOptions,
): Promise<ResultsSite> {
  const manifest = readManifest(folder);
  const inputs = await ratingsOf(folder, ratings, options);
  checkPlace(out, folder, inputs?.files ?? []);
  const output = resultsSiteOutput(out, folder, manifest);
  checkOutput(output, [PAGE_FILE]);
  // A bundle that was archived without its audio still has results to show.
  const isAudible = !inputs || hasAudio(folder, manifest);
  if (isAudible) checkStimuli(folder, manifest);
  const analysis = inputs && anonymousAnalysis(inputs, manifest, options);
  const tasks = analysis ? eachTask(analysis) : [];
  const draw = figureMaker();
  const figures = await Promise.all(tasks.map((task) => drawFigures(task, draw)));
  const ignored = new Set(ignoredIn(manifest, options.ignoreTrials ?? []));
  const shown = { ...manifest, trials: manifest.trials.filter(({ id }) => !ignored.has(id)) };

  const { result: audioBytes, warnings } = await publish(output, (stage) => {
    const audio = isAudible ? stageAudio(folder, shown, stage) : undefined;
    const listening = audio ? listeningSections(shown, audio.clips, tasks) : [];
    for (const figure of figures.flatMap(allOf)) stage(figureFile(figure), figure.svgForPage);
    if (analysis) stage(RATINGS_FILE, tidyCsv(tasks));
    stage(PAGE_FILE, resultsHtml({ manifest: shown, listening, tasks, figures }));
    return audio?.bytes ?? 0;
  });
  return {
    page: join(out, PAGE_FILE),
    audioBytes,
    summary: summaryOf(analysis),
    warnings: [...(analysis?.warnings ?? []), ...warningsOf(manifest, isAudible), ...warnings],
  };
}
