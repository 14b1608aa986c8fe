// Every command finds the same raters in results/, and names what it could not read.
import { randomBytes } from 'node:crypto';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { readPosts } from '../../src/ratings/download.ts';
import { sealPlan } from '../../src/ratings/seal.ts';
import { storedTestOf } from '../../src/store/results.ts';
import { readStore } from '../../src/store/stored.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { serving } from '../support/served.ts';
import { pageResult, remoteRater, send } from '../support/server.ts';
import { buildAs, quickConfig, quickStudy } from '../support/site.ts';

const PLAN = ['x', 'y'].map((trial) => ({ trial, conditions: ['oak', 'elm'] }));
const OTHER_STIMULI = { id: 't', fingerprint: 'ab'.repeat(32) };

function postOf(test, rater, more = {}) {
  const results = { 0: pageResult([10, 20]), 1: pageResult([30, 40]) };
  const sealedPlan = sealPlan({ plan: PLAN }, test);
  return JSON.stringify({
    format: 'mushrakit-answers',
    formatVersion: 4,
    rater,
    sealedPlan,
    results,
    answers: [],
    ...more,
  });
}

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, data.charAt ? strToU8(data) : data])));

async function bundle(options) {
  const space = quickStudy();
  const { folder, manifest } = await buildAs(space, 't', quickConfig(options));
  const put = (name, content) => space.write(`output/t/results/${name}`, content);
  return { space, folder, put, post: (rater, more) => postOf(storedTestOf(manifest), rater, more) };
}

async function rate(url, id, more) {
  const rater = await remoteRater(url, id, more);
  for (const position of [0, 1]) await rater.save(position, [50, 60]);
  await rater.finish();
}

/** Leaves a second database with these raters in results/, and serves the bundle with a new one. */
async function servedBesideLaptop(folder, ...raters) {
  const laptop = await serving(folder);
  for (const [id, more] of raters) await rate(laptop.url, id, more);
  await laptop.kill();
  renameSync(`${folder}/results/ratings.sqlite`, `${folder}/results/laptop.sqlite`);
  return serving(folder);
}

it('finds the same raters in every kind of file, with every command, and names the rest', async () => {
  const { space, folder, put, post } = await bundle();
  const server = await servedBesideLaptop(folder, ['second-db']);
  await rate(server.url, 'first-db');
  put('single.json', JSON.stringify(JSON.parse(post('single')), null, 2));
  const lines = [
    'Warning: something of the receiver’s own',
    post('logged'),
    post('cut').slice(0, 150) + post('after-cut'),
    postOf(OTHER_STIMULI, 'older'),
    '',
    `2026-01-01 12:00\t${post('stamped')}\t192.0.2.1`,
    `\0\0\0${post('after-crash')}`,
  ];
  put('log.jsonl', lines.join('\r\n'));
  put('sheet.csv', `"${post('in-cell').replaceAll('"', '""')}"\n`);
  put('posts', `[${post('listed')}, 7]`);
  const batch = zipOf({ 'a.json': post('zipped'), 'again.json': post('logged'), '__MACOSX/._a.json': 'x' });
  put('study.zip', zipOf({ 'datapipe-batch-0001.zip': batch, 'notes.docx': 'x' }));
  const table = PLAN.flatMap(({ trial }) => [`in-table,${trial},oak,1`, `in-table,${trial},elm,2`]);
  put('table.csv', ['rater,trial,condition,score', ...table].join('\n'));
  put('broken.zip', 'PK');
  put('more.7z', 'x');

  const everyone = 'after-crash after-cut first-db in-cell in-table listed logged second-db single stamped zipped';
  const namedUnread = (text) => {
    for (const pattern of [
      /Lines 1, 3 of \S*.*log\.jsonl were passed over: cut short, damaged or not a listener/,
      /Line 4 of .*log\.jsonl was passed over: these ratings are of other stimuli/,
      /Entry 2 of .*posts was passed over/,
      /broken\.zip was passed over: the archive is damaged/,
      /2 files were passed over \(.*notes\.docx, .*more\.7z\)/,
    ])
      expect(text).toMatch(pattern);
  };

  const analysis = await analyzeFiles([folder]);
  expect([
    analysis.raters
      .map(({ id }) => id)
      .sort()
      .join(' '),
    analysis.ratings.length,
  ]).toEqual([everyone, 44]);
  namedUnread(analysis.warnings.join('\n'));
  const anonymous = await analyzeFiles([folder], { anonymize: true });
  expect(anonymous.warnings.join()).not.toMatch(/jsonl|\.zip|\.7z|docx/);

  const exported = space.succeed('export', folder);
  const rows = parse(exported.stdout, { columns: true });
  expect([[...new Set(rows.map((row) => row.session_uuid))].sort().join(' '), rows.length]).toEqual([everyone, 44]);
  namedUnread(exported.stderr);
  put('earlier-export.csv', exported.stdout);
  expect(space.succeed('export', folder).stdout.split('\n').sort()).toEqual(exported.stdout.split('\n').sort());

  const page = await (await fetch(server.experimenter)).text();
  expect(
    [...page.matchAll(/<tr><td>(.*?)<\/td>.*2 of 2/g)]
      .map(([, id]) => id)
      .sort()
      .join(' '),
  ).toBe(everyone);
  namedUnread(page);

  const { stdout } = space.succeed('withdraw', folder, 'logged');
  expect(stdout).toMatch(/log\.jsonl, line 2\n.*study\.zip\/datapipe-batch-0001\.zip\/again\.json\n/);
  namedUnread(stdout);
});

