// "Saved" is said only of what has arrived.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import express from 'express';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { blocksIn } from '../support/manual.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { mockServer } from '../support/receiver.ts';
import { CORS, download, hostOf, inLab, publishAs, quickConfig, quickStudy, rateTrial } from '../support/site.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const CONTACT = 'contact: "Audio <b>lab</b>, lab@example.org"';

async function scoresIn(space) {
  const { ratings } = await analyzeFiles([space.path('output/t')], { screening: 'none' });
  return ratings.map(({ score }) => score);
}

async function rateAll(listener) {
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2', 'End');
  await rateTrial(listener, 'Trial 2 of 2', 'Home');
}

it('takes no redirect for a confirmation, and sends again once the address is corrected', async () => {
  const posts = [];
  const host = await mockServer(async (request, reply) => {
    if (request.url === '/receive') return reply.writeHead(301, { ...CORS, Location: '/receive/' }).end();
    if (request.method === 'POST') posts.push(await text(request));
    return reply.writeHead(200, CORS).end('stored');
  });
  const space = quickStudy();
  const config = quickConfig({ more: CONTACT });
  await publishAs(space, 't', config, { postTo: `${inLab(host)}receive` });
  const listener = await listenerAt(browser, `${await hostOf(space)}t/`);
  await rateAll(listener);
  await listener.next('Finish');
  await listener.sees('Sending your answers');
  await listener.sees(/could not save your answers \(its address redirects to http:\S+\/receive\/\).*Contact: Audio/);
  expect([posts, await listener.page.content()]).toEqual([[], expect.not.stringMatching(/Thank you|C0DE/)]);

  await publishAs(space, 't', config, { postTo: `${inLab(host)}receive/` });
  await listener.page.goto(listener.page.url());
  await listener.sees('Who is listening?');
  await expect.poll(() => posts.length).toBe(1);
  await listener.next('Continue as this listener');
  await listener.sees('All your answers are saved');
  expect(posts).toHaveLength(1);
  space.write('output/t/results/log.txt', posts[0]);
  expect(await scoresIn(space)).toEqual([100, 0]);
});

it('sends a new receiver what the old one had confirmed', async () => {
  const posts = { '/old': [], '/new': [] };
  const host = await mockServer(async (request, reply) => {
    posts[request.url].push(await text(request));
    reply.writeHead(200, CORS).end();
  });
  const space = quickStudy();
  await publishAs(space, 't', quickConfig(), { postTo: `${inLab(host)}old` });
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r`);
  await listener.skipToTraining();
  await rateTrial(listener, 'Trial 1 of 2');
  await listener.page.waitForFunction(() => /confirmed\W+page0/.test(JSON.stringify(localStorage)));
  await publishAs(space, 't', quickConfig(), { postTo: `${inLab(host)}new` });
  await listener.page.reload();
  const pagesIn = (received) => received.map((post) => JSON.parse(post).results);
  await expect.poll(() => pagesIn(posts['/new'])).toEqual(pagesIn(posts['/old']));
  expect(posts['/new']).toHaveLength(1);
});

it('takes DataPipe’s FILE_EXISTS for a confirmation', async () => {
  const space = quickStudy();
  const stored = new Set();
  const pipe = await mockServer(async (request, reply) => {
    if (request.method === 'OPTIONS') return reply.writeHead(204, CORS).end();
    const { filename, data } = JSON.parse(await text(request));
    const exists = { message: 'A file with this name exists. '.repeat(20), error: 'FILE_EXISTS' };
    if (stored.has(filename)) return reply.writeHead(400, CORS).end(JSON.stringify(exists));
    stored.add(filename);
    space.write(`output/t/results/${filename}`, data);
    // Every first reply is lost on its way.
    return reply.writeHead(504, CORS).end();
  });
  await publishAs(space, 't', quickConfig(), { datapipe: 'abc123' });
  space.write('www/t/test.json', space.read('www/t/test.json').replace(/https:\/\/pipe[^"]+/, inLab(pipe)));
  expect(space.read('www/t/test.json')).not.toContain('jspsych');
  const listener = await listenerAt(browser, `${await hostOf(space)}t/`);
  await rateAll(listener);
  await listener.next('Finish');
  await listener.sees('All your answers are saved');
  expect(await scoresIn(space)).toEqual([100, 0]);
});

/** PHP's own web server on loopback, for the length of a test. */
async function phpHost(folder) {
  const php = spawn('php', ['-S', '127.0.0.1:0', '-t', folder], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => php.kill());
  const [greeting] = await once(php.stderr, 'data');
  php.stderr.resume();
  return `${/http:[^)]+/.exec(greeting)[0]}/`;
}

it('stores through the manual’s PHP receiver, whose log the web does not show', async (context) => {
  if (!process.env.CI && spawnSync('php', ['-v']).status !== 0) context.skip('PHP is absent');
  const space = quickStudy();
  space.write('www/receive.php', blocksIn('sites.md', 'php')[0]);
  const host = await phpHost(space.path('www'));
  const questionnaire = 'questionnaire: [{ name: note, label: Note }]';
  await publishAs(space, 't', quickConfig({ more: questionnaire }), { postTo: `${inLab(host)}receive.php` });
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r`);
  await rateAll(listener);
  const note = '?> Größe & <?php echo 1; ?>';
  await listener.page.getByLabel('Note').fill(note);
  await listener.next('Finish');
  await listener.sees('All your answers are saved');

  expect(await (await fetch(`${host}answers.php`)).text()).toBe('');
  expect((await fetch(`${host}receive.php`)).status).toBe(500);
  copyFileSync(space.path('www/answers.php'), space.path('output/t/results/answers.php'));
  expect(await scoresIn(space)).toEqual([100, 0]);
  expect(space.succeed('export', 'output/t')).toMatchObject({ stdout: expect.stringContaining(note), stderr: '' });

  const body = space.read('www/answers.php').split('\n')[1];
  const replyFrom = async (path) => {
    const reply = await fetch(host + path, { method: 'POST', body });
    return [reply.status, await reply.text()];
  };
  expect(await replyFrom('receive.php')).toEqual([200, JSON.parse(body).receipt]);
  space.write('www/answers.php', 'edited by hand');
  expect(await replyFrom('receive.php')).toEqual([500, 'mushrakit: not saved: answers.php has lost its first line']);
  space.write('www/locked/receive.php', space.read('www/receive.php'));
  mkdirSync(space.path('www/locked/answers.php'));
  expect(await replyFrom('locked/receive.php')).toEqual([500, 'mushrakit: not saved: answers.php cannot be opened']);
});

