// After a kill at any point, the next command finds whole output.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readManifest } from '../../src/bundle/open.ts';
import { checkStimuli } from '../../src/bundle/stimuli.ts';
import { checkReportFolder } from '../../src/report/folder.ts';
import { serving } from '../support/served.ts';
import { send } from '../support/server.ts';
import { CLI } from '../support/workspace.ts';
import { CONFIG, RECEIVER, withReleased } from './outputs.ts';

// Waiting for the disk would take most of these tests' time.
vi.mock('node:fs', async (original) => ({ ...(await original()), fsyncSync: () => {} }));
vi.mock('piscina', () => import('./no-threads.ts'));

/** It changes some stimuli, drops one and adds one. */
const CHANGED = `${CONFIG.replace('etter', 'janssen')}seed: 2\n`;
const REBUILD = ['build', 't.yaml', '--out', 'bundle', '--jobs', '1'];
const PRELOAD = new URL('interrupt.mjs', import.meta.url).href;
const ENDED_PROCESS = spawnSync(process.execPath, ['--version']).pid;

const interrupted = (space, interruption, command) => [
  process.execPath,
  ['--import', PRELOAD, CLI, ...command],
  { cwd: space.path('.'), encoding: 'utf8', env: { ...process.env, INTERRUPT: JSON.stringify(interruption) } },
];
const runInterrupted = (...args) => spawnSync(...interrupted(...args));
const stagingIn = (space, folder) => readdirSync(space.path(folder)).find((name) => /^\.mushrakit-\d/.test(name));

/** A bundle, and a config that changes it. */
async function beforeRebuild(config = CHANGED) {
  const space = withReleased();
  await space.build();
  space.write('bundle/notes.txt', 'mine');
  space.write('t.yaml', config);
  return { space, old: space.contents('bundle') };
}

/** Runs a command once, and returns a copy of `folder` for each point at which it could have been killed. */
function statesOf(space, folder, command, interruption = {}) {
  runInterrupted(space, { ...interruption, folder, copies: 'states' }, command);
  return readdirSync(space.path('states')).map((point) => `states/${point}`);
}

describe('a killed rebuild', () => {
  it.each([{ hasLinks: true }, { hasLinks: false }])('is whole again from every point, with %j', async (disk) => {
    const { space, old } = await beforeRebuild();
    const states = statesOf(space, 'bundle', REBUILD, disk);
    const rebuilt = space.contents('bundle');
    expect(states.length).toBeGreaterThan(20);
    expect(rebuilt).not.toEqual(old);
    for (const state of states) {
      // A running server must never miss the manifest, nor find new stimuli under the old one.
      const asKilled = space.contents(state);
      if (disk.hasLinks) expect(asKilled).toHaveProperty(['manifest.json']);
      if (asKilled['manifest.json'] === old['manifest.json']) expect(asKilled).toMatchObject(old);
      readManifest(space.path(state));
      expect([old, rebuilt], state).toContainEqual(space.contents(state));
    }
  });

  it('is recovered after a real kill, and after a kill at every point of the recovery', async () => {
    const { space, old } = await beforeRebuild();
    expect(runInterrupted(space, { killAt: 14 }, REBUILD).signal).toBe('SIGKILL');
    expect(space.contents('bundle')['manifest.json']).not.toBe(old['manifest.json']);
    cpSync(space.path('bundle'), space.path('killed'), { recursive: true });
    const states = statesOf(space, 'bundle', ['export', 'bundle']);
    expect(states.length).toBeGreaterThan(10);
    expect(space.contents('bundle')).toEqual(old);
    for (const state of states) {
      readManifest(space.path(state));
      expect(space.contents(state), state).toEqual(old);
    }

    for (const copy of ['served', 'built', 'edited', 'elsewhere', 'damaged'])
      cpSync(space.path('killed'), space.path(copy), { recursive: true });
    await serving(space.path('served'));
    await space.build(CHANGED, 'built');

    space.write('edited/manifest.json', 'mine');
    readManifest(space.path('edited'));
    expect(space.read('edited/manifest.edited.json')).toBe('mine');

    // As if from another machine, where a process with this id may still run.
    const foreign = space.path(`elsewhere/.mushrakit-${process.pid}-00000000-abcdef`);
    renameSync(space.path(`elsewhere/${stagingIn(space, 'elsewhere')}`), foreign);
    const [started, almostAbandoned] = [Date.now(), new Date(Date.now() - 14_700)];
    utimesSync(foreign, almostAbandoned, almostAbandoned);
    readManifest(space.path('elsewhere'));
    expect(Date.now() - started).toBeGreaterThan(250);
    expect(space.contents('elsewhere')).toEqual(old);

    const journal = `damaged/${stagingIn(space, 'damaged')}/journal.json`;
    space.write(journal, space.read(journal).replace('"manifest.json"', '"../t.yaml"'));
    readManifest(space.path('damaged'));
    expect(space.read('t.yaml')).toBe(CHANGED);
    expect(Object.values(space.hashes('damaged'))).toEqual(expect.arrayContaining(Object.values(old)));
  });

  it('that only failed leaves the bundle as it was', async () => {
    const { space, old } = await beforeRebuild();
    expect(runInterrupted(space, { failAt: 2 }, REBUILD).stderr).toContain('in use by another program');
    expect(space.contents('bundle')).toEqual(old);
  });
});

