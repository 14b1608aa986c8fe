// The two ways of running a test, with a server and as a static site, as the page sees both.
import type { Completion, RatingPage, Session, TestInfo, Visit, Visitor } from './messages.ts';
import type { Notes } from './notebook.ts';

const TIMEOUT_MS = 20_000;
/** What a proxy answers while the server behind it is down. */
const GATEWAY_STATUSES = [502, 503, 504];

/** One thing to save. Its key changes with its content. */
export type Parcel = { key: string } & ({ kind: 'page'; position: number } | { kind: 'checks' | 'finish' });

export interface Listener {
  visitor: Visitor;
  session: Session;
  notes: Notes;
}

/** Answers that an earlier release left in the browser, and that may be of this test or of another with the same audio. */
export interface EarlierSitting {
  pages: RatingPage[];
  notes: Notes;
  takeUp(): void;
}

export interface Backend {
  test: TestInfo;
  /** Nobody can ask a static site's receiver what has arrived. */
  isStatic: boolean;
  /** Tells this receiver from another that the test had or will have. */
  receiver?: string;
  /** Call it before `visit`. It takes up what is surely this test's, and gives what the visitor has to be asked about. */
  findEarlier?(visitor: Visitor): Promise<EarlierSitting | undefined>;
  /** Stores nothing. */
  visit(visitor: Visitor): Promise<Visit>;
  start(visitor: Visitor, consented: boolean): Promise<Session>;
  /** Settles once the parcel is confirmed; the finish gives the completion. Absent if there is nowhere to send. */
  save?(parcel: Parcel, listener: Listener): Promise<Completion | undefined>;
  /** Only on a static site, where a download may end the test. */
  completionOf?(session: Session): Completion;
  /** Lets go of what it kept in the browser for a session that is over. */
  forget?(session: Session): void;
}

/** The other side answered, and said no. Any other failure means that it was not reached. */
export class Refusal extends Error {}

/** A whole error page is of no use to a listener. */
export function refusalIn({ status }: Response, text: string): Refusal {
  return new Refusal(/^\s*(<|$)/.test(text) ? `error ${status}` : text.slice(0, 300));
}

/** Gives the reply whatever its status, if the other side was reached. */
export async function exchange(url: string, options: RequestInit): Promise<{ response: Response; text: string }> {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(url, { ...options, signal: timeout.signal });
    if (GATEWAY_STATUSES.includes(response.status)) throw new Error(response.statusText);
    return { response, text: await response.text() };
  } finally {
    clearTimeout(timer);
  }
}

/** The reply's text. */
export async function request(url: string, options: RequestInit = {}): Promise<string> {
  const { response, text } = await exchange(url, options);
  if (!response.ok) throw refusalIn(response, text);
  return text;
}

export function withJson(method: string, body?: object): RequestInit {
  return { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
}
