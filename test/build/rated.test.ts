// What a rebuild may change once there are ratings.
import { renameSync } from 'node:fs';
import { expect, it } from 'vitest';
import { testInfo } from '../../src/player/host/test-info.ts';
import { analyzeFiles } from '../support/ratings.ts';
import { serving } from '../support/served.ts';
import { remoteRater } from '../support/server.ts';
import { buildAs, quickConfig, quickStudy } from '../support/site.ts';

function twoQuestions({ blockOfY = 'good', labels = '[Robotic, Human]', good = 'How good?', serve } = {}) {
  const blocks = `blocks:\n  - { id: good, question: "${good}" }\n  - { id: natural, question: How natural?, scale: { labels: ${labels} } }`;
  return quickConfig({ trials: ['x', 'y', 'z'], more: blocks, serve })
    .replace('id: x,', 'id: x, block: good,')
    .replace('id: y,', `id: y, block: ${blockOfY},`)
    .replace('id: z,', 'id: z, block: natural,');
}

async function finish(url, id) {
  const rater = await remoteRater(url, id);
  for (const position of rater.pages.keys()) await rater.save(position, [30, 70]);
  await rater.finish();
}

it('refuses to move a trial to another task, to exchange questions or to turn a scale round', async () => {
  const space = quickStudy();
  const { folder } = await buildAs(space, 't', twoQuestions());
  const server = await serving(folder);
  await finish(server.url, 'r');
  const before = space.read('output/t/manifest.json');
  for (const [change, message] of [
    [{ blockOfY: 'natural' }, /would change what "y" asks, from "How good\?" on the scale .* to "How natural\?"/],
    [{ labels: '[Human, Robotic]' }, /what "z" asks, from .*\(Robotic, Human\) to .*\(Human, Robotic\)/],
    [{ good: 'How loud is it?' }, /from "How good\?" .* to "How loud is it\?"/],
    [{ serve: 'texts: { bad: Excellent, excellent: Bad }' }, /the place of "excellent" on its scale/],
  ])
    await expect(buildAs(space, 't', twoQuestions(change))).rejects.toThrow(message);
  expect(space.read('output/t/manifest.json')).toBe(before);
  const harmless = twoQuestions({ good: 'how  good', serve: 'texts: { bad: Very bad }' });
  expect((await buildAs(space, 't', harmless)).warnings.join()).not.toContain('reworded');

  const asking = (first, second) =>
    twoQuestions({ good: first }).replace('How natural?, scale: { labels: [Robotic, Human] }', second);
  await buildAs(space, 'u', asking('How good is A?', 'How good is B?'));
  space.write('output/u/results/mushra.csv', 'ratings');
  await expect(buildAs(space, 'u', asking('How good is B?', 'How good is A?'))).rejects.toThrow('would change what');
  const joined = asking('How good is A?', 'How good is A?, formerQuestions: [How good is B?]');
  await expect(buildAs(space, 'u', joined)).rejects.toThrow('which trials make up each task');
  await buildAs(space, 'v', asking('How good?', 'How good?'));
  space.write('output/v/results/mushra.csv', 'ratings');
  await expect(buildAs(space, 'v', asking('How good?', 'How god?'))).rejects.toThrow('change it alike in every block');
  const split = asking('How good?', 'How god?, formerQuestions: [How good?]');
  await expect(buildAs(space, 'v', split)).rejects.toThrow('which trials make up each task');

  // The database knows what was asked, so moving it aside for the build does not get round that.
  await server.kill();
  renameSync(space.path('output/t/results'), space.path('aside'));
  await buildAs(space, 't', twoQuestions({ labels: '[Human, Robotic]' }));
  renameSync(space.path('aside'), space.path('output/t/results'));
  const stored = /these ratings answer "How natural\?" .*\(Robotic, Human\), and for "z" the bundle asks/;
  await expect(analyzeFiles([folder])).rejects.toThrow(stored);
  await expect(serving(folder)).rejects.toThrow(stored);
});

