// Posting a file from a static site. Only a reply that shows that the file arrived counts as a confirmation.
import { answersFile } from './answers-file.ts';
import { exchange, type Listener, type Parcel, Refusal, refusalIn, withJson } from './backend.ts';
import { hashOf } from './hash.ts';
import type { SiteInfo } from './messages.ts';

type Receiver = NonNullable<SiteInfo['receiver']>;

/** DataPipe's code for a name that is taken. It was the second until September 2026. */
const NAME_TAKEN = ['FILE_EXISTS', 'OSF_FILE_EXISTS'];

/** How the manual's PHP receiver says that it failed. A stray byte before its first line keeps PHP from setting a status. */
const STATED_FAILURE = /mushrakit: not saved: (.{1,200})/;

/** Other content gets another name, so a name that exists means that this very file is there. Earlier starts sort first. */
function fileNameOf(content: string, { key }: Parcel, { session, notes }: Listener): string {
  const parts = [notes.startedAt?.replace(/\D/g, ''), session.rater.replace(/[^\w-]/g, '_'), key, hashOf(content)];
  return `answers-${parts.join('-')}.json`;
}

const redirectedTo = (url: string): Refusal => new Refusal(`its address redirects to ${url.replace(/[?#].*/, '')}`);

/** Many hosts answer any unknown address with their home page. Unlike a receiver's reply, that has no CORS header. */
function isHostsOwnPage({ type, headers }: Response, text: string): boolean {
  return type === 'basic' && !headers.has('Access-Control-Allow-Origin') && /^\s*<(!doctype html|html)/i.test(text);
}

async function postToDataPipe({ url, experiment }: Receiver, parcel: Parcel, listener: Listener): Promise<void> {
  const data = answersFile(listener, parcel);
  const body = { experimentID: experiment, filename: fileNameOf(data, parcel, listener), data };
  const { response, text } = await exchange(url, withJson('POST', body));
  if (response.redirected) throw redirectedTo(response.url);
  const code = /"error":\s*"(\w+)"/.exec(text)?.[1];
  if (response.ok || NAME_TAKEN.includes(code ?? '')) return;
  throw code ? new Refusal(code) : refusalIn(response, text);
}

/**
 * After a 301, 302 or 303 the browser repeats a POST as an empty GET, whose 2xx says nothing of the post. Some receivers
 * redirect only once they have stored it, and those show that by answering with the receipt that is in the post.
 */
async function postAsText({ url }: Receiver, parcel: Parcel, listener: Listener): Promise<void> {
  const receipt = `receipt-${hashOf(answersFile(listener, parcel))}`;
  const body = answersFile(listener, parcel, receipt);
  // Plain text needs no CORS preflight, which some receivers do not answer.
  const { response, text } = await exchange(url, { method: 'POST', headers: { 'Content-Type': 'text/plain' }, body });
  if (response.redirected && !text.includes(receipt)) throw redirectedTo(response.url);
  if (/^\s*<\?php/.test(text)) throw new Refusal('its host does not run PHP');
  const failure = STATED_FAILURE.exec(text)?.[1];
  if (failure) throw new Refusal(failure);
  if (!response.ok) throw refusalIn(response, text);
  if (isHostsOwnPage(response, text) && !text.includes(receipt))
    throw new Refusal('its address leads to a web page, without the header Access-Control-Allow-Origin');
}

export function post(receiver: Receiver, parcel: Parcel, listener: Listener): Promise<void> {
  return (receiver.experiment ? postToDataPipe : postAsText)(receiver, parcel, listener);
}
