// A temporary folder in which to act as a user: write files, run commands, look at what came out.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { encodeWav, openWav } from '../../src/audio/wav.ts';
import { packagePath, sha256 } from '../../src/io/files.ts';
import { chord } from './signals.ts';

export const CLI = packagePath('dist', 'cli', 'main.js');

export function workspace() {
  const root = mkdtempSync(join(tmpdir(), 'mushrakit test '));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  };
  const read = (name) => readFileSync(path(name), 'utf8');
  const list = (folder = '.') =>
    readdirSync(path(folder), { recursive: true })
      .map((name) => name.replaceAll('\\', '/'))
      .sort();
  return {
    path,
    write,
    read,
    list,
    json: (name) => JSON.parse(read(name)),
    /** By default two seconds of a chord at 16 kHz. */
    writeWav: (name, audio = {}) =>
      write(name, encodeWav({ sampleRate: 16_000, bitDepth: '16', channels: [chord(32_000, 16_000)], ...audio })),
    readWav: (name) => openWav(path(name)).decode(),
    /** Each file's hash, by name. */
    hashes: (folder) =>
      Object.fromEntries(
        list(folder)
          .filter((name) => statSync(path(join(folder, name))).isFile())
          .map((name) => [name, sha256(readFileSync(path(join(folder, name))))]),
      ),
    run: (...args) => spawnSync(process.execPath, [CLI, ...args], { cwd: root, encoding: 'utf8' }),
    /** Runs a command that has to succeed. */
    succeed(...args) {
      const result = this.run(...args);
      if (result.status !== 0) throw new Error(`${args.join(' ')} exited with ${result.status}: ${result.stderr}`);
      return result;
    },
  };
}

export const SMALL_TEST = `excerpts: [a.wav]
gaps: { lengthsMs: [10, 20], count: 2 }
methods: [etter, extrapolation]
`;

/** A workspace with a.wav and t.yaml, which builds into output/t. */
export function project(config = SMALL_TEST) {
  const space = workspace();
  space.writeWav('a.wav');
  space.write('t.yaml', config);
  return space;
}
