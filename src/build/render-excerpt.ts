import { previewFile, stimulusFile } from '../bundle/layout.ts';
import type { ManifestTrial } from '../bundle/manifest.ts';
import { sha256 } from '../io/files.ts';
import type { Stage } from '../io/publish.ts';
import type { PlannedExcerpt, PlannedTrial } from './plan.ts';
import { trialPreview } from './preview.ts';
import { reloadExcerpt, restoreTrial, type Workshop } from './restorations.ts';
import { anchorRecipes, levelFor, referenceRecipe, renderStimulus } from './stimuli.ts';

export interface RenderedTrial {
  trial: ManifestTrial;
  warnings: string[];
}

export interface Output {
  stage: Stage;
  checkUnchanged(file: string, sha256: string): void;
}

const inDb = (gain: number): number => 20 * Math.log10(gain);

/** Restores all of an excerpt's trials, and stages their stimuli and previews. */
export async function renderExcerpt(
  workshop: Workshop,
  planned: PlannedExcerpt,
  { stage, checkUnchanged }: Output,
): Promise<RenderedTrial[]> {
  const { config } = workshop.source;
  const audio = await reloadExcerpt(workshop.source, planned);
  const anchorsFor = anchorRecipes(audio, config.anchors);

  const renderTrial = async (own: PlannedTrial): Promise<RenderedTrial> => {
    const { id, excerpt, gapMs, gaps } = own;
    const restored = (await restoreTrial(workshop, planned, audio, own, planned.methods)).map((result) => ({
      ...result,
      condition: result.method.id,
    }));
    const recipes = [referenceRecipe(audio), ...restored, ...anchorsFor(gaps)];
    const level = levelFor(audio, recipes, planned.gain);
    const warnings = restored.flatMap((result) =>
      result.warnings.map((warning) => `${id}, ${result.condition}: ${warning}.`),
    );
    if (level.clipping.length > 0) {
      const loweredDb = inDb(planned.gain / level.gain).toFixed(2);
      const advice = config.audio.loudnessLufs === undefined ? '' : ' A lower loudnessLufs keeps the excerpts matched.';
      warnings.push(
        `${id}: all stimuli were lowered by ${loweredDb} dB, because ${level.clipping.join(', ')} would have clipped.${advice}`,
      );
    }
    const stimuli = recipes.map((recipe) => {
      const { condition } = recipe;
      const { wav, sdrDb } = renderStimulus(audio, recipe, gaps, level);
      const stimulus = { condition, file: stimulusFile(config.id, id, condition), sha256: sha256(wav) };
      checkUnchanged(stimulus.file, stimulus.sha256);
      stage(stimulus.file, wav);
      const { method, chosenIteration } = restored.find((result) => result === recipe) ?? {};
      const settings = method && 'settings' in method ? method.settings : undefined;
      return { ...stimulus, sdrDb: Number.isFinite(sdrDb) ? sdrDb : null, settings, chosenIteration };
    });
    const trial = { id, excerpt, gapMs, gaps, gainDb: inDb(level.gain), bitDepth: Number(level.bitDepth), stimuli };
    stage(previewFile(id), trialPreview(trial, audio, restored, warnings));
    return { trial, warnings };
  };
  return Promise.all(planned.trials.map(renderTrial));
}
