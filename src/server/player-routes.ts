// The listener's page and its requests; src/player/messages.ts has their types.
import { join } from 'node:path';
import express, { Router } from 'express';
import { z } from 'zod';
import { stimulusFile } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { REFERENCE_ID } from '../config/ids.ts';
import { DEFAULT_TEXTS } from '../config/serve.ts';
import { packagePath, sha256 } from '../io/files.ts';
import type { Completion, RatingPage, Session, TestInfo } from '../player/messages.ts';
import { sealPlan } from '../ratings/download.ts';
import type { StoredRater } from '../ratings/store.ts';
import { answersSchema, pageResultSchema, unblind } from '../ratings/submission.ts';
import type { Hosted } from './hosted.ts';
import { planFor } from './plan.ts';
import { checked, RATER_ID, Refusal } from './refusal.ts';

/** Someone who started longer ago than this and has not rated a trial is not counted on to do so. */
const ACTIVE_MS = 2 * 3600 * 1000;
const POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'";

const startSchema = z.object({
  rater: z
    .string()
    .trim()
    .regex(
      RATER_ID,
      'the id in the address may hold up to 128 letters, digits, spaces and ._@+-, and starts with a letter or digit',
    ),
});

function testInfo({ manifest: { title, settings, pages }, test }: Hosted): TestInfo {
  const { requireListening, requireRating, requireTopScore, texts } = settings.serve;
  const { instructions, consent, volume, finish, sent } = pages;
  return {
    key: sha256('key', test.fingerprint).slice(0, 16),
    title,
    language: settings.language,
    texts: { ...DEFAULT_TEXTS, ...texts },
    guards: { requireListening, requireRating, requireTopScore },
    questionnaire: settings.questionnaire,
    pages: { instructions, consent, volume, finish, sent },
  };
}

/** By the page's id: what the listener is told, and the trial whose stimuli it plays. */
function ratingPages({
  pages,
  trials,
  excerpts,
  conditions,
}: Manifest): Map<string, { shown: RatingPage; trial: string }> {
  const excerptOf = new Map(trials.map(({ id, excerpt }) => [id, excerpt]));
  const rateOf = new Map(excerpts.map(({ id, sampleRate }) => [id, sampleRate]));
  return new Map(
    [pages.training, ...pages.trials].map(({ id, trial, name, content }) => {
      const sampleRate = rateOf.get(excerptOf.get(trial) ?? '') ?? 0;
      return [id, { trial, shown: { name, content, sampleRate, signalCount: conditions.length } }];
    }),
  );
}

export function playerRoutes(hosted: Hosted, largestBody: number): Router {
  const { manifest, store, test, folder } = hosted;
  const info = testInfo(hosted);
  const pages = ratingPages(manifest);
  const found = <Value>(value: Value | undefined, what: string): Value => {
    if (value === undefined) throw new Refusal(404, `there is no such ${what}`);
    return value;
  };
  const raterOf = (token: string): StoredRater => found(store.raterBy('token', token), 'session');
  const completionFor = ({ id }: StoredRater): Completion => ({
    code: manifest.settings.serve.completionCode,
    returnUrl: manifest.settings.serve.returnUrl?.replaceAll('{rater}', encodeURIComponent(id)),
  });

  const api = Router().use(express.json({ limit: largestBody }));
  api.get('/test', (_request, response) => response.json(info));

  api.post('/session', async (request, response) => {
    const id = checked(startSchema, request.body).rater.normalize();
    const loads = (): Map<string, number> => store.trialLoads(new Date(Date.now() - ACTIVE_MS));
    if (!store.raterBy('id', id)) await store.addRater(id, () => planFor(manifest, id, loads));
    const rater = found(store.raterBy('id', id), 'session');
    response.json({
      token: rater.token,
      rater: rater.id,
      pages: rater.plan.map(({ trial }) => found(pages.get(trial), 'page').shown),
      savedPositions: store.savedPositions(rater.id),
      completion: rater.finished ? completionFor(rater) : undefined,
      sealedPlan: sealPlan({ rater: rater.id, plan: rater.plan }, test),
    } satisfies Session);
  });

  // Slot 0 is the open reference. All of a page's files are equally long, and no other header tells them apart.
  api.get('/session/:token/audio/:position/:slot', ({ params }, response) => {
    const page = found(raterOf(params.token).plan[Number(params.position)], 'page');
    const condition = found([REFERENCE_ID, ...page.conditions][Number(params.slot)], 'signal');
    const file = stimulusFile(manifest.id, found(pages.get(page.trial), 'page').trial, condition);
    response.sendFile(file, { root: folder, etag: false, lastModified: false, cacheControl: false });
  });

  api.put('/session/:token/pages/:position', async ({ params, body }, response) => {
    const rater = raterOf(params.token);
    const result = checked(pageResultSchema, body);
    const page = unblind(rater.plan, Number(params.position), result);
    if (!page) throw new Refusal(400, 'the test has no such page');
    await store.savePage(rater.id, page, result.consented);
    response.json({});
  });

  api.put('/session/:token/finish', async ({ params, body }, response) => {
    const rater = raterOf(params.token);
    const { answers } = checked(z.object({ answers: answersSchema }), body);
    if (store.savedPositions(rater.id).length < rater.plan.length)
      throw new Refusal(409, 'some trials are not saved yet');
    await store.finish(rater.id, answers);
    response.json(completionFor(rater));
  });

  const files = (...path: string[]): express.Handler =>
    express.static(packagePath(join(...path)), {
      setHeaders: (response) => response.setHeader('Content-Security-Policy', POLICY),
    });
  return Router().use('/api', api).use('/player', files('dist', 'player')).use(files('templates', 'player'));
}
