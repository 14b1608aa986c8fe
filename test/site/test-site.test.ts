// The static site in a browser, against mocks on loopback.
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import express from 'express';
import { afterAll, expect, it } from 'vitest';
import { overhear } from '../released/ear.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { mockServer } from '../support/receiver.ts';
import { unguarded } from '../support/served.ts';
import { CORS, inLab } from '../support/site.ts';
import { twoTasks } from '../support/study.ts';
import { project, SMALL_TEST } from '../support/workspace.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

/** Opens the site from a sub-path. `entered` names each score by the stimulus whose very samples were playing. */
async function visit(space, query) {
  const host = await mockServer(express().use('/some/path', express.static(space.path('site'))));
  const prepare = (context) => context.addInitScript(overhear);
  const listener = await listenerAt(browser, `${host}some/path/${query}`, { prepare });
  const stimuli = space.json('output/t/manifest.json').trials.flatMap(({ id, stimuli: own }) =>
    own.map(({ condition, file }) => ({
      name: `${id} ${condition}`,
      digest: space.readWav(`output/t/${file}`).channels[0].reduce((sum, value, i) => sum + value * i, 0),
    })),
  );
  const entered = {};
  const rate = async (place, lowest) => {
    await listener.sees(place);
    await listener.slider('A').waitFor();
    const rated = [];
    for (const [i, letter] of [...'ABCDE'].slice(0, await listener.page.locator('.channel').count()).entries()) {
      await listener.play(letter);
      const score = await listener.rate(letter, i === 0 ? 1 : lowest + 0.15 * i);
      const heard = await listener.page.evaluate(() => globalThis.heard);
      rated.push({ score, names: stimuli.filter(({ digest }) => digest === heard).map(({ name }) => name) });
    }
    // Trials may share a reference, but not a system.
    const [trial] = rated.find(({ names }) => names.length === 1).names[0].split(' ');
    for (const { score, names } of rated) entered[names.find((name) => name.startsWith(`${trial} `))] = score;
  };
  return { listener, entered, rate };
}

async function analysed(space) {
  const analysis = await analyzeFiles([space.path('output/t')], { screening: 'none', withAnswers: true });
  const tasks = analysis.tasks ?? [analysis];
  const ratings = tasks.flatMap((task) => task.ratings);
  return {
    tasks,
    ratings,
    scores: Object.fromEntries(ratings.map(({ trial, condition, score }) => [`${trial} ${condition}`, score])),
  };
}

function built(config, ...flags) {
  const space = project(SMALL_TEST + config);
  space.succeed('build', 't.yaml');
  return { space, ...space.succeed('site', 'test', 'output/t', '--out', 'site', ...flags) };
}

it('posts each page through an outage, a reload and a revision, and thanks only once all is confirmed', async () => {
  const posts = [];
  let state = 'up';
  const receiver = await mockServer(async (request, reply) => {
    if (state === 'down' || request.method === 'OPTIONS') return reply.destroy();
    if (request.method === 'GET')
      return reply.writeHead(200, CORS).end(JSON.parse(posts[request.url.slice(1)]).receipt);
    const index = posts.push(await text(request)) - 1;
    // Without the header the reply cannot be read, though the post was stored.
    reply.writeHead(302, { ...(state === 'up' && CORS), Location: `/${index}` }).end();
  });
  const config = `questionnaire: [{ name: phones, label: Phones }]\n${unguarded('allowBack: true, completionCode: C0DE')}`;
  const { space, stdout } = built(config, '--post-to', inLab(receiver));
  expect(stdout).toContain('Only "serve" has');
  const { listener, entered, rate } = await visit(space, '?prolific_pid=P1&study_id=s');
  await listener.skipToTraining();
  await listener.next();
  await rate('Trial 1 of 2', 0.1);
  await listener.next();
  await expect.poll(() => posts.length).toBe(2);
  state = 'down';
  await listener.next('Back');
  await rate('Trial 1 of 2', 0.3);
  await listener.next();
  await listener.sees('cannot be reached');
  await rate('Trial 2 of 2', 0.2);
  await listener.page.reload();
  await listener.next();
  state = 'unreadable';
  await listener.page.getByLabel('Phones').fill('B&O');
  await listener.next('Finish');
  await expect.poll(() => posts.some((post) => post.includes('B&O'))).toBe(true);
  await listener.sees('Sending your answers');
  expect(await listener.page.content()).not.toMatch(/Thank you|C0DE/);
  const [download] = await Promise.all([listener.page.waitForEvent('download'), listener.next('Download my answers')]);
  await listener.sees('C0DE');
  expect(await listener.page.content()).not.toMatch(/Thank you|are saved/);
  state = 'up';
  await listener.page.reload();
  await listener.sees('All your answers are saved');

  expect(posts.length).toBeGreaterThan(new Set(posts).size);
  for (const [i, post] of posts.entries()) space.write(`output/t/results/${String(i).padStart(3, '0')}.json`, post);
  space.write('output/t/results/lines.json', posts.join('\n'));
  await download.saveAs(space.path('output/t/results/mailed.json'));
  const { scores, ratings, tasks } = await analysed(space);
  expect([scores, ratings.length]).toEqual([entered, 8]);
  expect(tasks[0].raters).toMatchObject([{ id: 'P1', answers: [{ answer: 'B&O' }] }]);
  const rows = parse(space.succeed('export', 'output/t').stdout, { columns: true });
  expect(rows).toMatchObject(Array(12).fill({ session_uuid: 'P1', PROLIFIC_PID: 'P1', STUDY_ID: 's', phones: 'B&O' }));
});

