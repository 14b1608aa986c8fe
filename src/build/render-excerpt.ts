import { stimulusFile } from '../bundle/layout.ts';
import type { ManifestTrial } from '../bundle/manifest.ts';
import type { LoadedConfig } from '../config/load.ts';
import { InputError } from '../io/errors.ts';
import { sha256 } from '../io/files.ts';
import type { FillPool } from '../jobs/pool.ts';
import { restore } from '../jobs/restore.ts';
import { loadExcerpt } from './excerpt.ts';
import type { PlannedExcerpt, PlannedTrial } from './plan.ts';
import { anchorRecipes, levelFor, referenceRecipe, renderStimulus } from './stimuli.ts';

export interface RenderedTrial {
  trial: ManifestTrial;
  warnings: string[];
}

export interface Workshop {
  source: LoadedConfig;
  pool: FillPool;
  save(file: string, wav: Uint8Array, sha256: string): void;
}

/** Fills the gaps of all of an excerpt's trials, and saves their stimuli. */
export async function renderExcerpt(
  { source, pool, save }: Workshop,
  planned: PlannedExcerpt,
  index: number,
): Promise<RenderedTrial[]> {
  const audio = loadExcerpt(source, index);
  if (sha256(...audio.channels) !== planned.facts.samplesSha256) {
    throw new InputError(source.locate('excerpts', index), 'the recording changed during the build.', 'Build again.');
  }
  const anchorsFor = anchorRecipes(audio, source.config.anchors);

  const renderTrial = async ({ id, excerpt, gapMs, gaps }: PlannedTrial): Promise<RenderedTrial> => {
    const restorations = await restore(audio, gaps, planned.restorers, pool);
    const restored = planned.restorers.map((restorer, i) => ({
      condition: restorer.id,
      base: audio.channels,
      ...restorations[i],
    }));
    const recipes = [referenceRecipe(audio), ...restored, ...anchorsFor(gaps)];
    const level = levelFor(audio, recipes);
    const gainDb = 20 * Math.log10(level.gain);
    const warnings = restored.flatMap((method) =>
      method.warnings.map((warning) => `${id}, ${method.condition}: ${warning}.`),
    );
    if (level.clipping.length > 0) {
      warnings.push(
        `${id}: all stimuli were lowered by ${(-gainDb).toFixed(2)} dB, because ${level.clipping.join(', ')} would have clipped.`,
      );
    }
    const stimuli = recipes.map((recipe) => {
      const { condition } = recipe;
      const { wav, sdrDb } = renderStimulus(audio, recipe, gaps, level);
      const stimulus = { condition, file: stimulusFile(source.config.id, id, condition), sha256: sha256(wav) };
      save(stimulus.file, wav, stimulus.sha256);
      const settings = planned.restorers.find((restorer) => restorer.id === condition)?.settings;
      return { ...stimulus, sdrDb: Number.isFinite(sdrDb) ? sdrDb : null, settings };
    });
    return { trial: { id, excerpt, gapMs, gaps, gainDb, bitDepth: Number(level.bitDepth), stimuli }, warnings };
  };
  return Promise.all(planned.trials.map(renderTrial));
}
