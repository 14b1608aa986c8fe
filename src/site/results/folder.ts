// The site's folder: its files, and what writing it may replace.

import { join } from 'node:path';
import Handlebars from 'handlebars';
import type { Manifest } from '../../bundle/manifest.ts';
import { InputError } from '../../io/errors.ts';
import { textOf } from '../../io/output/disk.ts';
import { isMadeByMushrakit } from '../../io/output/marks.ts';
import { type OutputRecord, recordFile } from '../../io/output/record.ts';
import { byStagedList } from '../../io/output/recover.ts';
import { type EarlierFile, notFrom, type Output, recordedFiles } from '../../io/output/rule.ts';
import { anotherTestsSite, hasDistinctiveTitle, identityOf, isRecordOf, questionsAgree } from '../identity.ts';
import { MOVE_OR_ELSEWHERE, PAGE_FILE } from '../place.ts';

export const RATINGS_FILE = 'ratings.csv';
export const figureFile = ({ name }: { name: string }): string => `figures/${name}.svg`;
export const audioFile = (trial: string, condition: string): string => `audio/${trial}.${condition}.wav`;

const RECORD_KIND = 'results';
const SITE_FILE = /^(index\.html|ratings\.csv|(audio|figures)\/[\w-][\w.-]*)$/;
const SECTION_LINKS = '<nav aria-label="Sections">';
const AUDIO_FILE = /^audio\//;

/** Release 4cae267 recorded no test, so the page's questions, its stimuli's names and its title have to tell. */
function seemsPageOf(bundle: string, manifest: Manifest, page: string, files: string[]): boolean {
  const html = Handlebars.escapeExpression;
  const asked = [...page.matchAll(/<p class="question">(.*?)<\/p>/gs)].map(([, question]) => question);
  if (!questionsAgree(asked.length > 0 ? asked : [''], bundle, manifest, html)) return false;
  const hasSameTitle = page.includes(`<h1>${html(manifest.title)}</h1>`);
  const audio = files.filter((name) => AUDIO_FILE.test(name));
  if (hasSameTitle && (hasDistinctiveTitle(manifest) || audio.length === 0)) return true;
  const stimuli = manifest.trials.flatMap(({ id, stimuli }) =>
    stimuli.map(({ condition }) => audioFile(id, condition)),
  );
  return stimuli.some((name) => audio.includes(name));
}

function earlierPage(out: string, bundle: string, manifest: Manifest, record?: OutputRecord): EarlierFile[] {
  const page = textOf(join(out, PAGE_FILE));
  if (!record) {
    if (!isMadeByMushrakit(page) || !page.includes(SECTION_LINKS)) return [];
    throw new InputError(
      out,
      `this companion page lacks the hidden file ${recordFile(RECORD_KIND)}, which tells its files from yours.`,
      'Copy that file from where the page was written, or choose another folder with --out.',
    );
  }
  const isCompanionPage = isMadeByMushrakit(page) || page.includes(SECTION_LINKS);
  if (isCompanionPage && !(isRecordOf(bundle, manifest, record) ?? seemsPageOf(bundle, manifest, page, record.files)))
    throw anotherTestsSite(out, PAGE_FILE);
  // Any other page is the user's or a static test, whatever was there before it.
  return recordedFiles(record, out).filter(
    ({ name }) => SITE_FILE.test(name) && (name !== PAGE_FILE || isCompanionPage),
  );
}

export function resultsSiteOutput(out: string, bundle: string, manifest: Manifest): Output {
  return {
    folder: out,
    findEarlier: (record) => earlierPage(out, bundle, manifest, record),
    refusal: notFrom('"site results"', MOVE_OR_ELSEWHERE),
    record: { kind: RECORD_KIND, about: identityOf(manifest), machineMade: AUDIO_FILE },
    nameLeftovers: byStagedList(recordFile(RECORD_KIND)),
  };
}