it('stops analyze at a faulty table, which holds up neither a backup nor the experimenter’s page', async () => {
  const { space, folder, put } = await bundle();
  const server = await serving(folder);
  await rate(server.url, 'r');
  put('typo.csv', 'rater,trial,condition,score\ns,x,oak,1o0');
  await expect(analyzeFiles([folder])).rejects.toThrow('typo.csv:2');
  const { stdout, stderr } = space.succeed('export', folder);
  expect([stdout.trim().split('\n').length, stderr]).toEqual([5, expect.stringContaining('typo.csv was passed over')]);

  put('typo.csv', 'rater,trial,condition,score\ns,x,ash,100');
  expect(await (await fetch(server.experimenter)).text()).toMatch(/2 of 2.*not counted here.*no condition &quot;ash/s);
});

it('names what lies in results/ while it falls back on simulated ratings, or has none', async () => {
  const { space, folder, put } = await bundle();
  put('ratings.db', 'x');
  put('photos.zip', zipOf({ 'lab.jpg': 'x' }));
  await expect(analyzeFiles([folder])).rejects.toThrow(/no ratings yet.*passed over.*photos\.zip.*ratings\.db/s);
  space.succeed('simulate', folder);
  expect((await analyzeFiles([folder])).warnings.join()).toContain('2 files were passed over (photos.zip, ratings.db)');
});

it('refuses an archive that unpacks to too much, before it unpacks it', async () => {
  const { folder, put } = await bundle();
  const archive = Buffer.from(zipOf({ 'a.json': randomBytes(300_000) }));
  archive.writeUInt32LE(201 * 2 ** 20, archive.indexOf('PK\x01\x02') + 24);
  put('big.zip', archive);
  await expect(analyzeFiles([folder])).rejects.toThrow('200 MB, which is the limit');
});

