// What a method that runs elsewhere needs: each trial's gapped audio and its gap table.

import { join } from 'node:path';
import { GAPS_FILE } from '../bundle/layout.ts';
import { loadConfig } from '../config/load.ts';
import { gapTable, trialColumns } from '../gaps/gap.ts';
import { InputError, Problems, quote } from '../io/errors.ts';
import { reservedNameFault } from '../io/names.ts';
import { textOf } from '../io/output/disk.ts';
import type { Output } from '../io/output/rule.ts';
import { publish, type Stage } from '../io/publish.ts';
import { programInputs } from '../jobs/command.ts';
import { loadExcerpt } from '../stimuli/excerpt.ts';
import { gapSourceOf } from '../stimuli/plan.ts';

/**
 * Results may have been made from an earlier input, so none is replaced by a different one. The table of all gaps may
 * grow, but it is what pins the gaps of the files that are there.
 */
function inputsOutput(folder: string, tableSoFar: () => string): Output {
  const isOnlyGrowing = (): boolean => {
    const rows = new Set(tableSoFar().split('\n'));
    return textOf(join(folder, GAPS_FILE))
      .split(/\r?\n/)
      .every((row) => rows.has(row));
  };
  return {
    folder,
    findEarlier: () => (isOnlyGrowing() ? [{ name: GAPS_FILE }] : []),
    refusal: {
      problem: 'another file of this name is there.',
      advice:
        'If it is an earlier input, the gaps or the audio have changed, and results made from it no longer fit. Name another folder.',
    },
  };
}

/** It opens no method's files and needs no program. `isSeeded` says that the gaps may move. */
export async function writeInputs(
  configFile: string,
  folder: string,
): Promise<{ trials: string[]; isSeeded: boolean; warnings: string[] }> {
  const source = loadConfig(configFile);
  const gapSource = gapSourceOf(source);
  if (!gapSource)
    throw new InputError(configFile, 'the test has no gaps.', 'Add gaps, such as gaps: { lengthsMs: [20, 50, 80] }.');
  const problems = new Problems();
  const ids = new Map<string, string>();
  const tabled: Parameters<typeof gapTable>[0] = [];
  const warnings = [...source.warnings];

  const stageAll = async (stage: Stage): Promise<void> => {
    for (const material of source.outline.materials.filter(({ hasGaps }) => hasGaps)) {
      await problems.note(async () => {
        const clean = await loadExcerpt(source, material);
        const placed = gapSource.trialsOf(material.excerpt, clean);
        warnings.push(...placed.warnings);
        for (const { suffix, factors, gaps } of placed.trials) {
          const id = material.id + suffix;
          const fault = ids.has(id.toLowerCase()) ? `two trials are named ${quote(id)}.` : reservedNameFault(id);
          if (fault) throw new InputError(source.locate(...material.at), fault, 'Give the excerpt another id.');
          ids.set(id.toLowerCase(), id);
          const { input, table } = programInputs(clean, gaps);
          stage(`${id}.wav`, input);
          stage(`${id}.csv`, table);
          tabled.push({ labels: trialColumns(material.excerpt, factors), gaps });
        }
      });
    }
    problems.throwAny();
    stage(GAPS_FILE, gapTable(tabled));
  };
  await publish(
    inputsOutput(folder, () => gapTable(tabled)),
    stageAll,
  );
  const { file, trace } = gapSource.settings;
  return { trials: [...ids.values()], isSeeded: (file ?? trace) === undefined, warnings: [...new Set(warnings)] };
}