it('speaks DataPipe’s protocol, for a study with two tasks, pictures and a break', async () => {
  const space = twoTasks();
  const stored = new Set();
  let isActive = false;
  const pipe = await mockServer(async (request, reply) => {
    if (request.method === 'OPTIONS') return reply.writeHead(204, CORS).end();
    const { experimentID, filename, data } = JSON.parse(await text(request));
    const refuse = (error) => reply.writeHead(400, CORS).end(JSON.stringify({ error }));
    if (experimentID !== 'abc123' || request.headers['content-type'] !== 'application/json')
      return refuse('MISSING_PARAMETER');
    if (!isActive) return refuse('DATA_COLLECTION_NOT_ACTIVE');
    if (!('trial_type' in JSON.parse(data))) return refuse('INVALID_DATA');
    if (stored.has(filename)) return refuse('OSF_FILE_EXISTS');
    space.write(`output/t/results/${filename}`, data);
    // The first reply is lost on its way.
    return stored.add(filename).size === 1 ? reply.writeHead(504, CORS).end() : reply.writeHead(201, CORS).end('{}');
  });
  space.succeed('build', 't.yaml');
  expect(space.succeed('site', 'test', 'output/t', '--out', 'site', '--datapipe', 'abc123').stderr).toContain(
    'showNames',
  );
  const info = space.read('site/test.json');
  space.write('site/test.json', info.replace('https://pipe.jspsych.org/api/data/', inLab(pipe)));
  expect(space.read('site/test.json')).not.toContain('jspsych');

  const { listener, entered, rate } = await visit(space, '');
  await listener.skipToTraining();
  await rate('Training', 0);
  await listener.next();
  await listener.sees('could not save your answers (DATA_COLLECTION_NOT_ACTIVE)');
  isActive = true;
  const widths = [];
  for (const number of [1, 2, 3, 4]) {
    if (number === 3) await listener.sees('Next: How natural').then(() => listener.next());
    await rate(`Trial ${number} of 4`, 0.05 * number);
    widths.push(
      ...(await listener.page.locator('.text img').evaluateAll((images) => images.map((image) => image.naturalWidth))),
    );
    await listener.next();
  }
  await listener.next('Finish');
  await listener.sees('Thank you');
  const { scores, tasks } = await analysed(space);
  expect([scores, tasks.map(({ id }) => id), stored.size, widths]).toEqual([entered, ['quality', 'natural'], 6, [40]]);
});

it('ends with the download where there is no receiver, and holds no condition’s name', async () => {
  const { space } = built(unguarded('completionCode: C0DE'));
  const files = Object.keys(space.hashes('site'));
  const tellsName = (name) =>
    /\better\b|extrapolation|\banchor\b|a_10|\.wav\b/.test(name + readFileSync(space.path(`site/${name}`), 'latin1'));
  expect(files.filter(tellsName)).toEqual([]);
  const hidden = files.filter((name) => name.startsWith('orders/')).flatMap((name) => space.json(`site/${name}`).pages);
  expect(new Set(hidden.map(({ tracks }) => tracks.toSorted().join()))).toEqual(new Set(['1,2,3,4']));

  const { listener, entered, rate } = await visit(space, '');
  await listener.skipToTraining();
  await listener.next();
  for (const number of [1, 2]) await rate(`Trial ${number} of 2`, 0.1 * number).then(() => listener.next());
  await listener.next('Finish');
  await listener.sees('One last step');
  await listener.expectAccessible();
  expect(await listener.page.content()).not.toContain('C0DE');
  const [download] = await Promise.all([listener.page.waitForEvent('download'), listener.next('Download my answers')]);
  await listener.sees('C0DE');
  expect(await listener.page.content()).not.toMatch(/Thank you|are saved/);

  // Other stimuli would make the file unreadable.
  space.write('t.yaml', `${SMALL_TEST}seed: 2`);
  expect(space.run('build', 't.yaml').stderr).toContain('would change its stimuli');
  await download.saveAs(space.path(`output/t/results/${download.suggestedFilename()}`));
  expect((await analysed(space)).scores).toEqual(entered);
});

it('replaces its own site, and nothing else', () => {
  const { space } = built('');
  const run = (...flags) => space.run('site', 'test', 'output/t', ...flags);
  space.write('site/CNAME', 'mine');
  space.write('site/audio/0ld.bin', 'mine');
  expect(run('--out', 'site').status).toBe(0);
  expect(space.list('site').filter((name) => /CNAME|0ld/.test(name))).toEqual(['CNAME', 'audio/0ld.bin']);
  space.write('blog/index.html', 'mine');
  expect(run('--out', 'blog').stderr).toMatch(/index\.html: this file is in the way/);
  expect(run('--out', 'output').stderr).toContain('has to stay private');
  expect(run('--out', 'x', '--post-to', 'example.org').status).toBe(2);
});
