// The gaps of an excerpt's trials, from the seed or from a file.
import { median } from 'simple-statistics';
import { type Audio, lengthOf } from '../audio/audio.ts';
import { fitGaps } from '../config/fit-gaps.ts';
import { type GapRow, inSamples, readGapFile } from '../config/gap-file.ts';
import { idFromName } from '../config/ids.ts';
import type { LoadedConfig } from '../config/load.ts';
import { fillPlaceholders } from '../config/methods.ts';
import type { Gap } from '../inpaint/scene.ts';
import { abridge, InputError, plural, quote } from '../io/errors.ts';
import { distinct, groupBy } from '../stats/group.ts';
import { seededRandom } from '../stats/random.ts';
import { END_MARGIN_SEC, placeGaps, spacingSamplesAt } from './place-gaps.ts';

export const DEFAULT_LENGTHS_MS = [20, 50, 80];
export const DEFAULT_COUNT = 10;

export interface TrialGaps {
  /** Absent in a test without gaps. */
  gapMs?: number;
  gaps: Gap[];
}

export interface GapSource {
  /** The config's `gaps`, with defaults filled in. */
  settings: LoadedConfig['config']['gaps'];
  trialsOf(excerptId: string, audio: Audio): TrialGaps[];
}

export const samplesIn = (ms: number, audio: Audio): number => Math.max(1, Math.round((ms * audio.sampleRate) / 1000));

function seededGaps({ config, locate }: LoadedConfig): GapSource {
  const { lengthsMs = DEFAULT_LENGTHS_MS, count = DEFAULT_COUNT } = config.gaps ?? {};
  return {
    settings: { lengthsMs, count },
    trialsOf(excerptId, audio) {
      const lengths = lengthsMs.map((ms) => samplesIn(ms, audio));
      const placement = placeGaps(audio, lengths, count, seededRandom(config.seed, `gaps:${excerptId}`));
      if ('gapsByLength' in placement) return placement.gapsByLength.map((gaps, i) => ({ gapMs: lengthsMs[i], gaps }));
      const apartMs = Math.round((1000 * spacingSamplesAt(audio.sampleRate)) / audio.sampleRate);
      throw new InputError(
        locate('gaps', 'count'),
        `${plural(count, 'gap')} of ${Math.max(...lengthsMs)} ms cannot be placed in ${quote(excerptId)}; ${placement.fit} would fit.`,
        `Gaps stay ${apartMs} ms apart, ${END_MARGIN_SEC} s from the ends and out of silence. ` +
          (placement.fit > 0
            ? `Set gaps.count to ${placement.fit} or less, or use a longer excerpt.`
            : 'Use a longer or louder excerpt.'),
      );
    },
  };
}

const keyOf = (name: string): string => idFromName(name.replace(/\.(wav|flac)$/i, '')).toLowerCase();

/** An excerpt's rows by gap_ms. Without that column they are one trial, named after their middle length. */
function byLength(rows: GapRow[], { sampleRate }: Audio): Map<number, GapRow[]> {
  const unlabelled = rows.find((row) => row.gapMs === undefined);
  if (unlabelled && rows.some((row) => row.gapMs !== undefined))
    throw new InputError(unlabelled.where, 'gap_ms is blank.', 'Fill it in on every row.');
  const middleMs = (1000 * median(rows.map((row) => inSamples(row, sampleRate).lengthSamples))) / sampleRate;
  return groupBy(rows, ({ gapMs }) => gapMs ?? (Math.round(middleMs) || Number(middleMs.toPrecision(1))));
}

function listedGaps(
  { config, locate, resolve }: LoadedConfig,
  pattern: string,
  warn: (warning: string) => void,
): GapSource {
  const where = locate('gaps', 'file');
  let rowsForAll: GapRow[] | undefined;
  const rowsFor = (excerptId: string): GapRow[] => {
    const file = fillPlaceholders(pattern, { excerpt: excerptId });
    const rows = rowsForAll ?? readGapFile(resolve(file), where);
    if (file === pattern) rowsForAll = rows;
    const unnamed = rows.find((row) => row.excerpt === undefined);
    if (unnamed && file === pattern && config.excerpts.length > 1) {
      throw new InputError(
        unnamed.where,
        'the row does not say which excerpt it belongs to.',
        'Fill in a column named excerpt, or put {excerpt} in the path.',
      );
    }
    const strangers = distinct(rows, (row) => row.excerpt ?? excerptId).filter(
      (name) => !config.excerpts.some(({ id }) => keyOf(id) === keyOf(name)),
    );
    if (strangers.length > 0)
      warn(`${file}: the rows for ${abridge(strangers.map(quote))} are unused, as the test has no such excerpt.`);
    return rows.filter((row) => keyOf(row.excerpt ?? excerptId) === keyOf(excerptId));
  };
  return {
    settings: config.gaps,
    trialsOf(excerptId, audio) {
      const absent = (what: string): InputError =>
        new InputError(
          where,
          `${pattern} has no ${what} for the excerpt ${quote(excerptId)}.`,
          'Add rows for it, or check its id.',
        );
      const rows = rowsFor(excerptId);
      if (rows.length === 0) throw absent('gaps');
      const isCut = config.excerpts.some(({ id, startSec }) => id === excerptId && startSec);
      if (isCut) warn(`${pattern}: positions count from where an excerpt is cut, not from the start of its recording.`);
      if (config.audio.sampleRate && rows[0].start.unit === 'samples')
        warn(`${pattern}: samples count at ${audio.sampleRate} Hz, after resampling.`);
      const trials = byLength(rows, audio);
      return (config.gaps?.lengthsMs ?? [...trials.keys()].sort((a, b) => a - b)).map((gapMs) => {
        const listed = trials.get(gapMs)?.map((row) => inSamples(row, audio.sampleRate));
        if (!listed) throw absent(`gaps of ${gapMs} ms`);
        const odd = listed.find((row) => Math.abs(row.lengthSamples - samplesIn(gapMs, audio)) > 1);
        if (odd) {
          warn(
            `${odd.where}: ${odd.lengthSamples} samples are not ${gapMs} ms at ${audio.sampleRate} Hz. The samples count, but the trial is labelled ${gapMs} ms.`,
          );
        }
        const fitted = fitGaps(listed, {
          name: quote(excerptId),
          lengthSamples: lengthOf(audio),
          sampleRate: audio.sampleRate,
        });
        fitted.warnings.forEach(warn);
        return { gapMs, gaps: fitted.gaps };
      });
    },
  };
}

/** Notices are added to `warnings` as they arise, each once. */
export function gapSource(source: LoadedConfig, warnings: string[]): GapSource {
  const { gaps } = source.config;
  if (!gaps) return { settings: undefined, trialsOf: () => [{ gaps: [] }] };
  const warn = (warning: string): void => void (warnings.includes(warning) || warnings.push(warning));
  return gaps.file === undefined ? seededGaps(source) : listedGaps(source, gaps.file, warn);
}
