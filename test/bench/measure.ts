import { spawnSync } from 'node:child_process';
import { packagePath } from '../../src/io/files.ts';

/** Makes the command's main thread write the whole process's peak resident size, in kB, to descriptor 3. */
const REPORT_MEMORY = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));
`)}`;

/** Runs a command as a user would, start-up included. */
export function measure(cwd, ...args) {
  process.stderr.write(`mushrakit ${args.join(' ')}\n`);
  const began = performance.now();
  const command = ['--import', REPORT_MEMORY, packagePath('dist', 'cli', 'main.js'), ...args];
  const { status, output } = spawnSync(process.execPath, command, { cwd, stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${output[2]}`);
  return { seconds: (performance.now() - began) / 1000, megabytes: Number(output[3]) / 1024 };
}

export function printTable(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  process.stdout.write(`\n${lines.join('\n')}\n`);
}

/** Rows of a name, a result of `measure` and perhaps a remark. */
export function printCommands(rows) {
  printTable(
    ['Command', 'Time (s)', 'Peak memory (MB)', 'Remark'],
    rows.map(([name, { seconds, megabytes }, remark = '']) => [name, seconds.toFixed(2), megabytes.toFixed(0), remark]),
  );
}
