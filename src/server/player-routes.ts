// The listener's page and its requests; src/player/messages.ts has their types.

import { join } from 'node:path';
import express, { Router } from 'express';
import { z } from 'zod';
import { mediaFile, stimulusOf } from '../bundle/layout.ts';
import type { Manifest } from '../bundle/manifest.ts';
import { packagePath } from '../io/files.ts';
import { pageShower } from '../player/host/shown-pages.ts';
import { testInfo } from '../player/host/test-info.ts';
import type { Completion, Session, Visit } from '../player/messages.ts';
import { seededRandom } from '../random/random.ts';
import { sealPlan } from '../ratings/seal.ts';
import {
  answersSchema,
  PILOT_PREFIX,
  pageResultSchema,
  panelSchema,
  RATER_ID,
  RATER_ID_RULE,
  unblind,
} from '../ratings/submission.ts';
import type { DrawPlan, Newcomer, StoredRater } from '../store/store.ts';
import { attemptsSchema } from '../study/headphones.ts';
import { REFERENCE_ID } from '../study/ids.ts';
import { blockOf, ratingPagesOf } from '../study/model.ts';
import { isOnScale, rangeText } from '../study/scale.ts';
import { drawPages } from '../study/sequence.ts';
import { audioRoute } from './audio-route.ts';
import { following, type Hosted } from './hosted.ts';
import { checked, found, Refusal } from './refusal.ts';

const POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'";

const visitorSchema = z.object({
  rater: z.string().trim().regex(RATER_ID, RATER_ID_RULE),
  panel: panelSchema.default({}),
  isPilot: z.boolean().default(false),
  consented: z.boolean().default(false),
});

function newcomerIn(body: unknown): Newcomer {
  const { rater, isPilot, panel, consented } = checked(visitorSchema, body);
  return { id: (isPilot ? PILOT_PREFIX : '') + rater.normalize(), panel, consented };
}

function drawFor(manifest: Manifest, rater: string): DrawPlan {
  const { seed, serve } = manifest.settings;
  const { trialsPerRater } = serve;
  return (loads) =>
    drawPages(
      manifest,
      seededRandom(seed, `order:${rater}`),
      trialsPerRater === undefined ? undefined : { trialsPerRater, loads: loads() },
    );
}

export function playerRoutes(hosted: Hosted, largestBody: number): Router {
  const { store, test, folder } = hosted;
  const current = following(hosted, (manifest) => ({
    info: testInfo(manifest),
    trials: new Map(ratingPagesOf(manifest).map((trial) => [trial.id, trial])),
    shown: pageShower(manifest),
  }));
  const raterOf = async (token: string): Promise<StoredRater> => found(await store.raterBy('token', token), 'session');
  const completionFor = ({ id }: StoredRater): Completion => {
    const { completionCode, returnUrl } = hosted.manifest.settings.serve;
    return { code: completionCode, returnUrl: returnUrl?.replaceAll('{rater}', encodeURIComponent(id)) };
  };
  const sessionOf = (rater: StoredRater): Session => ({
    token: rater.token,
    rater: rater.id,
    ...current().shown(rater.plan),
    savedPositions: rater.savedPositions,
    startedAt: rater.startedAt,
    attempts: rater.attempts,
    completion: rater.finished ? completionFor(rater) : undefined,
    sealedPlan: sealPlan({ rater: rater.id, plan: rater.plan }, test),
  });

  const api = Router().use(express.json({ limit: largestBody }));
  api.get('/test', (_request, response) => response.json(current().info));

  api.post('/visit', async ({ body }, response) => {
    const { id } = newcomerIn(body);
    const rater = await store.raterBy('id', id);
    const likely = rater ? [] : current().shown(await store.preview(drawFor(hosted.manifest, id))).pages;
    response.json({
      session: rater && sessionOf(rater),
      audio: likely.slice(0, 2).map(({ audio }) => audio),
    } satisfies Visit);
  });

  api.post('/session', async ({ body }, response) => {
    const newcomer = newcomerIn(body);
    const known = await store.raterBy('id', newcomer.id);
    const hasNews = newcomer.consented || Object.keys(newcomer.panel).length > 0;
    if (!known || hasNews) await store.addRater(newcomer, drawFor(hosted.manifest, newcomer.id));
    response.json(sessionOf(known ?? found(await store.raterBy('id', newcomer.id), 'session')));
  });

  // Slot 0 is the open reference. All of a page's files are equally long, and no other header tells them apart.
  api.get('/session/:token/audio/:position/:slot', async ({ params }, response) => {
    const page = found((await raterOf(params.token)).plan[Number(params.position)], 'page');
    const trial = found(current().trials.get(page.trial), 'page');
    const slots = [trial.controls.openReference ? REFERENCE_ID : undefined, ...page.conditions];
    const file = stimulusOf(test, trial, found(slots[Number(params.slot)], 'signal'));
    response.sendFile(file, { root: folder, etag: false, lastModified: false, cacheControl: false });
  });

  api.put('/session/:token/checks', async ({ params, body }, response) => {
    const rater = await raterOf(params.token);
    await store.addAttempts(rater.id, checked(z.object({ attempts: attemptsSchema }), body).attempts);
    response.json({});
  });

  api.put('/session/:token/pages/:position', async ({ params, body }, response) => {
    const rater = await raterOf(params.token);
    const result = checked(pageResultSchema, body);
    const page = unblind(rater.plan, Number(params.position), result);
    if (!page) throw new Refusal(400, 'the test has no such page');
    const { scale } = blockOf(hosted.manifest, found(current().trials.get(page.trial), 'page'));
    if (page.signals.some(({ score }) => score !== null && !isOnScale(scale, score)))
      throw new Refusal(400, `a score is not on the scale from ${rangeText(scale)} in steps of ${scale.step}`);
    await store.savePage(rater.id, page, result.consented);
    response.json({});
  });

  api.put('/session/:token/finish', async ({ params, body }, response) => {
    const rater = await raterOf(params.token);
    const { answers } = checked(z.object({ answers: answersSchema }), body);
    if (rater.savedPositions.length < rater.plan.length) throw new Refusal(409, 'some trials are not saved yet');
    await store.finish(rater.id, answers);
    response.json(completionFor(rater));
  });

  const files = (...path: string[]): express.Handler =>
    express.static(packagePath(join(...path)), {
      setHeaders: (response) => response.setHeader('Content-Security-Policy', POLICY),
    });
  const media = Router().get<string, { name: string }>(`/${mediaFile(test.id, ':name')}`, ({ params }, response) => {
    const name = found(
      hosted.manifest.media.find((own) => own === params.name),
      'file',
    );
    // An SVG picture may hold a script, which would run if it were opened by itself.
    response.sendFile(mediaFile(test.id, name), {
      root: folder,
      headers: { 'Content-Security-Policy': "script-src 'none'" },
    });
  });
  return Router()
    .use('/api', api)
    .use(audioRoute(hosted))
    .use(media)
    .use('/player', files('dist', 'player'))
    .use(files('templates', 'player'));
}
