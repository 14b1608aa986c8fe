// What an experimenter does while a test runs.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { readStored } from '../../src/store/as-ratings.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { served, serving } from '../support/served.ts';
import { pageResult, remoteRater, send } from '../support/server.ts';
import { CLI, project, SMALL_TEST } from '../support/workspace.ts';

const SCORES = [100, 95, 92, 91];
const textAt = async (url) => (await fetch(url)).text();

async function finished(url, id, more) {
  const rater = await remoteRater(url, id, more);
  for (const position of rater.pages.keys()) await rater.save(position, SCORES);
  return { ...rater, completion: await (await rater.finish([['note', `words of ${id}`]])).json() };
}

function downloadOf({ sealedPlan }, results) {
  return JSON.stringify({ format: 'mushrakit-answers', formatVersion: 3, sealedPlan, results, answers: [] });
}

it('changes texts while serving, and keeps their link through a restart', async () => {
  const { space, folder, server } = await served('serve: { completionCode: OLD }');
  expect((await finished(server.url, 'a')).completion.code).toBe('OLD');
  space.write('t.yaml', `${SMALL_TEST}title: Newer\nserve: { completionCode: NEW }`);
  space.succeed('build', 't.yaml');
  expect((await finished(server.url, 'b')).completion.code).toBe('NEW');
  expect(JSON.parse(await textAt(`${server.url}api/test`)).title).toBe('Newer');
  await server.kill();
  await serving(folder, { port: server.port });
  expect(await textAt(server.experimenter)).toContain('2 started. 2 finished');
});

it('sees downloads beside the database, with repeats once, the latest revision, and no pilot', async () => {
  const { space, folder, server, exported } = await served();
  await finished(server.url, 'a', { isPilot: true });
  const rater = await remoteRater(server.url, 'a');
  expect(rater.savedPositions).toEqual([]);
  for (const position of [0, 1]) await rater.save(position, SCORES);
  const results = {
    0: pageResult(SCORES),
    1: { ...pageResult([1, 2, 3, 4]), revision: 1 },
    2: pageResult([5, 6, 7, 8]),
  };
  space.write('output/t/results/sent.json', downloadOf(rater, results));

  const scores = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(exported().map((row) => Number(row.rating_score))).toEqual([...SCORES, ...scores]);
  expect((await analyzeFiles([folder], { screening: 'none' })).ratings.map(({ score }) => score)).toEqual(scores);
  expect((await readStored(`${folder}/results/ratings.sqlite`)).warnings).toEqual(['1 pilot run was left out.']);
  expect(exported('--pilot')).toMatchObject(Array(12).fill({ session_uuid: 'pilot:a' }));
  space.write('output/t/results/cut.json', downloadOf(rater, results).slice(0, 200));
  expect(await textAt(server.experimenter)).toMatch(
    /1 started.*2 of 2.*cut\.json was passed over: .*damaged.*1 pilot run was left out/s,
  );
  expect(parse(await textAt(`${server.experimenter}/mushra.csv`), { columns: true })).toEqual(exported());
});

it('gets every trial rated although visitors and pilots come between the raters', async () => {
  const space = project(`${SMALL_TEST.replace('[10, 20]', '[10, 12, 15, 20]')}serve: { trialsPerRater: 2 }`);
  space.succeed('build', 't.yaml');
  const { url } = await serving(space.path('output/t'));
  for (let round = 1; round <= 4; round++) {
    await finished(url, `first${round}`);
    for (const visitor of ['x', 'y', 'z']) await send(url, 'POST', 'visit', { rater: visitor + round });
    if (round === 1) await remoteRater(url, 'leaves at once');
    await finished(url, `try${round}`, { isPilot: true });
    await finished(url, `second${round}`);
    const { rows } = await readStored(space.path('output/t/results/ratings.sqlite'));
    const counts = ['a_10', 'a_12', 'a_15', 'a_20'].map((id) => rows.filter(({ trial }) => trial === id).length / 4);
    expect(counts).toEqual(Array(4).fill(round));
  }
});

