import type { Command } from 'commander';
import type { Manifest } from '../bundle/manifest.ts';
import { plural } from '../io/errors.ts';
import { jobsOption } from './options.ts';
import { columns, print, printWarnings, typed } from './terminal.ts';

export interface BuildFlags {
  out?: string;
  jobs: number;
}

function sdrTable({ conditions, trials }: Manifest): string[] {
  const systems = conditions.filter(({ role }) => role === 'system').map(({ id }) => id);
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
    `  To listen: npx mushrakit serve ${typed(folder)}`,
    `  With ratings: npx mushrakit analyze ${typed(folder)}`,
  ];
}

export function define(command: Command): void {
  command
    .argument('<CONFIG>', 'a test definition in YAML')
    .option('--out <DIR>', 'where to write the bundle (default: output/<id>)')
    .addOption(jobsOption())
    .action(async (config: string, flags: BuildFlags) => {
      const { folder } = await runBuild(config, flags);
      print('', 'Next', ...stepsToListen(folder), `  For a dry run: npx mushrakit simulate ${typed(folder)}`);
    });
}
