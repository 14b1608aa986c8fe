// Static tests on a mock host, and listeners who go through a test quickly.
import { text } from 'node:stream/consumers';
import express from 'express';
import { build } from '../../src/index.ts';
import { writeTestSite } from '../../src/site/test.ts';
import { mockServer } from './receiver.ts';
import { unguarded } from './served.ts';
import { withAudio } from './study.ts';

export const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'Content-Type' };
/** The name under which the test browser reaches loopback. */
export const inLab = (url) => url.replace('127.0.0.1', 'lab.test');

const TRIALS = ['x', 'y', 'z'];

/** A workspace with the audio for `quickConfig`. */
export const quickStudy = () => withAudio(TRIALS.flatMap((id) => [`${id}-oak.wav`, `${id}-elm.wav`]));

/** Trials of two signals, with no training and no guards. `serve` and `more` are further keys. */
export function quickConfig({ trials = ['x', 'y'], serve = '', more = '' } = {}) {
  const lines = trials.map((id) => `  - { id: ${id}, systems: { oak: ${id}-oak.wav, elm: ${id}-elm.wav } }\n`);
  const task = 'training: []\nanchors: []\nopenReference: false\nhiddenReference: false\n';
  return `${task}trials:\n${lines.join('')}${unguarded(`completionCode: C0DE, ${serve}`)}${more}\n`;
}

/** Builds output/NAME. */
export function buildAs(space, name, config) {
  return build(space.write(`${name}.yaml`, config), { out: space.path(`output/${name}`), jobs: 1 });
}

/** Builds output/NAME, and writes its site to www/NAME. */
export async function publishAs(space, name, config, options = {}) {
  await buildAs(space, name, config);
  return writeTestSite(space.path(`output/${name}`), { out: space.path(`www/${name}`), ...options });
}

/** Serves www/. Gives its address. */
export const hostOf = (space) => mockServer(express().use(express.static(space.path('www'))));

/** A receiver as the manual describes one. `url` is for --post-to. */
export async function plainReceiver() {
  const posts = [];
  const url = await mockServer(async (request, reply) => {
    posts.push(await text(request));
    reply.writeHead(200, CORS).end('stored');
  });
  return { url: inLab(url), posts };
}

/** Gives signal A one of the ends of the scale, "Home" or "End", and goes on. */
export async function rateTrial(listener, place, end = 'End') {
  await listener.sees(place);
  await listener.play('A');
  await listener.slider('A').press(end);
  await listener.next();
}

export async function download(listener, button = 'Download my answers') {
  const [file] = await Promise.all([listener.page.waitForEvent('download'), listener.next(button)]);
  return text(await file.createReadStream());
}

export const storageOf = (listener) => listener.page.evaluate(() => JSON.stringify(localStorage));
