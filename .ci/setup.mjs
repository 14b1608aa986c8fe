// Installs and compiles whatever is missing or stale, so that npm scripts work on a fresh clone and after a pull.
// It is plain JavaScript because it runs before any dependency exists.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const BUILD_STAMP = 'dist/.built';

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(...args: string[]) => void} */
function npm(...args) {
  const script = process.env.npm_execpath;
  // Standard output is left to the command that the user asked for.
  const { status } = spawnSync(script ? process.execPath : 'npm', script ? [script, ...args] : args, {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (
  !process.argv.includes('--build-only') &&
  changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')
) {
  npm('ci', '--include=dev', '--no-audit', '--no-fund');
}

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).map((name) => join('src', name));
if ([...sources, 'package.json', 'tsconfig.json'].some((path) => changedAt(path) > changedAt(BUILD_STAMP))) {
  rmSync('dist', { recursive: true, force: true });
  npm('run', '--silent', 'build');
  const { jsonSchema, SCHEMA_FILE } = await import('../dist/config/json-schema.js');
  writeFileSync(join('dist', SCHEMA_FILE), jsonSchema());
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(BUILD_STAMP, '');
}