it('lets a question’s wording be corrected, keeps listeners’ places, and says so', async () => {
  const space = quickStudy();
  const { folder } = await buildAs(space, 't', twoQuestions({ good: 'How god?' }));
  const server = await serving(folder);
  const identity = async () => (await (await fetch(`${server.url}api/test`)).json()).identity;
  const before = await identity();
  await finish(server.url, 'early');
  const warning = 'A question was reworded after the test had begun, from "How god?" to "How good?"';
  expect((await buildAs(space, 't', twoQuestions())).warnings.join()).toContain(warning);
  await finish(server.url, 'late');
  expect(await identity()).toBe(before);
  await server.kill();
  await buildAs(space, 't', twoQuestions());
  await finish((await serving(folder)).url, 'later');
  const { raters, warnings } = await analyzeFiles([folder]);
  expect([raters.length, warnings.join()]).toEqual([3, expect.stringContaining(warning)]);

  expect(space.succeed('export', folder).stderr).toContain(warning);

  // A larger change has to be declared, and so has any for a bundle that was built afresh. The advice says how.
  const following = (error, config) =>
    config.replace(', question:', `, ${/formerQuestions: \[.*\]/.exec(error.message)[0]}, question:`);
  const longer = twoQuestions({ good: 'How good is the sound?' });
  const refusal = await buildAs(space, 't', longer).catch((error) => error);
  expect(refusal.message).toContain('put formerQuestions: ["How god?","How good?"] beside the question');
  await buildAs(space, 't', following(refusal, longer));
  expect((await analyzeFiles([folder])).raters).toHaveLength(3);
  const newestFirst = 'formerQuestions: [How good is the sound?, How good?, How god?], question:';
  const { manifest } = await buildAs(
    space,
    't',
    twoQuestions({ good: 'Is it good?' }).replace('question:', newestFirst),
  );
  expect(testInfo(manifest).identity).toBe(before);

  const afresh = async (config) => {
    const built = await buildAs(space, 'fresh', `${config}id: t`);
    return analyzeFiles([`${folder}/results/ratings.sqlite`], { test: built.folder });
  };
  const mismatch = await afresh(twoQuestions()).catch((error) => error);
  expect((await afresh(following(mismatch, twoQuestions()))).raters).toHaveLength(3);
});

it('stops a running server whose question changed before the first rating', async () => {
  const space = quickStudy();
  const { folder } = await buildAs(space, 't', twoQuestions());
  const early = await remoteRater((await serving(folder)).url, 'r');
  await buildAs(space, 't', twoQuestions({ good: 'How loud?' }));
  expect(await (await early.save(0, [1, 2])).text()).toContain('has to be restarted');
});

it('holds each rater to the trials that they were due, in the bundle, its export and the experimenter’s page', async () => {
  const space = quickStudy();
  const withDue = (count) => quickConfig({ trials: ['x', 'y', 'z'], serve: `trialsPerRater: ${count}` });
  const { folder } = await buildAs(space, 't', withDue(2));
  const { url, experimenter } = await serving(folder);
  await finish(url, 'early');
  expect((await buildAs(space, 't', withDue(3))).warnings.join()).toContain('keep the trials that they were given');
  await finish(url, 'late');
  const quitter = await remoteRater(url, 'quitter');
  for (const position of [0, 1]) await quitter.save(position, [30, 70]);

  const reasonsIn = async (paths, options) => {
    const { raters } = await analyzeFiles(paths, options);
    return Object.fromEntries(raters.map(({ id, reasons }) => [id, reasons]));
  };
  const expected = { early: [], late: [], quitter: ['finished only 2 of 3 trials'] };
  expect(await reasonsIn([folder])).toEqual(expected);
  const exported = space.write('mushra.csv', space.succeed('export', folder).stdout);
  expect(await reasonsIn([exported], { test: folder })).toEqual(expected);
  expect(await (await fetch(experimenter)).text()).toMatch(/quitter.*2 of 3.*late.*3 of 3.*early.*2 of 2/s);
  await buildAs(space, 't', withDue(1));
  expect(await reasonsIn([folder])).toEqual(expected);
});
