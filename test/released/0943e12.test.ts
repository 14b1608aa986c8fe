// The two promises, against what release 0943e12 offered and stored.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.ts';
import { launchBrowser, listenerAt } from '../support/browser.ts';
import { serving } from '../support/served.ts';
import { remoteRater, send } from '../support/server.ts';
import { fieldsIn } from '../support/surface.ts';
import { buildAfresh, expectKept, itKeepsFlagsKeysAndExports, rebuildWithNewTexts, release } from './release.ts';

const { surface: released, copy } = release('0943e12');

describe('a program written against the release', () => {
  itKeepsFlagsKeysAndExports(released);

  it.each(Object.keys(released.hashes))('gets the same stimuli from %s.yaml', async (name) => {
    const space = copy();
    const { manifest, hashes } = await buildAfresh(space, name);
    expect(hashes).toEqual(released.hashes[name]);
    if (name !== 't') return;
    expectKept(released.manifest, fieldsIn(manifest));
    expectKept(released.manifest, fieldsIn(space.json('new/manifest.json')));
    expect(manifest.training).toEqual({ id: 'training', trial: 'a_20' });
  });

  it('finds every route, and every field of their replies', async () => {
    const space = copy();
    const { url, experimenter } = await serving(space.path('bundle'));
    const rater = await remoteRater(url, 'made-up-1');
    const replies = {
      test: await (await send(url, 'GET', 'test')).json(),
      session: await (await send(url, 'POST', 'session', { rater: 'made-up-1' })).json(),
      completion: await (await rater.finish()).json(),
    };
    expectKept(released.replies, fieldsIn(replies));
    const responses = [{ stimulus: 'etter', score: '71', time: 900 }];
    const session = { testId: 't', uuid: 'u', trials: [{ type: 'mushra', id: 'a_10', responses }] };
    const answers = await Promise.all([
      ...['', 'player.css', 'player/main.js'].map((path) => fetch(url + path)),
      ...['', '/mushra.csv', '/details.csv'].map((path) => fetch(experimenter + path)),
      fetch(`${url}service/write.php`, { method: 'POST', body: `sessionJSON=${JSON.stringify(session)}` }),
      rater.save(1, [1, 2, 3, 4]),
      rater.audio(0, 0),
    ]);
    expect(answers.map(({ status }) => status)).toEqual(Array(9).fill(200));
    const reference = readFileSync(space.path('bundle/configs/resources/audio/t/a_20.reference.wav'));
    expect(Buffer.from(await answers.at(-1).arrayBuffer()).equals(reference)).toBe(true);
  });
});

describe('a bundle from the release, in mid-test', () => {
  it('is analysed into every field and file of its report, and stays as it was', () => {
    const space = copy();
    const before = space.hashes('bundle/results');
    space.succeed('analyze', 'bundle', '--metrics', '--with-answers');
    const report = space.json('bundle/report/report.json');
    expectKept(released.report, fieldsIn(report));
    expectKept(released.reportFiles, report.files);
    expect(Object.fromEntries(report.conditions.map(({ id, median }) => [id, median]))).toEqual(released.medians);
    expect(report.raters.at(-1).reasons).toContain('finished only 1 of 2 trials');
    expect(space.hashes('bundle/results')).toEqual(before);
  });

  it('is exported as it was then, before and after it is served again', async () => {
    const space = copy();
    const exported = () => [[], ['--details']].map((flags) => space.succeed('export', 'bundle', ...flags).stdout);
    const then = [space.read('mushra.csv'), space.read('details.csv')];
    expect(exported()).toEqual(then);
    await serving(space.path('bundle'));
    expect(exported()).toEqual(then);
  });

  it.each([false, true])('is resumed by a half-finished rater (rebuilt with new texts: %s)', async (isRebuilt) => {
    const space = copy();
    if (isRebuilt) rebuildWithNewTexts(space, 'bundle', 'Gaps of {{gapMs}} ms');
    const { url } = await serving(space.path('bundle'));
    const { token, savedPositions } = await remoteRater(url, 'made-up-half');
    expect([token, savedPositions.sort()]).toEqual([released.half.token, [0, 1]]);
    const browser = await launchBrowser();
    const listener = await listenerAt(browser, `${url}?rater=made-up-half`);
    await listener.next();
    await listener.page.getByRole('checkbox').click();
    await listener.next();
    await listener.named('button', 'Play').waitFor();
    await listener.next();
    await listener.sees('Trial 2 of 2');
    await listener.sees(isRebuilt ? /Gaps of [12]0 ms/ : 'One of them is');
    for (const letter of 'ABCD') {
      await listener.play(letter);
      await listener.rate(letter, 1);
    }
    await listener.next();
    await listener.page.getByLabel('Headphones').fill('none');
    await listener.next('Finish');
    await listener.sees('C0DE');
    await browser.close();

    expect(space.succeed('export', 'bundle').stdout.split('\n').slice(0, 37)).toEqual(
      space.read('mushra.csv').split('\n').slice(0, 37),
    );
    const { ratings } = await library.readRatings(space.path('bundle/results'));
    const own = ratings.filter(({ rater, trial }) => rater === 'made-up-half' && trial !== 'training');
    expect(own.map(({ score }) => score)).toEqual([11, 22, 33, 44, 100, 100, 100, 100]);
    expect(new Set(own.map(({ trial }) => trial))).toEqual(new Set(['a_10', 'a_20']));
  });
});
