// Studies with several tasks, in a browser.
import { parse } from 'csv-parse/sync';
import { afterAll, expect, it } from 'vitest';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { importedStudy } from '../support/imported.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { serving } from '../support/served.ts';
import { twoTasks, unblinded } from '../support/study.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

/** Without looping, the second of audio ends by itself. */
const untilEnded = (page) => page.locator('[aria-pressed=true]').waitFor({ state: 'detached' });

async function begin(space, folder, language) {
  const { url } = await serving(space.path(folder));
  const { pages } = await unblinded(url, 'r', space.json(`${folder}/manifest.json`));
  const listener = await listenerAt(browser, `${url}?rater=r`, { language });
  await listener.skipToTraining();
  const entered = {};
  /** Rates the page at a position, the last signal at the top. */
  const rate = async (position, { listens = false } = {}) => {
    const { trial, conditions, isTraining } = pages[position];
    for (const [i, condition] of conditions.entries()) {
      await listener.play('ABCDE'[i]);
      if (listens) await untilEnded(listener.page);
      const score = await listener.rate('ABCDE'[i], i === conditions.length - 1 ? 1 : 0.07 * position + 0.13 * i);
      if (!isTraining) entered[`${trial} ${condition}`] = score;
    }
  };
  return { listener, pages, entered, rate };
}

async function scoresByTask(paths, options = {}) {
  const { tasks } = await analyzeFiles(paths, { screening: 'none', ...options });
  return tasks.map(({ ratings }) =>
    Object.fromEntries(ratings.map(({ trial, condition, score }) => [`${trial} ${condition}`, score])),
  );
}
const among = (entered, pattern) => Object.fromEntries(Object.entries(entered).filter(([key]) => pattern.test(key)));
const pictureWidth = (page) =>
  page.locator('.text img').evaluate((image) => image.decode().then(() => image.naturalWidth));

it('completes an imported study, whose scores come back exactly and apart for each task', async () => {
  const { space } = importedStudy();
  const { listener, entered, rate } = await begin(space, 'b', 'de');
  await listener.sees('These scores do not count');
  await listener.slider('A').waitFor();
  expect(await listener.page.locator('.name').allTextContents()).toEqual(['good', 'poor', 'Referenz']);
  for (const position of [0, 1, 2]) {
    if (position > 0) await listener.sees(`Durchgang ${position} von 3`);
    await rate(position, { listens: true });
    await listener.next();
  }
  await listener.sees('Rest for a few minutes');
  await listener.next();
  await rate(3, { listens: true });
  expect([await pictureWidth(listener.page), await listener.page.locator('canvas, .name').count()]).toEqual([1, 0]);
  await listener.next();
  await listener.page.getByLabel('Age').fill('33');
  await listener.next('Abschließen');
  await listener.sees('Alle Ihre Antworten sind gespeichert');

  const expected = [among(entered, /kbps/), among(entered, /similarity/)];
  expect(expected.map((scores) => Object.keys(scores).length)).toEqual([9, 3]);
  expect(await scoresByTask([space.path('b')])).toEqual(expected);
  // Without the bundle, the database and its export still keep the tasks apart.
  expect(await scoresByTask([space.path('b/results/ratings.sqlite')])).toEqual(expected);
  expect(await scoresByTask([space.write('m.csv', space.succeed('export', 'b').stdout)])).toEqual(expected);
});

it('takes another scale and a comment, without a reference or a loop, through a reload', async () => {
  const space = twoTasks();
  space.succeed('build', 't.yaml');
  const { listener, pages, entered, rate } = await begin(space, 'output/t');
  const { page } = listener;
  for (const position of [0, 1, 2]) {
    if (position > 0) await listener.sees(`Trial ${position} of 4`);
    await rate(position);
    if (pages[position].trial === 'q2') expect(await pictureWidth(page)).toBe(40);
    await listener.expectAccessible();
    await listener.next();
  }
  await listener.sees('Next: How natural is <each> version?');
  await listener.next();
  await listener.sees('Say <b>{{hello}}</b>');
  await rate(3);
  await listener.next('Help');
  expect(await page.getByRole('button', { name: /Reference|Whole excerpt/ }).count()).toBe(0);
  expect(await page.locator('.scale span').allTextContents()).toEqual(['Robotic', 'Human', '-2', '-1', '0', '1', '2']);
  await untilEnded(page);
  expect(await listener.slider('B').isEnabled()).toBe(true);
  await page.getByLabel('Comment').pressSequentially('=a, "b"');
  expect(await page.locator('[aria-pressed=true]').count()).toBe(0);
  await listener.expectAccessible();
  await page.reload();
  expect(await page.getByLabel('Comment').inputValue()).toBe('=a, "b"');
  await listener.next();
  await listener.sees('Trial 4 of 4');
  for (const [i, condition] of pages[4].conditions.entries()) {
    await listener.play('AB'[i]);
    entered[`n2 ${condition}`] = await listener.rate('AB'[i], 0.125 * i);
  }
  await listener.next();
  await listener.next('Finish');
  await listener.sees('Thank you');

  expect(Object.values(among(entered, /^n2/))).toEqual([-2, -1.5]);
  const expected = [among(entered, /^q/), among(entered, /^n/)];
  expect(await scoresByTask([space.path('output/t')])).toEqual(expected);
  const csv = space.succeed('export', 'output/t').stdout;
  expect(await scoresByTask([space.write('m.csv', csv)], { test: space.path('output/t') })).toEqual(expected);
  const commented = parse(csv, { columns: true }).filter((row) => row.rating_comment);
  expect(commented).toMatchObject(
    Array(2).fill({ trial_id: 'n1', rating_task: 'natural', rating_comment: `'=a, "b"` }),
  );
});