it('lets a paused rebuild go on undisturbed, while a server and another command wait for it', async () => {
  const { space } = await beforeRebuild(`${CONFIG}title: New words`);
  const { url } = await serving(space.path('bundle'));
  const build = spawn(...interrupted(space, { stopAt: 6 }, REBUILD));
  onTestFinished(() => build.kill('SIGKILL'));
  await once(build.stdout, 'data');
  const [paused, staging] = [space.contents('bundle'), space.path(`bundle/${stagingIn(space, 'bundle')}`)];
  const aMinuteAgo = new Date(Date.now() - 60_000);
  utimesSync(staging, aMinuteAgo, aMinuteAgo);
  await expect(space.build()).rejects.toThrow(`another command (process ${build.pid}) has paused`);
  utimesSync(staging, new Date(), new Date());
  const reply = send(url, 'GET', 'test');
  await sleep(200);
  expect(space.contents('bundle')).toEqual(paused);
  build.kill('SIGCONT');
  expect(await once(build, 'exit')).toEqual([0, null]);
  expect(await (await reply).json()).toMatchObject({ title: 'New words' });
});

it('leaves alone the files of a run that is still making them, and ends with one whole output', async () => {
  const space = withReleased();
  await Promise.all([space.build(), space.build(CHANGED)]);
  checkStimuli(space.path('bundle'), readManifest(space.path('bundle')));
  expect(space.list('bundle/configs/resources/audio/t')).toHaveLength(4);
});

it("recovers a site and a report in the same way, from an earlier release's files too", async () => {
  const space = withReleased('bundle', 'site', 'report');
  const commands = { site: ['site', 'test', 'bundle'], report: ['analyze', 'bundle'] };
  for (const [folder, command] of Object.entries(commands)) {
    const old = space.contents(folder);
    expect(runInterrupted(space, { killAt: 9 }, [...command, '--out', folder]).signal).toBe('SIGKILL');
    checkReportFolder(space.path(folder));
    expect(space.contents(folder)).toEqual(old);
  }
});

it('loads no template engine to open a bundle, as every command would wait for it', () => {
  const script = `await import('${new URL('../../dist/bundle/open.js', import.meta.url)}');
    const { createRequire } = await import('node:module');
    console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('handlebars')));`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' });
  expect(stdout.trim()).toBe('false');
});

