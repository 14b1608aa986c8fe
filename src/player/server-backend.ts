import { type Backend, request, withJson } from './backend.ts';
import type { Completion, TestInfo } from './messages.ts';

async function call<Reply>(method: string, path: string, body?: object): Promise<Reply> {
  // A login page on a guest network also answers 200, but not with JSON.
  return JSON.parse(await request(`api/${path}`, withJson(method, body)));
}

export async function serverBackend(): Promise<Backend> {
  return {
    test: await call<TestInfo>('GET', 'test'),
    isStatic: false,
    receiver: 'server',
    visit: (visitor) => call('POST', 'visit', visitor),
    start: (visitor, consented) => call('POST', 'session', { ...visitor, consented }),
    async save(parcel, { session, notes }) {
      const path = `session/${session.token}`;
      if (parcel.kind === 'finish') return call<Completion>('PUT', `${path}/finish`, notes.finish);
      if (parcel.kind === 'page') await call('PUT', `${path}/pages/${parcel.position}`, notes.results[parcel.position]);
      else await call('PUT', `${path}/checks`, { attempts: notes.attempts });
      return undefined;
    },
  };
}