it('withdraws a rater from every byte of the database, only with --yes, and learns what else holds them', async () => {
  const { space, folder, server, exported } = await served();
  const leaver = await finished(server.url, 'Leaver7', { panel: { SESSION_ID: 'theirsession' } });
  await finished(server.url, 'Leaver77');
  space.write('output/t/results/sent.json', downloadOf(leaver, { 0: pageResult(SCORES) }));
  space.write('output/t/backup.csv', space.succeed('export', folder).stdout);
  space.write('output/t/other.csv', 'rater\nLeaver77');
  const refused = space.run('withdraw', folder, 'leaver7');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/"Leaver7", with 3 pages.*Add --yes/)]);
  expect(exported()).toHaveLength(24);
  expect(space.run('withdraw', folder, 'Leaver', '--yes').stderr).toContain('there is no rater "Leaver"');

  const { stdout } = space.succeed('withdraw', folder, 'leaver7', '--yes');
  expect(stdout.match(/\w+\.(json|csv)/g)).toEqual(['backup.csv', 'sent.json']);
  const bytes = readdirSync(`${folder}/results`)
    .filter((name) => name.startsWith('ratings'))
    .map((name) => readFileSync(`${folder}/results/${name}`, 'latin1'));
  expect(bytes.join()).not.toMatch(new RegExp(`Leaver7(?!7)|theirsession|${leaver.token}`));
  expect((await leaver.save(1, SCORES)).status).toBe(404);
  await finished(server.url, 'later');
  const { rows } = await readStored(`${folder}/results/ratings.sqlite`);
  expect(rows.map(({ rater }) => rater)).toEqual([...Array(12).fill('Leaver77'), ...Array(12).fill('later')]);
});

it.each(['BEGIN; PRAGMA schema_version', 'BEGIN EXCLUSIVE'])(
  'holds the database with "%s", and only saves wait',
  async (hold) => {
    const { folder, server, exported } = await served();
    const rater = await remoteRater(server.url, 'r');
    const db = new Database(`${folder}/results/ratings.sqlite`);
    db.exec(hold);
    let isSettled = false;
    const saving = rater.save(1, SCORES).finally(() => {
      isSettled = true;
    });
    for (let i = 0; i < 10; i++) expect((await fetch(server.url + rater.pages[0].audio)).status).toBe(200);
    expect(isSettled).toBe(false);
    db.exec('ROLLBACK');
    db.close();
    expect((await saving).status).toBe(200);
    expect(exported()).toHaveLength(4);
  },
);

it.skipIf(process.platform !== 'linux')('leaves no connection open by looking at their page', async () => {
  const { server } = await served();
  for (let i = 0; i < 5; i++) for (const path of ['', '/mushra.csv']) await textAt(server.experimenter + path);
  const open = readdirSync(`/proc/${server.pid}/fd`).map((fd) => readlinkSync(`/proc/${server.pid}/fd/${fd}`));
  expect(open.filter((path) => path.endsWith('ratings.sqlite'))).toHaveLength(1);
});

it.skipIf(process.platform === 'win32')(
  'is told at the start if ratings cannot be written, or libsql is missing',
  async () => {
    const { space, folder, server } = await served();
    await server.kill();
    const wrapper = ['sh', '-c', 'ulimit -f 0; exec "$@"', 'sh'];
    await expect(serving(folder, { wrapper })).rejects.toThrow('ratings cannot be written here');
    const elsewhere = space.write('arch.cjs', "Object.defineProperty(process, 'arch', { value: 'riscv64' });");
    const { status, stderr } = spawnSync(process.execPath, ['-r', elsewhere, CLI, 'serve', folder, '--port', '0'], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/needs libsql, whose binary for \w+ on riscv64 is missing/),
    ]);
  },
);

it('gets a panel’s ids through webMUSHRA, from the request or its referrer', async () => {
  const space = project();
  space.succeed('build', 't.yaml');
  for (const name of ['index.html', 'startup.js']) space.write(`wm/${name}`, name);
  const { url } = await serving(space.path('output/t'), { flags: ['--webmushra', space.path('wm')] });
  const home = await fetch(`${url}?prolific_pid=P1&Study_Id=S`);
  expect([home.url, home.headers.get('referrer-policy')]).toEqual([
    `${url}?config=t.yaml&prolific_pid=P1&Study_Id=S`,
    'same-origin',
  ]);
  const trials = [{ type: 'mushra', id: 'a_10', responses: [{ stimulus: 'etter', score: 71 }] }];
  const post = (uuid, query, headers) =>
    fetch(`${url}service/write.php`, {
      method: 'POST',
      headers,
      body: `sessionJSON=${JSON.stringify({ testId: 't', uuid, query, trials })}`,
    });
  await post('u1', undefined, { Referer: home.url });
  await post('u2', '?WORKERID=W2');
  await post('u3', '?pilot=1');
  await post('u4', '?Rater=L07&workerId=W4');
  const preview = '?assignmentId=ASSIGNMENT_ID_NOT_AVAILABLE';
  expect(await textAt(url + preview)).toContain('This is a preview');
  expect((await post('u5', preview)).status).toBe(400);
  expect(await textAt(`${url}?rater==1`)).toContain('the id in the address may hold');
  expect(parse(space.succeed('export', 'output/t').stdout, { columns: true })).toMatchObject([
    { session_uuid: 'P1', PROLIFIC_PID: 'P1', STUDY_ID: 'S' },
    { session_uuid: 'W2', workerId: 'W2' },
    { session_uuid: 'L07', workerId: 'W4' },
  ]);
});
