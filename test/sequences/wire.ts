// What a listener's answers pass through: a static site's receiver, or a proxy in front of `serve`. Either reports the
// pages that were stored, and can be made to fail.
import { buffer, text } from 'node:stream/consumers';
import { mockServer } from '../support/receiver.ts';
import { CORS, inLab } from '../support/site.ts';

export const DOWN = 'down';
export const LOSING_REPLIES = 'losing replies';

/** Like a web server with a folder receive/, it answers an address without the last slash with a 301. */
export async function startReceiver(onStored) {
  const receiver = { fault: undefined, posts: [] };
  const origin = await mockServer(async (request, reply) => {
    const { fault } = receiver;
    const post = await text(request).catch(() => undefined);
    if (fault === DOWN || post === undefined) return reply.destroy();
    if (request.url === '/receive') return reply.writeHead(301, { ...CORS, Location: '/receive/' }).end();
    if (request.method === 'POST') {
      const pages = Object.values(JSON.parse(post).results);
      receiver.posts.push({ text: post, pages });
      for (const page of pages) onStored(page);
    }
    return fault === LOSING_REPLIES ? reply.destroy() : reply.writeHead(200, CORS).end('stored');
  });
  return Object.assign(receiver, { url: inLab(`${origin}receive/`), redirectingUrl: inLab(`${origin}receive`) });
}

/**
 * Its address outlasts the server's. Its faults hit only saves, and it answers for the audio that it was told to
 * `keep`, so that how far a listener gets during an outage does not depend on how far their browser had loaded ahead.
 */
export async function startProxy(onStored) {
  const kept = new Map();
  const proxy = { fault: undefined, serverUrl: undefined };

  async function ask(path, options) {
    const response = await fetch(new URL(path, proxy.serverUrl), options);
    const headers = { 'Content-Type': response.headers.get('Content-Type') ?? 'text/plain' };
    return { status: response.status, headers, body: Buffer.from(await response.arrayBuffer()) };
  }

  async function forward(request, reply) {
    const { method, url: path } = request;
    const fault = method === 'PUT' ? proxy.fault : undefined;
    const body = method === 'GET' ? undefined : await buffer(request);
    if (fault === DOWN || !(proxy.serverUrl || kept.has(path))) return reply.writeHead(502).end();
    const headers = { 'Content-Type': 'application/json', Connection: 'close' };
    const answer = kept.get(path) ?? (await ask(path, { method, headers, body }));
    if (path.includes('/pages/') && answer.status === 200) onStored(JSON.parse(body));
    return fault === LOSING_REPLIES ? reply.destroy() : reply.writeHead(answer.status, answer.headers).end(answer.body);
  }

  const origin = await mockServer((request, reply) => forward(request, reply).catch(() => reply.destroy()));
  const keep = async (path) => kept.set(`/${path}`, await ask(path));
  return Object.assign(proxy, { url: inLab(origin), keep });
}
