// Where shells, disks and systems differ. Windows and a case-insensitive disk are imitated.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, symlinkSync } from 'node:fs';
import { delimiter } from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkTest } from '../../src/build/build.ts';
import * as library from '../../src/index.ts';
import { expandGlobs } from '../../src/io/glob.ts';
import { publish, publishNamedFile } from '../../src/io/publish.ts';
import { findProgram, launchOf } from '../../src/jobs/launch.ts';
import { stopTree } from '../../src/jobs/program.ts';
import { CLI, project, workspace } from '../support/workspace.ts';

const disk = vi.hoisted(() => ({ foldsCase: false, calls: [] }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const folded = (path) =>
    disk.foldsCase && typeof path === 'string' ? path.replace(/\w+\.wav$/, (name) => name.toLowerCase()) : path;
  const watched =
    (name) =>
    (...args) => {
      disk.calls.push(name);
      return fs[name](...args.map(folded));
    };
  const names = ['statSync', 'lstatSync', 'existsSync', 'linkSync', 'renameSync', 'writeFileSync', 'fsyncSync'];
  return { ...fs, ...Object.fromEntries(names.map((name) => [name, watched(name)])) };
});

afterEach(() => {
  disk.foldsCase = false;
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const replacing = (folder, names) => ({
  folder,
  findEarlier: () => names.map((name) => ({ name })),
  refusal: { problem: 'in the way.', advice: '' },
  record: { kind: 'any' },
});

describe('output', () => {
  it('survives a name that changes only in case', async () => {
    const space = workspace();
    space.write('out/oak.wav', 'old');
    disk.foldsCase = true;
    await publish(replacing(space.path('out'), ['oak.wav']), (stage) => stage('Oak.wav', 'new'));
    expect([space.list('out'), space.read('out/oak.wav')]).toEqual([['.mushrakit-any.json', 'oak.wav'], 'new']);
  });

  it('is on the disk before it is renamed, and so is its folder afterwards', async () => {
    const space = workspace();
    disk.calls.length = 0;
    await publishNamedFile(space.path('out/a.txt'), async () => 'new');
    expect(disk.calls.filter((name) => /write|rename|fsync/.test(name))).toEqual([
      'writeFileSync',
      'fsyncSync',
      'renameSync',
      'fsyncSync',
    ]);
  });

  it('has its journal on the disk before the first rename, and keeps it until the last is', async () => {
    const space = workspace();
    disk.calls.length = 0;
    await publish(replacing(space.path('out'), []), (stage) => stage('a.txt', 'new'));
    const calls = disk.calls.filter((name) => /write|rename|fsync/.test(name)).join(' ');
    expect(calls).toMatch(/writeFileSync fsyncSync fsyncSync (renameSync )+fsyncSync/);
  });

  it('has no name that Windows reserves, on Windows', async () => {
    const space = project('excerpts: [{ id: Aux, file: a.wav }]\nmethods: [{ id: x, files: a.wav }]');
    await checkTest(space.path('t.yaml'), space.path('out'));
    vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
    await expect(checkTest(space.path('t.yaml'))).rejects.toThrow(/t\.yaml:1:\d+: Windows reserves the name "Aux"/);
  });
});

it('expands globs that the shell left alone', () => {
  const space = workspace();
  for (const name of ['x/a.wav', 'x/b (1).wav', 'y/a.wav', 'x/.c.wav', 'x/awav']) space.writeWav(name);
  const expanded = (...patterns) => expandGlobs(patterns.map(space.path));
  expect(expanded('x/*.wav')).toEqual(['x/a.wav', 'x/b (1).wav'].map(space.path));
  expect(expanded('*/?.wav', 'x/*(1).wav', 'z/*')).toEqual(
    ['x/a.wav', 'y/a.wav', 'x/b (1).wav', 'z/*'].map(space.path),
  );
  expect(space.succeed('init', 't.yaml', 'x/*.wav').stdout).toContain('2 excerpts');
});

describe('an outside program', () => {
  /** One that has ended may linger as a zombie. */
  const isRunning = (pid) =>
    /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);

  function withScript(body) {
    const space = project(
      'excerpts: [a.wav]\ngaps: { lengthsMs: [10], count: 1 }\nmethods: [{ id: x, command: [mine, "{input}", "{output}"] }]',
    );
    return { ...space, script: space.write('mine', `#!/bin/sh\n${body}\n`) };
  }

  it('runs from beside the config, whatever else is on the PATH, once it is executable', async () => {
    const space = withScript('cp "$1" "$2"');
    // A link to itself cannot be read even by the administrator.
    symlinkSync('loop', space.path('loop'));
    vi.stubEnv('PATH', space.path('loop') + delimiter + process.env.PATH);
    await expect(checkTest(space.path('t.yaml'))).rejects.toThrow(/mine is not executable. Run chmod \+x/);
    chmodSync(space.script, 0o755);
    const { warnings } = await library.build(space.path('t.yaml'), { out: space.path('out') });
    expect(warnings).toEqual(['a_10, x: the gaps are still silent.']);
  });

  it('is stopped, with its children, when the terminal closes', async () => {
    const space = withScript('sleep 60 &\necho $! > pid.tmp\nmv pid.tmp pid\nwait');
    chmodSync(space.script, 0o755);
    const build = spawn(process.execPath, [CLI, 'build', 't.yaml'], { cwd: space.path('.') });
    onTestFinished(() => build.kill());
    await expect.poll(() => existsSync(space.path('pid')), { timeout: 60_000 }).toBe(true);
    expect(isRunning(space.read('pid').trim())).toBe(true);
    build.kill('SIGHUP');
    expect(await once(build, 'exit')).toEqual([129, null]);
    await expect.poll(() => isRunning(space.read('pid').trim()), { timeout: 20_000 }).toBe(false);
  });

  it('may be a batch file on Windows', () => {
    const space = workspace();
    space.write('run', '');
    const batch = space.write('run.cmd', '');
    expect(findProgram('run', space.path('.'), 't.yaml', 'win32')).toBe(batch);
    expect(launchOf('C:\\a b\\run.cmd', ['x & y', 'd\\'], 't.yaml', 'win32')).toMatchObject({
      args: ['/d', '/v:off', '/s', '/c', '""C:\\a b\\run.cmd" "x & y" "d\\\\""'],
      windowsVerbatimArguments: true,
    });
    expect(() => launchOf('run.bat', ['%PATH%'], 't.yaml', 'win32')).toThrow(/cannot be given "%PATH%"/);
  });

  it('is stopped with its whole tree on Windows', () => {
    const space = workspace();
    chmodSync(space.write('taskkill', `#!/bin/sh\necho "$@" >> "${space.path('log')}"\n`), 0o755);
    vi.stubEnv('PATH', space.path('.'));
    for (const exitCode of [null, 0]) stopTree({ pid: 7, exitCode, signalCode: null }, 'win32');
    expect(space.read('log')).toBe('/pid 7 /t /f\n');
  });
});
