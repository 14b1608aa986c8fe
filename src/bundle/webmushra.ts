import Handlebars from 'handlebars';
import { REFERENCE_ID } from '../config/ids.ts';
import type { Question } from '../config/schema.ts';
import { stimulusFile } from './layout.ts';
import type { Pages, TrialPage } from './manifest.ts';
import { toPlainYaml, type YamlMap } from './plain-yaml.ts';

/** Under `strict`, webMUSHRA halts on longer excerpts. */
export const LONGEST_STRICT_SEC = 12;

/** Those that webMUSHRA has texts for. */
const LANGUAGES = ['en', 'de', 'fr'];

export interface WebMushraTest {
  id: string;
  title: string;
  language: string;
  conditions: string[];
  questionnaire: Question[];
  pages: Pages;
}

/**
 * Runs on the finish page, and mends webMUSHRA's request on its way out. Unencoded, one "&" in an answer makes its PHP
 * service drop all of that listener's ratings. And under PHP 8 that service reports a failure after saving, unless the
 * first response has a stimulusRating to count.
 */
const REQUEST_FIX = [
  "<script type='text/javascript'>(function (send) {",
  'XMLHttpRequest.prototype.send = function (body) {',
  "var raw = typeof body === 'string' ? /^sessionJSON=([{][^]*)$/.exec(body) : null;",
  'if (!raw) return send.call(this, body);',
  'var session = JSON.parse(raw[1]);',
  'var first = ((session.trials[0] || {}).responses || [])[0];',
  'if (first) first.stimulusRating = [];',
  "return send.call(this, 'sessionJSON=' + encodeURIComponent(JSON.stringify(session)));",
  '}; })(XMLHttpRequest.prototype.send);</script>',
].join(' ');

function questionEntry({ type, name, label, optional, choices, ...range }: Question): YamlMap {
  const html = Handlebars.escapeExpression;
  return {
    type,
    name,
    label: html(label),
    optional,
    // webMUSHRA would show a missing default as the word "undefined".
    ...(type === 'number' && { min: range.min, max: range.max, default: range.default ?? '' }),
    response: choices?.map((choice) => ({ value: html(choice), label: html(choice) })),
  };
}

export function webMushraConfig({
  id: testId,
  title,
  language,
  conditions,
  questionnaire,
  pages,
}: WebMushraTest): string {
  // webMUSHRA adds the hidden reference itself.
  const rated = conditions.filter((condition) => condition !== REFERENCE_ID);
  const mushraPage = ({ id, name, content, trial, durationSec }: TrialPage): YamlMap => ({
    type: 'mushra',
    id,
    name,
    content,
    showWaveform: true,
    enableLooping: true,
    randomize: true,
    showConditionNames: false,
    strict: durationSec <= LONGEST_STRICT_SEC,
    createAnchor35: false,
    createAnchor70: false,
    reference: stimulusFile(testId, trial, REFERENCE_ID),
    stimuli: Object.fromEntries(rated.map((condition) => [condition, stimulusFile(testId, trial, condition)])),
  });
  return toPlainYaml({
    // The one text that webMUSHRA does not treat as HTML.
    testname: title,
    testId,
    bufferSize: 2048,
    stopOnErrors: true,
    showButtonPreviousPage: true,
    remoteService: 'service/write.php',
    language: LANGUAGES.find((known) => known === language.split('-')[0]) ?? 'en',
    pages: [
      { type: 'generic', id: 'instructions', ...pages.instructions },
      ...(pages.consent ? [{ type: 'consent', id: 'consent', ...pages.consent, mustConsent: true }] : []),
      {
        type: 'volume',
        id: 'volume',
        ...pages.volume,
        stimulus: stimulusFile(testId, pages.training.trial, REFERENCE_ID),
        defaultVolume: 0.5,
      },
      mushraPage(pages.training),
      ['random', ...pages.trials.map(mushraPage)],
      {
        type: 'finish',
        id: 'finish',
        name: pages.finish.name,
        content: pages.finish.content + REQUEST_FIX,
        popupContent: pages.sent.content,
        showResults: false,
        writeResults: true,
        showErrors: true,
        questionnaire: questionnaire.length > 0 ? questionnaire.map(questionEntry) : undefined,
      },
    ],
  });
}
