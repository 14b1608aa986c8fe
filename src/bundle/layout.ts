// Where things lie within a bundle. Paths use "/", as they also serve as URLs in webMUSHRA.
export const MANIFEST_FILE = 'manifest.json';
export const RESULTS_FOLDER = 'results';
export const STORE_FILE = `${RESULTS_FOLDER}/ratings.sqlite`;
export const SIMULATED_FILE = 'simulated/mushra.csv';
export const GAPS_FILE = 'trial-gaps.csv';
export const PREVIEW_FILE = 'preview.html';
export const REPORT_FOLDER = 'report';
export const CACHE_FOLDER = '.cache';

export function webMushraFile(testId: string): string {
  return `configs/${testId}.yaml`;
}

/** No id holds a dot, so two stimuli never share a name. */
export function stimulusFile(testId: string, trialId: string, conditionId: string): string {
  return `configs/resources/audio/${testId}/${trialId}.${conditionId}.wav`;
}

export function previewFile(trialId: string): string {
  return `preview/${trialId}.html`;
}