describe('what a killed run of 4cae267 leaves', () => {
  /** Yields a copy of `old` for each of that release's renames, as it replaces the files by `names` from `fresh`. */
  function* releasedStates(space, old, fresh, names, { obsolete = [], isWanted = () => true } = {}) {
    const staging = `work/.mushrakit-${ENDED_PROCESS}-AbC123`;
    cpSync(space.path(old), space.path('work'), { recursive: true });
    for (const [i, name] of names.entries()) cpSync(space.path(`${fresh}/${name}`), space.path(`${staging}/new-${i}`));
    const replaced = [...new Set([...names, ...obsolete])].filter((name) => existsSync(space.path(`work/${name}`)));
    const moves = [
      ...replaced.map((name, i) => [`work/${name}`, `${staging}/old-${i}`]),
      ...names.map((name, i) => [`${staging}/new-${i}`, `work/${name}`]),
    ];
    for (const [point, [from, to]] of moves.entries()) {
      mkdirSync(dirname(space.path(to)), { recursive: true });
      renameSync(space.path(from), space.path(to));
      if (!isWanted(to)) continue;
      cpSync(space.path('work'), space.path(`state-${point}`), { recursive: true });
      yield `state-${point}`;
    }
  }
  const visible = (space, folder) =>
    Object.fromEntries(Object.entries(space.hashes(folder)).filter(([name]) => !name.startsWith('.')));
  const withLast = (names, ...last) => [...names.filter((name) => !last.includes(name)), ...last];

  it('becomes the old bundle or the new one, and no old file is deleted', async () => {
    const space = withReleased('bundle');
    for (const name of ['results', 'simulated']) rmSync(space.path(`bundle/${name}`), { recursive: true });
    await space.build(CHANGED, 'fresh');
    const [old, fresh] = [visible(space, 'bundle'), visible(space, 'fresh')];
    const names = withLast(Object.keys(fresh), 'preview.html', 'manifest.json');
    for (const state of releasedStates(space, 'bundle', 'fresh', names, { obsolete: Object.keys(old) })) {
      readManifest(space.path(state));
      expect([old, fresh], state).toContainEqual(visible(space, state));
      expect(Object.values(space.hashes(state))).toEqual(expect.arrayContaining(Object.values(old)));
    }
    expect((await space.build(CHANGED, 'state-12')).warnings[0]).toMatch(/\.mushrakit-kept-.*Delete it if/);
  });

  it('is replaced by the next report', async () => {
    const space = withReleased();
    const figures = ['figures/a.svg', 'figures/b.svg'];
    await space.report('old', ['figures/a.svg'], 'old');
    await space.report('fresh', figures, 'fresh');
    rmSync(space.path('old/.mushrakit-report.json'));
    await space.report('wanted', figures);
    for (const state of releasedStates(space, 'old', 'fresh', [...figures, 'report.json', 'report.html'])) {
      await space.report(state, figures);
      expect(visible(space, state), state).toEqual(visible(space, 'wanted'));
    }
  });

  it('is replaced by the next companion page', async () => {
    const space = withReleased('companion');
    await space.build();
    const list = '.mushrakit-results.json';
    const names = [...space.json(`companion/${list}`).files, list];
    for (const state of releasedStates(space, 'companion', 'companion', names)) {
      await space.companion('bundle', state);
      expect(
        space.list(state).filter((name) => /\.svg|edited/.test(name)),
        state,
      ).toEqual([]);
    }
  });

  it('is replaced by the next static test', async () => {
    const space = withReleased('bundle', 'site');
    const names = [
      'index.html',
      ...withLast(Object.keys(space.hashes('site')), 'test.json').filter((name) => name !== 'index.html'),
    ];
    const isWanted = (movedTo) => movedTo.endsWith('/old-100') || movedTo.endsWith('/orders/200.json');
    for (const state of releasedStates(space, 'site', 'site', names, { isWanted }))
      expect((await space.site('bundle', { ...RECEIVER, out: state })).warnings).toEqual([
        expect.stringContaining('moved aside'),
      ]);
  });
});