it('reads every whole post of a log, whatever lies between them', () => {
  const test = { id: 't', fingerprint: 'cd'.repeat(32) };
  const entry = fc.record({ cut: fc.option(fc.integer({ min: 1, max: 300 })), noise: fc.string(), note: fc.string() });
  fc.assert(
    fc.property(fc.array(entry, { maxLength: 6 }), (entries) => {
      const log = entries.map(({ cut, noise, note }, i) => {
        const post = postOf(test, `r${i}`, { answers: [['note', `${note}{"format":"mushrakit-answers"`]] });
        return cut ? post.slice(0, cut) : `${post}\n${noise}\n`;
      });
      const { table, unread } = readPosts(log.join('') + postOf(test, 'last'), 'log', test);
      const whole = entries.flatMap(({ cut }, i) => (cut ? [] : `r${i}`));
      expect(table.collected.raters.map(({ id }) => id)).toEqual([...whole, 'last']);
      if (whole.length < entries.length) expect(unread).not.toEqual([]);
    }),
  );
});

it('withdraws a person by their panel id, with their pilot run, from every database', async () => {
  const { space, folder, put, post } = await bundle();
  const server = await servedBesideLaptop(folder, ['L07'], ['L08']);
  await rate(server.url, 'L07', { panel: { PROLIFIC_PID: 'P123', STUDY_ID: 'shared' } });
  await rate(server.url, 'l07', { isPilot: true });
  await rate(server.url, 'L08', { isPilot: true, panel: { STUDY_ID: 'shared' } });
  put('log.jsonl', [post('L08'), post('L07'), post('L07')].join('\n'));
  const left = () =>
    ['laptop', 'ratings'].map((name) => readStore(`${folder}/results/${name}.sqlite`).raters.map(({ id }) => id));

  expect(space.run('withdraw', folder, 'shared', '--yes').stderr).toContain('there is no rater "shared"');
  expect(space.run('withdraw', folder, 'p123').stderr.match(/would erase "[^"]+"/g)).toHaveLength(3);
  expect(left().flat()).toHaveLength(5);
  expect(space.succeed('withdraw', folder, 'p123', '--yes').stdout).toContain('log.jsonl, lines 2, 3\n');
  expect(left()).toEqual([['L08'], ['pilot:L08']]);
  space.succeed('withdraw', folder, 'pilot:L08', '--yes');
  expect(left()).toEqual([['L08'], []]);
});

it('takes neither a column nor an answer for the rater of that name', async () => {
  const { space, folder, put, post } = await bundle();
  put('wide.csv', 'rater,trial,a,b\nr,x,1,2\nr,y,3,4');
  put('answer.json', post('s', { answers: [['choice', 'b']] }));
  space.write('output/t/counts.csv', 'a,b\n1,2');
  expect(space.run('withdraw', folder, 'b').stderr).toContain('there is no rater "b"');
  space.write('output/t/paid.csv', 'who,amount\nb,5');
  put('b.json', post('b'));
  expect(space.succeed('withdraw', folder, 'b').stdout.match(/\w+\.(csv|json)/g)).toEqual(['paid.csv', 'b.json']);
});

const exportedBy = (space, ...flags) => parse(space.succeed('export', 'output/t', ...flags).stdout, { columns: true });
const scoresOf = ({ ratings }) =>
  ratings.map(({ rater, trial, condition, score }) => `${rater} ${trial} ${condition} ${score}`).sort();

it('exports every row of a table whose pages shared an id, and no simulated or other test’s table', async () => {
  const { space, folder, put } = await bundle({ more: 'order: fixed\naliases: { trials: { page: [x, y] } }' });
  const tableOf = (test) =>
    [
      'session_test_id,session_uuid,trial_id,rating_stimulus,rating_score',
      ...['oak,100', 'elm,20', 'oak,100', 'elm,55'].map((cells) => `${test},r,page,${cells}`),
    ].join('\n');
  put('mushra.csv', tableOf('t'));
  put('mushra copy.csv', tableOf('t'));
  const scores = ['r x elm 20', 'r x oak 100', 'r y elm 55', 'r y oak 100'];
  expect(scoresOf(await analyzeFiles([folder]))).toEqual(scores);
  put('a-other.csv', tableOf('other'));
  put('b-simulated.csv', tableOf('simulated'));
  const { stdout, stderr } = space.succeed('export', folder);
  expect(stderr).toMatch(
    /^.*a-other\.csv was passed over: it has rows from the test "other".*\n.*simulated ratings\.\n$/,
  );
  const again = await analyzeFiles([space.write('again.csv', stdout)], { test: folder });
  expect([scoresOf(again), again.rows.read]).toEqual([scores, 4]);
});

it('lets the database outrank its own earlier exports, and passes on what an export alone knows', async () => {
  const trials = ['x', 'y', 'z'];
  const { space, folder, put } = await bundle({ trials, serve: 'trialsPerRater: 2' });
  const server = await serving(folder);
  await rate(server.url, 'r', { panel: { PROLIFIC_PID: 'P1' } });
  await rate(server.url, 'p', { isPilot: true });
  put('mushra.csv', space.succeed('export', folder).stdout);
  put('pilot.csv', space.succeed('export', folder, '--pilot').stdout);
  const { token } = await remoteRater(server.url, 'r');
  await send(server.url, 'PUT', `session/${token}/pages/0`, { ...pageResult([90, 91]), revision: 1 });
  await buildAs(space, 't', quickConfig({ trials, serve: 'trialsPerRater: 3' }));

  const analysis = await analyzeFiles([folder]);
  expect(analysis.raters).toMatchObject([{ id: 'r', kept: true }]);
  expect(analysis.ratings.map(({ score }) => score).sort()).toEqual([50, 60, 90, 91]);
  expect(analysis.warnings.join()).not.toContain('retake');
  const { trial } = analysis.ratings.find(({ score }) => score === 90);
  const other = put('other.csv', `rater,trial,condition,score\nr,${trial},oak,1\nr,${trial},elm,2`);
  expect(
    exportedBy(space)
      .map((row) => row.rating_score)
      .slice(4),
  ).toEqual(['1', '2']);
  rmSync(other);
  const latest = space.succeed('export', folder).stdout;
  expect(parse(latest, { columns: true })).toHaveLength(4);

  await server.kill();
  rmSync(`${folder}/results`, { recursive: true });
  put('laptop.csv', latest);
  await rate((await serving(folder)).url, 's', { panel: { PROLIFIC_PID: 'P2' } });
  expect(exportedBy(space).map((row) => `${row.PROLIFIC_PID} ${row.rating_trials_due}`)).toEqual([
    ...Array(4).fill('P2 3'),
    ...Array(4).fill('P1 2'),
  ]);
});

it('reads a renamed test’s database by its alias, and never goes on without the bundle’s own', async () => {
  const { space, folder, put, post } = await bundle();
  const server = await serving(folder);
  await rate(server.url, 'r');
  await server.kill();
  const stored = readFileSync(`${folder}/results/ratings.sqlite`);
  const renamed = async (name, more) => {
    const built = await buildAs(space, name, quickConfig({ more }));
    space.write(`output/${name}/results/ratings.sqlite`, stored);
    space.write(`output/${name}/results/own.json`, postOf(storedTestOf(built.manifest), 's'));
    return built.folder;
  };
  const alias = await renamed('alias', 'aliases: { test: t }');
  space.write('output/alias/results/earlier.csv', space.succeed('export', folder).stdout);
  expect((await analyzeFiles([alias])).ratings).toHaveLength(8);
  expect(space.succeed('export', alias).stdout.trim().split('\n')).toHaveLength(9);
  const other = await renamed('other', '');
  await expect(analyzeFiles([other])).rejects.toThrow(
    'ratings.sqlite: these ratings are from the test "t", not "other"',
  );
  expect((await analyzeFiles([other], { testId: 't' })).raters).toMatchObject([{ id: 'r' }]);
  const { stdout, stderr } = space.succeed('export', other);
  expect([stdout.match(/^t,r,/gm).length, stderr]).toEqual([
    4,
    expect.stringMatching(/without the bundle.*own\.json was passed over/s),
  ]);

  // A backup of the whole bundle adds no rater, simulated or real.
  space.succeed('simulate', folder);
  put('wrapped.jsonl', `{"time":1,"body":${post('wrapped')}}\n{"time":2,"body":${post('wrapped')}}`);
  const names = Object.keys(space.hashes('output/t'));
  put('backup.zip', zipOf(Object.fromEntries(names.map((name) => [`t/${name}`, readFileSync(`${folder}/${name}`)]))));
  expect((await analyzeFiles([folder])).raters.map(({ id }) => id).sort()).toEqual(['r', 'wrapped']);
});

it('finds a person in an earlier round’s database, a list without a header and a cut line', async () => {
  const { space, folder, put, post } = await bundle();
  const earlier = await buildAs(space, 'earlier', quickConfig({ trials: ['y', 'z'], more: 'id: t' }));
  const server = await serving(earlier.folder);
  await rate(server.url, 'L07');
  await server.kill();
  for (const name of ['results/round1.sqlite', 'round0.sqlite'])
    space.write(`output/t/${name}`, readFileSync(`${earlier.folder}/results/ratings.sqlite`));
  const otherStudy = await buildAs(space, 'study', quickConfig());
  await rate((await serving(otherStudy.folder)).url, 'L07');
  const otherFile = put('study.sqlite', readFileSync(`${otherStudy.folder}/results/ratings.sqlite`));
  space.write('output/t/paid.csv', 'L07,5.00\nL08,5.00');
  put('log.jsonl', [post('L08'), post('L07').slice(0, 90), post('L08').slice(0, 90)].join('\n'));
  const { stdout } = space.succeed('withdraw', folder, 'L07', '--yes');
  expect(stdout).toMatch(
    /Erased "L07".*round1\.sqlite.*yourself:\n.*paid\.csv\n.*log\.jsonl, line 2\n.*round0\.sqlite\n/s,
  );
  expect([stdout.includes(`  ${otherFile}`), readStore(otherFile).raters.length]).toEqual([true, 1]);
});

it('does not take the id that a person had in another study for theirs in this one', async () => {
  const { space, folder, put, post } = await bundle();
  const other = await buildAs(space, 'study', quickConfig());
  await rate((await serving(other.folder)).url, 'L07', { panel: { PROLIFIC_PID: 'P1' } });
  const { url } = await serving(folder);
  await rate(url, 'L02', { panel: { PROLIFIC_PID: 'P1' } });
  await rate(url, 'L07', { panel: { PROLIFIC_PID: 'P2' } });
  put('study.sqlite', readFileSync(`${other.folder}/results/ratings.sqlite`));
  const elsewhere = (rater, PROLIFIC_PID) => postOf(storedTestOf(other.manifest), rater, { panel: { PROLIFIC_PID } });
  put('mixed.jsonl', [elsewhere('L07', 'P1'), elsewhere('L02', 'P3'), post('L02'), post('L07')].join('\n'));
  put('no-whole-post.jsonl', [elsewhere('L09', 'P4'), post('L02').slice(0, 150)].join('\n'));
  put(
    'blank-id.csv',
    'session_test_id,session_uuid,trial_id,rating_stimulus,rating_score\n,L02,x,oak,1\nstudy,L09,x,oak,2',
  );
  put('not-theirs.json', elsewhere('L02', 'P3'));
  put(
    'both.csv',
    'session_test_id,session_uuid,trial_id,rating_stimulus,rating_score\nt,L02,x,oak,1\nstudy,L09,x,oak,2',
  );
  expect(space.succeed('withdraw', folder, 'P1', '--yes').stdout).toMatch(
    /yourself:\n.*blank-id\.csv\n.*both\.csv\n.*mixed\.jsonl, lines 1, 3\n.*no-whole-post\.jsonl\n.*study\.sqlite\n/,
  );
  expect(readStore(`${folder}/results/ratings.sqlite`).raters.map(({ id }) => id)).toEqual(['L07']);
});
