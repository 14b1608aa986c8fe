// What users stored must open in every later release. Each format version keeps a folder of fixtures, never edited.
import { cpSync } from 'node:fs';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { packagePath } from '../src/io/files.ts';
import { readStored } from '../src/store/as-ratings.ts';
import { RatingStore } from '../src/store/store.ts';
import { readStore } from '../src/store/stored.ts';
import { analyzeFiles, textOf } from './support/ratings.ts';
import { workspace } from './support/workspace.ts';

function copyOf(version) {
  const space = workspace();
  cpSync(packagePath('test', 'fixtures', `format-${version}`), space.path('b'), { recursive: true });
  return space;
}

it('opens a manifest, a database and a download of format 1, whole', async () => {
  const space = copyOf(1);
  const { ratings, raters, rows, design } = await analyzeFiles([space.path('b')], {
    screening: 'none',
    withAnswers: true,
  });
  expect(ratings.map(({ rater, condition, score }) => `${rater} ${condition} ${score}`)).toEqual([
    'made-up-2 janssen 11',
    'made-up-2 anchor 22',
    'made-up-2 reference 33',
    'made-up-1 anchor 100',
    'made-up-1 reference 37',
  ]);
  expect(rows).toMatchObject({ read: 9, training: 3, blank: 1 });
  expect(raters.map(({ answers }) => answers[0].answer)).toEqual(['none', 'B&O']);
  expect(design).toMatchObject({
    trials: [{ id: 'keys_20', gapMs: 20 }],
    conditions: [{}, { pick: 'best-sdr' }, { role: 'anchor' }],
  });
  expect(space.succeed('export', 'b', '--details').stdout).toContain(
    'made-up-1,keys_20,reference,37,1,2,1,2500,20000,',
  );
});

it('opens a manifest, a database and a download of format 2, whole', async () => {
  const space = copyOf(2);
  const { tasks } = await analyzeFiles([space.path('b')], { screening: 'none' });
  expect(
    tasks.map(({ id, ratings }) => [
      id,
      ratings
        .map(({ rater, score }) => `${rater} ${score}`)
        .sort()
        .join(),
    ]),
  ).toEqual([
    ['quality', expect.stringMatching(/^(made-up-1 \d+,?){10}$/)],
    ['natural', 'made-up-1 -1.5,made-up-1 2,made-up-2 0.5,made-up-2 1'],
  ]);
  expect(tasks[0].byFactor.map(({ value }) => value)).toEqual(['babble', 'car']);
  expect(space.succeed('export', 'b').stdout).toMatch(/made-up-1,n1,\w+,-1\.5,20000,Too fast,natural/);
});

it('opens a database, a download and a posted file of format 3, whole', async () => {
  const space = copyOf(3);
  const { rows, raterNotes, warnings } = await readStored(space.path('b/results/ratings.sqlite'));
  expect(rows.map(({ score }) => score)).toEqual([1, 2, 3, 4, 15, 16, 17, 18]);
  expect(raterNotes).toEqual([
    { rater: 'made-up-1', text: 'failed the antiphase headphone check (4 of 6)', isFlag: true },
  ]);
  expect(warnings).toEqual(['1 pilot run was left out.']);
  const analysis = await analyzeFiles([space.path('b')], { screening: 'none' });
  expect(textOf(analysis)).toMatch(
    /Reasons and flags.*made-up-1 kept [^a-z]*of [^f]*failed the antiphase headphone check/,
  );
  expect(analysis.ratings.map(({ rater, condition, score }) => `${rater} ${condition} ${score}`).sort()).toEqual([
    'made-up-1 anchor 17',
    'made-up-1 etter 15',
    'made-up-1 extrapolation 18',
    'made-up-1 reference 16',
    'made-up-2 anchor 23',
    'made-up-2 etter 24',
    'made-up-2 extrapolation 22',
    'made-up-2 reference 21',
    'made-up-3 anchor 33',
    'made-up-3 etter 34',
    'made-up-3 extrapolation 31',
    'made-up-3 reference 32',
  ]);
  expect(space.succeed('export', 'b').stdout).toMatch(
    /^session_test_id,phones,.*workerId.*\nt,none,.*W2.*,made-up-2,/s,
  );
});

it('opens a database, a download and a log of format 4, whole', async () => {
  const space = copyOf(4);
  const { ratings, raters, warnings } = await analyzeFiles([space.path('b')]);
  expect(ratings.map(({ rater, trial, condition, score }) => `${rater} ${trial} ${condition} ${score}`).sort()).toEqual(
    [
      'made-up-1 x oak 100',
      'made-up-1 y oak 40',
      'made-up-2 x oak 100',
      'made-up-2 y oak 100',
      'made-up-2 z oak 100',
      'made-up-3 x oak 60',
      'made-up-3 z oak 0',
    ],
  );
  expect(raters.map(({ kept }) => kept)).toEqual([true, true, true]);
  expect(warnings.join()).toContain('from "How god?" to "How good?"');
  // A second sitting's revised page stands behind the first sitting's.
  expect(space.succeed('export', 'b', '--details').stdout).toMatch(/made-up-1,x,oak,100,.*made-up-1,x,oak,0,/s);
});

it.each([1, 2, 3, 4])('upgrades a database of format %i in place, and loses nothing', async (version) => {
  const file = copyOf(version).path('b/results/ratings.sqlite');
  const before = readStore(file);
  const store = new RatingStore(file, before.test);
  expect(await store.collected()).toEqual(before);
  const [{ id }] = before.raters;
  const [{ trial, conditions }] = (await store.raterBy('id', id)).plan;
  await store.savePage(
    id,
    { trial, position: 0, revision: 1, signals: conditions.map((condition) => ({ condition, score: 7 })) },
    false,
  );
  store.close();
  const revised = readStore(file).ratings.filter(
    (rating) => rating.rater === id && rating.trial === trial && rating.sitting === null,
  );
  expect(revised.map(({ score }) => score)).toEqual(conditions.map(() => 7));
  expect(store.experimenterToken).toMatch(/^[0-9a-f]{32}$/);
});

it.each(['manifest.json', 'results/answers-made-up-2.json', 'results/ratings.sqlite'])(
  'refuses a newer format of %s',
  async (name) => {
    const space = copyOf(1);
    if (name.endsWith('.json'))
      space.write(`b/${name}`, JSON.stringify({ ...space.json(`b/${name}`), formatVersion: 99 }));
    else {
      const db = new Database(space.path(`b/${name}`));
      db.exec('PRAGMA user_version = 99');
      db.close();
    }
    await expect(analyzeFiles([space.path('b')])).rejects.toThrow('format 99 is newer');
  },
);
