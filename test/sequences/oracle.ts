// Holds what `export` and `analyze` make of a bundle against its ledger.
import { Command } from 'commander';
import { parse } from 'csv-parse/sync';
import { expect, vi } from 'vitest';
import { analyze } from '../../src/analysis/analyze.ts';
import { loadInputs } from '../../src/analysis/inputs.ts';
import { define as defineExport } from '../../src/cli/export.ts';
import { InputError } from '../../src/io/errors.ts';
import { tasksOf } from './design.ts';

const lineOf = (...fields) => fields.join(' ');

const linesOf = (entries) =>
  entries
    .flatMap(({ sitting, task, trial, scores }) =>
      Object.entries(scores).map(([condition, score]) => lineOf(sitting.rater, task, trial, condition, score)),
    )
    .sort();

/** The command itself, in this process. */
async function exportedRows(folder) {
  const [stdout, stderr] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockReturnValue(true),
  );
  try {
    const command = new Command();
    defineExport(command);
    await command.parseAsync([folder], { from: 'user' });
    return parse(stdout.mock.calls.map(([csv]) => csv).join(''), { columns: true });
  } finally {
    stdout.mockRestore();
    stderr.mockRestore();
  }
}

export async function checkExport({ id, folder, design, ledger }) {
  const expected = linesOf(ledger.toBeExported());
  const rows = await exportedRows(folder).catch((error) => {
    if (error instanceof InputError && expected.length === 0) return [];
    throw error;
  });
  const [firstTask, secondTask] = tasksOf(design);
  const exported = rows.map((row) => {
    const task = secondTask ? row.rating_task : firstTask;
    return lineOf(row.session_uuid, task, row.trial_id, row.rating_stimulus, row.rating_score);
  });
  expect(exported.sort(), `the export of ${id}`).toEqual(expected);
  expect(rows.filter((row) => row.session_test_id !== id)).toEqual([]);
}

export async function checkAnalysis({ id, folder, design, ledger }) {
  const expected = linesOf(ledger.toBeAnalysed());
  if (expected.length === 0) {
    await expect(loadInputs([folder], {}), `the ratings of ${id}, which has none`).rejects.toThrow(InputError);
    return;
  }
  const analysis = analyze(await loadInputs([folder], {}));
  const tasks = analysis.tasks ?? [{ ...analysis, id: tasksOf(design)[0] }];
  const analysed = tasks.flatMap((task) =>
    [...task.ratings].map(({ rater, trial, condition, score }) => lineOf(rater, task.id, trial, condition, score)),
  );
  expect(analysed.sort(), `the scores in the analysis of ${id}`).toEqual(expected);

  const finished = ledger.finishedRaters();
  const exclusions = tasks
    .flatMap(({ raters }) => raters)
    .filter((rater) => finished.includes(rater.id) && !rater.kept)
    .map((rater) => `${rater.id} ${rater.reasons}`);
  expect(exclusions, `those who finished ${id} and are excluded`).toEqual([]);
}
