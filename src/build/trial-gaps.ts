// The gaps of an excerpt's trials, from the seed or from a file.
import { type Audio, lengthOf } from '../audio/audio.ts';
import { fitGaps, type GapRow, readGapFile } from '../config/gap-file.ts';
import { idFromName } from '../config/ids.ts';
import type { LoadedConfig } from '../config/load.ts';
import type { Gap } from '../inpaint/scene.ts';
import { abridge, InputError, plural, quote } from '../io/errors.ts';
import { seededRandom } from '../stats/random.ts';
import { END_MARGIN_SEC, placeGaps, spacingSamplesAt } from './place-gaps.ts';

const DEFAULT_LENGTHS_MS = [20, 50, 80];
const DEFAULT_COUNT = 10;

export interface TrialGaps {
  gapMs: number;
  gaps: Gap[];
}

export interface GapSource {
  /** The config's `gaps`, with defaults filled in. */
  settings: LoadedConfig['config']['gaps'];
  trialsOf(excerptId: string, audio: Audio): TrialGaps[];
}

const samplesIn = (ms: number, audio: Audio): number => Math.max(1, Math.round((ms * audio.sampleRate) / 1000));

function seededGaps({ config, locate }: LoadedConfig): GapSource {
  const { lengthsMs = DEFAULT_LENGTHS_MS, count = DEFAULT_COUNT } = config.gaps;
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

function listedGaps({ config, locate, resolve }: LoadedConfig, file: string, warnings: string[]): GapSource {
  const rows = readGapFile(resolve(file), locate('gaps', 'file'));
  const unlabelled = rows.find((row) => row.excerpt === undefined || row.gapMs === undefined);
  if (unlabelled) {
    throw new InputError(
      unlabelled.where,
      'the row does not say which trial it belongs to.',
      'Fill in the columns excerpt and gap_ms.',
    );
  }
  const keyOf = (name = ''): string => idFromName(name.replace(/\.wav$/i, '')).toLowerCase();
  const belongs = (row: GapRow, excerptId: string): boolean => keyOf(row.excerpt) === keyOf(excerptId);
  const strangers = new Set(rows.map((row) => row.excerpt ?? ''));
  for (const name of strangers) if (config.excerpts.some(({ id }) => keyOf(id) === keyOf(name))) strangers.delete(name);
  if (strangers.size > 0) {
    warnings.push(
      `${file}: the rows for ${abridge([...strangers].map(quote))} are unused, as the test has no such excerpt.`,
    );
  }
  return {
    settings: config.gaps,
    trialsOf(excerptId, audio) {
      const own = rows.filter((row) => belongs(row, excerptId));
      const absent = (what: string): InputError =>
        new InputError(
          locate('gaps', 'file'),
          `${file} has no ${what} for the excerpt ${quote(excerptId)}.`,
          'Add rows for it, or check its id.',
        );
      if (own.length === 0) throw absent('gaps');
      const lengthsMs = config.gaps.lengthsMs ?? [...new Set(own.map((row) => row.gapMs ?? 0))].sort((a, b) => a - b);
      return lengthsMs.map((gapMs) => {
        const listed = own.filter((row) => row.gapMs === gapMs);
        if (listed.length === 0) throw absent(`gaps of ${gapMs} ms`);
        const odd = listed.find((row) => Math.abs(row.lengthSamples - samplesIn(gapMs, audio)) > 1);
        if (odd) {
          warnings.push(
            `${odd.where}: ${odd.lengthSamples} samples are not ${gapMs} ms at ${audio.sampleRate} Hz. The samples count, but the trial is labelled ${gapMs} ms.`,
          );
        }
        const fitted = fitGaps(listed, {
          name: quote(excerptId),
          lengthSamples: lengthOf(audio),
          sampleRate: audio.sampleRate,
        });
        warnings.push(...fitted.warnings);
        return { gapMs, gaps: fitted.gaps };
      });
    },
  };
}

/** Notices are added to `warnings` as they arise. */
export function gapSource(source: LoadedConfig, warnings: string[]): GapSource {
  const { file } = source.config.gaps;
  return file === undefined ? seededGaps(source) : listedGaps(source, file, warnings);
}
