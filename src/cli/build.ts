import { join } from 'node:path';
import type { Command } from 'commander';
import { PREVIEW_FILE } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { idsWithRole } from '../bundle/roles.ts';
import { plural } from '../io/errors.ts';
import { jobsOption } from './options.ts';
import { columns, print, printWarnings, typed } from './terminal.ts';

export interface BuildFlags {
  out?: string;
  jobs: number;
}

function sdrTable({ conditions, trials }: Manifest): string[] {
  const systems = idsWithRole(conditions, 'system');
  const rows = trials.map(({ id, stimuli }) => [
    id,
    ...systems.map((system) => stimuli.find(({ condition }) => condition === system)?.sdrDb?.toFixed(1) ?? '-'),
  ]);
  return columns(`l${'r'.repeat(systems.length)}`, [['SDR in dB', ...systems], ...rows]);
}

export async function runBuild(config: string, flags: BuildFlags): Promise<{ folder: string; manifest: Manifest }> {
  const [{ buildTest }, { terminalProgress }] = await Promise.all([
    import('../build/build.ts'),
    import('./progress.ts'),
  ]);
  const built = await buildTest(config, { ...flags, progress: terminalProgress() });
  const { trials, conditions } = built.manifest;
  printWarnings(built.warnings);
  print(
    `Built ${plural(trials.length, 'trial')} of ${conditions.length} signals in ${built.folder}`,
    ...sdrTable(built.manifest),
  );
  return built;
}

export function stepsToListen(folder: string): string[] {
  return [
    `  To see and hear the stimuli: open ${join(folder, PREVIEW_FILE)}`,
    `  To run the test: npx mushrakit serve ${typed(folder)}`,
    `  With ratings: npx mushrakit analyze ${typed(folder)}`,
  ];
}

async function dryRun(config: string, out?: string): Promise<void> {
  const [{ checkTest }, { departuresOf }, { expectedMinutes }] = await Promise.all([
    import('../build/build.ts'),
    import('../build/departures.ts'),
    import('../build/pages.ts'),
  ]);
  const { source, plan, folder } = await checkTest(config, out);
  const rows = plan.excerpts.flatMap(({ facts, trials }) =>
    trials.map(({ id, durationSec, gaps, gapMs }) => [
      id,
      `${durationSec.toFixed(1)} s`,
      `${facts.sampleRate} Hz`,
      facts.channels === 1 ? 'mono' : 'stereo',
      gapMs === undefined ? '' : `${plural(gaps.length, 'gap')} of ${gapMs} ms`,
    ]),
  );
  const departures = departuresOf(source.config, plan);
  printWarnings(plan.warnings);
  print(
    `No problems found. This would build ${plural(rows.length, 'trial')} in ${folder}:`,
    ...columns('lrrll', rows),
    `Each has ${plan.conditions.length} signals: ${plan.conditions.map(({ id }) => id).join(', ')}.`,
    `A listener needs about ${expectedMinutes(plan, source.config.serve.trialsPerRater)} minutes.`,
    departures.length > 0
      ? 'It departs from ITU-R BS.1534-3:'
      : 'As far as its definition tells, it follows ITU-R BS.1534-3.',
    ...departures.map((departure) => `  ${departure}`),
  );
}

export function define(command: Command): void {
  command
    .argument('<CONFIG>', 'a test definition in YAML')
    .option('--out <DIR>', 'where to write the bundle (default: output/<id>)')
    .option('--dry-run', 'check everything and describe the test, without building it')
    .addOption(jobsOption())
    .action(async (config: string, flags: BuildFlags & { dryRun?: boolean }) => {
      if (flags.dryRun) return dryRun(config, flags.out);
      const { folder } = await runBuild(config, flags);
      print('', 'Next', ...stepsToListen(folder), `  For a dry run: npx mushrakit simulate ${typed(folder)}`);
    });
}
