// What webMUSHRA needs from a server: its files, the test, and a stand-in for its PHP service.

import { join, resolve } from 'node:path';
import express, { Router } from 'express';
import { z } from 'zod';
import type { Manifest } from '../bundle/manifest.ts';
import { readManifest } from '../bundle/open.ts';
import { webMushraObstacles } from '../bundle/webmushra.ts';
import { InputError, quote } from '../io/errors.ts';
import { sha256, statusOf } from '../io/files.ts';
import { readAddress } from '../player/address.ts';
import {
  type Answers,
  answersSchema,
  PILOT_PREFIX,
  RATER_ID,
  RATER_ID_RULE,
  type SubmittedPage,
} from '../ratings/submission.ts';
import type { Newcomer } from '../store/store.ts';
import { textsFor } from '../study/language.ts';
import { ratingPagesOf } from '../study/model.ts';
import type { Hosted } from './hosted.ts';
import { checked, Refusal } from './refusal.ts';

const FIELD = 'sessionJSON=';
/** Not results/, service/ or its other configs. */
const PUBLIC_PARTS = /^\/(index\.html|startup\.js|favicon\.ico|(lib|design)\/.*)?$/;

const score = z
  .union([
    z.number(),
    z
      .string()
      .regex(/^\d+(\.\d+)?$/)
      .transform(Number),
  ])
  .pipe(z.number().min(0).max(100));
const response = z.object({ stimulus: z.string(), score, comment: z.string().nullish(), time: z.number().nullish() });
const sessionSchema = z.object({
  testId: z.string(),
  uuid: z.string().regex(RATER_ID).optional(),
  query: z.string().optional(),
  participant: z.object({ name: z.array(z.string()), response: z.array(z.unknown()) }).optional(),
  trials: z.array(z.looseObject({ type: z.string() })),
});
const trialSchema = z.object({ id: z.string(), responses: z.array(response).min(1) });

/** webMUSHRA itself sends the JSON unencoded, where "&", "+" and "%" mean themselves. */
function parseBody(body: string): unknown {
  try {
    return JSON.parse(
      body.startsWith(`${FIELD}{"`) ? body.slice(FIELD.length) : (new URLSearchParams(body).get('sessionJSON') ?? ''),
    );
  } catch {
    throw new Refusal(400, 'the request holds no sessionJSON');
  }
}

function pageOf(trial: unknown, position: number, manifest: Manifest): SubmittedPage {
  const { id, responses } = checked(trialSchema, trial);
  const page = ratingPagesOf(manifest).find((own) => own.id === id);
  if (!page) throw new Refusal(400, `the test has no trial ${quote(id)}`);
  const open = new Set(page.conditions);
  const stray = responses.find(({ stimulus }) => !open.delete(stimulus));
  if (stray) throw new Refusal(400, `${quote(stray.stimulus)} is not in the trial ${quote(id)}, or is there twice`);
  const signals = responses.map((rated) => ({
    condition: rated.stimulus,
    score: rated.score,
    comment: rated.comment ?? undefined,
  }));
  return { trial: id, position, timeMs: responses[0].time ?? undefined, signals };
}

/** A bundle from before its config sent the address's `query` has only the request's referrer to tell it. */
function parseSubmission(
  body: string,
  referrer: string,
  manifest: Manifest,
): { rater: Newcomer; pages: SubmittedPage[]; answers: Answers } {
  const { testId, uuid, query, participant, trials } = checked(sessionSchema, parseBody(body));
  if (testId !== manifest.id)
    throw new Refusal(400, `this server runs the test ${quote(manifest.id)}, not ${quote(testId)}`);
  if (webMushraObstacles(manifest).length > 0) throw new Refusal(400, 'webMUSHRA cannot run this test');
  const pages = trials
    .filter(({ type }) => type === 'mushra')
    .map((trial, position) => pageOf(trial, position, manifest));
  if (pages.length === 0) throw new Refusal(400, 'the request holds no ratings');
  const asText = (answer: unknown): string =>
    (typeof answer === 'string' ? answer : JSON.stringify(answer ?? undefined)) ?? '';
  const answers = checked(
    answersSchema,
    participant?.name.map((name, i) => [name, asText(participant.response[i])]) ?? [],
  );
  // Older versions send no id. The same ratings with the same timings are the same person.
  const anonymous = uuid ?? sha256(JSON.stringify(pages)).slice(0, 16);
  const { rater = '', panel, isPilot, isPreview } = readAddress(query ?? /\?[^#]*/.exec(referrer)?.[0] ?? '');
  if (isPreview) throw new Refusal(400, textsFor(manifest.settings).preview);
  // An unusable id was refused when the page was opened. If one gets here all the same, the ratings must not be lost.
  const id = (isPilot ? PILOT_PREFIX : '') + (RATER_ID.test(rater.normalize()) ? rater.normalize() : anonymous);
  const sitting = sha256(anonymous).slice(0, 16);
  return { rater: { id, panel, consented: false }, pages: pages.map((page) => ({ ...page, sitting })), answers };
}

export function serviceRoute(hosted: Hosted, largestBody: number): Router {
  return Router().post(
    '/service/write.php',
    express.raw({ type: () => true, limit: largestBody }),
    async (request, reply) => {
      const { rater, pages, answers } = parseSubmission(
        String(request.body ?? ''),
        request.get('Referer') ?? '',
        hosted.manifest,
      );
      await hosted.store.saveAll(rater, pages, answers);
      // webMUSHRA takes any text for a failure.
      reply.end();
    },
  );
}

export function checkWebMushra(path: string, folder: string): void {
  const obstacles = webMushraObstacles(readManifest(folder));
  if (obstacles.length > 0)
    throw new InputError(
      folder,
      `webMUSHRA cannot run this test: ${obstacles.join('; ')}.`,
      'Serve it without --webmushra.',
    );
  if (['index.html', 'startup.js'].every((name) => statusOf(join(path, name)))) return;
  throw new InputError(
    path,
    'this is not a copy of webMUSHRA.',
    'Name the folder that holds its index.html and startup.js.',
  );
}

export function webMushraRoutes({ folder, manifest }: Hosted, path: string): Router {
  const own = express.static(resolve(path));
  return Router()
    .get(['/', '/index.html'], (request, reply, next) => {
      reply.set('Referrer-Policy', 'same-origin');
      const rest = /\?(.+)/.exec(request.url)?.[1];
      const { rater, isPreview } = readAddress(rest ?? '');
      // webMUSHRA saves only at its end, so it must not start for someone whose ratings could not be kept.
      if (isPreview) return void reply.type('text').send(`${manifest.title}\n\n${textsFor(manifest.settings).preview}`);
      if (rater !== undefined && !RATER_ID.test(rater.normalize())) throw new Refusal(400, RATER_ID_RULE);
      if (request.query.config || request.path !== '/') return next();
      reply.redirect(`./?config=${manifest.id}.yaml${rest ? `&${rest}` : ''}`);
    })
    .use('/configs', express.static(join(folder, 'configs')))
    .use((request, reply, next) =>
      PUBLIC_PARTS.test(request.path) && !/\.\.|%|\\/.test(request.path) ? own(request, reply, next) : next(),
    );
}