it('is not told "saved" by PHP source, a failure with the wrong status, or the host’s home page', async () => {
  const space = quickStudy();
  let answer = blocksIn('sites.md', 'php')[0];
  const host = inLab(
    await mockServer(
      express()
        .use(express.static(space.path('www')))
        .use((_request, reply) => reply.send(answer)),
    ),
  );
  await publishAs(space, 't', quickConfig(), { postTo: `${host}receive` });
  const listener = await listenerAt(browser, `${host}t/`);
  await rateAll(listener);
  await listener.next('Finish');
  await listener.sees('could not save your answers (its host does not run PHP)');
  for (const [reply, reason] of [
    ['\ufeffWarning: headers already sent\nmushrakit: not saved: answers.php is full', 'answers.php is full'],
    [
      '<!DOCTYPE html><title>Our lab</title>',
      'its address leads to a web page, without the header Access-Control-Allow-Origin',
    ],
  ]) {
    answer = reply;
    await listener.page.reload();
    await listener.sees(`could not save your answers (${reason})`);
  }
  answer = 'stored';
  await listener.page.reload();
  await listener.sees('All your answers are saved');
});

it('names a download from mid-test apart from the one with everything', async () => {
  const space = quickStudy();
  await publishAs(space, 't', quickConfig(), { postTo: inLab(await mockServer((_request, reply) => reply.destroy())) });
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r&pilot=1`);
  const downloadedName = async () => {
    const [file] = await Promise.all([listener.page.waitForEvent('download'), listener.next('Download my answers')]);
    await file.saveAs(space.path(`output/t/results/${file.suggestedFilename()}`));
    return file.suggestedFilename();
  };
  await rateAll(listener);
  await listener.sees('Almost done');
  expect(await downloadedName()).toBe('answers-pilot-r-part-2.json');
  await listener.next('Finish');
  await listener.sees('Sending your answers');
  expect(await downloadedName()).toBe('answers-pilot-r.json');
  await listener.sees('downloaded as answers-pilot-r.json');
  await expect(scoresIn(space)).rejects.toThrow('only pilot runs have arrived so far');
});

it('tells listeners of a site without a receiver what happens to their answers, and whom to send them to', async () => {
  const space = quickStudy();
  expect((await publishAs(space, 't', quickConfig())).warnings.join()).toContain('Set "contact"');
  expect((await publishAs(space, 't', quickConfig({ more: `consent: true\n${CONTACT}` }))).warnings.join()).not.toMatch(
    /contact|each trial is saved/,
  );
  const listener = await listenerAt(browser, `${await hostOf(space)}t/?rater=r`);
  const shown = () => listener.page.locator('#page').innerText();
  const expectContact = async () => {
    await listener.sees('Contact: Audio <b>lab</b>, lab@example.org');
    expect(await listener.named('link', 'lab@example.org').getAttribute('href')).toBe('mailto:lab@example.org');
  };
  await listener.sees('Your answers stay in this browser until the end');
  expect(await shown()).not.toContain('saved');
  await listener.next();
  await expectContact();
  expect(await shown()).not.toContain('saved');
  await listener.page.getByRole('checkbox').click();
  await rateAll(listener);
  await listener.sees('Your ratings are not saved yet');
  await listener.next('Finish');
  await listener.sees('One last step');
  await expectContact();

  const file = await download(listener);
  await listener.named('heading', 'Now send the file').waitFor();
  await listener.page.reload();
  await listener.sees('Your answers were downloaded as answers-r.json');
  await expectContact();
  await listener.sees('C0DE');
  await listener.expectAccessible();
  expect(await download(listener, 'Download again')).toBe(file);
});
