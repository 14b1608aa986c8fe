// From opening the link to a session: who is listening, the instructions, and consent. Until the last of these is
// done, nothing about a new visitor is stored, here or on a server.
import { type Address, readAddress } from './address.ts';
import { AnonymousIds } from './anonymous.ts';
import { type Backend, Refusal } from './backend.ts';
import { contactLine } from './contact.ts';
import { button, byId, element, filled } from './dom.ts';
import { coverTab, handOver, isSameListener, isSameTest, mayLeave } from './handover.ts';
import { Loader } from './loader.ts';
import type { Session, TestInfo, Visit, Visitor } from './messages.ts';
import { Notebook } from './notebook.ts';
import { Outbox } from './outbox.ts';
import { consentPage, textPage } from './pages.ts';
import { isFinished, isOpen } from './progress.ts';
import { showPage, showWords, untilLoaded } from './screen.ts';
import type { Sitting } from './sitting.ts';
import { randomId } from './storage.ts';

/** Earlier releases could take a visitor for anonymous although the address named them, unless it did so in this way. */
const ALWAYS_HEEDED = /[?&](rater|PROLIFIC_PID)=[^&]/;

/** The test's own texts come with the first reply, so until then these are fixed. */
export function untilReached<Reply>(ask: () => Promise<Reply>, retry = 'Try again'): Promise<Reply> {
  const failed = (error: unknown): string =>
    error instanceof Refusal ? error.message : 'The server cannot be reached.';
  return untilLoaded(ask, { loading: '…', retry, failed });
}

/** Whom the visitor is taken for. */
interface Identity {
  visitor: Visitor;
  visit: Visit;
  /** The session may be that of the last person at this computer, so the visitor has to be asked. */
  isDoubtful: boolean;
}

/** An id in the address decides. Only without one is the visitor perhaps the last listener in this browser. */
async function identify(backend: Backend, address: Address, ids: AnonymousIds): Promise<Identity> {
  const { rater: name, panel, isPilot } = address;
  const takeFor = async (rater: string, isDoubtful = false): Promise<Identity> => {
    const visitor = { rater, panel, isPilot };
    const earlier = await untilReached(async () => backend.findEarlier?.(visitor), backend.test.texts.retry);
    if (earlier && (await isSameTest(backend.test, earlier))) earlier.takeUp();
    return { visitor, isDoubtful, visit: await untilReached(() => backend.visit(visitor), backend.test.texts.retry) };
  };

  if (name === undefined) {
    const [ofThisTab, last] = [ids.ofThisTab(), ids.last()];
    if (ofThisTab) return takeFor(ofThisTab);
    const lastListener = last === undefined ? undefined : await takeFor(last, true);
    return lastListener?.visit.session ? lastListener : takeFor(randomId());
  }

  const named = await takeFor(ids.claimedBy(name) ?? name);
  const earlier = ids.fromEarlierRelease();
  if (named.visit.session || earlier === undefined || isPilot || ALWAYS_HEEDED.test(location.search)) return named;
  // This visitor may be in the middle of the test, or have answers still to send, under the anonymous id that an earlier release gave them.
  const anonymous = await takeFor(earlier, true);
  const { session } = anonymous.visit;
  return session && !session.completion ? anonymous : named;
}

function sit(backend: Backend, loader: Loader, visitor: Visitor, session: Session): Sitting {
  const { test } = backend;
  const notebook = new Notebook(session.token);
  notebook.onDisplaced = () => coverTab(test);
  // A server that was restored from a backup may want again what it had confirmed.
  if (!session.completion) notebook.write({ isOver: undefined });
  loader.keepOnly(session.pages);
  return { backend, test, session, notebook, loader, outbox: new Outbox(backend, visitor, session, notebook) };
}

/** `ids` is given for a listener whom the browser alone knows. */
function showListener(sitting: Sitting, ids?: AnonymousIds): void {
  const { test, session, notebook } = sitting;
  const startAnew = (): void => {
    if (ids && mayLeave(test, session, notebook.notes)) void handOver(sitting, ids);
  };
  byId('listener').replaceChildren(
    filled(test.texts.listener, { id: session.rater }),
    ids ? button(test.texts.newListener, startAnew, 'link') : '',
  );
}

/** Storage may be blocked from the start, or fill up at any time. */
function watchStorage({ backend, test, notebook }: Sitting, ids?: AnonymousIds): void {
  const notice = element('p', {}, test.texts.keepOpen);
  notebook.onNotStored = () => {
    if (!notice.isConnected) byId('notice').append(notice);
    // Nothing would tell a reload that this listener has finished, and the next person would be taken for them.
    if (backend.isStatic && notebook.notes.finish) ids?.forget();
  };
  if (!notebook.isDurable) notebook.onNotStored();
}

/** Undefined if the visitor need not be asked. Consent that was added in mid-test is asked of all who have not finished. */
async function askConsent(test: TestInfo, resumed?: Sitting): Promise<'given' | 'declined' | undefined> {
  const { consent } = test.pages;
  if (
    !consent ||
    (resumed && (resumed.notebook.notes.consented || isFinished(resumed.session, resumed.notebook.notes)))
  )
    return undefined;
  const contact = contactLine(test);
  const content = consent.content + (contact ? element('p', {}, contact).outerHTML : '');
  return (await consentPage(test, { ...consent, content })) ? 'given' : 'declined';
}

/** Undefined if the visitor only looks, declines, or turns out to be someone else, for whom the page loads afresh. */
export async function arrive(backend: Backend): Promise<Sitting | undefined> {
  const { test } = backend;
  const { texts, pages } = test;
  const address = readAddress(location.search);
  if (address.isPreview) {
    byId('notice').append(element('p', {}, texts.preview));
    showPage(pages.instructions);
    return undefined;
  }
  if (address.isPilot) byId('notice').append(element('p', {}, texts.pilot));

  const ids = new AnonymousIds(test, address.isPilot);
  const lastAtFirst = ids.last();
  const loader = new Loader();
  const { visitor, visit, isDoubtful } = await identify(backend, address, ids);
  const start = (consented: boolean): Promise<Session> =>
    untilReached(() => backend.start(visitor, consented), texts.retry);
  // The last listener's unsent answers go out while the question is asked, but without this visitor's panel ids.
  const sender = isDoubtful ? { ...visitor, panel: {} } : visitor;
  const resumed = visit.session && sit(backend, loader, sender, visit.session);
  if (resumed && isDoubtful) {
    if (!(await isSameListener(resumed))) {
      await handOver(resumed, ids);
      return undefined;
    }
    sender.panel = visitor.panel;
    if (address.rater !== undefined) {
      ids.claim(address.rater, visitor.rater);
      await start(false);
    }
  }
  const due = resumed?.session.pages.filter((_, position) => isOpen(resumed.session, resumed.notebook.notes, position));
  void loader.fetchAhead(due?.slice(0, 2).map(({ audio }) => audio) ?? visit.audio);

  if (due?.length !== 0 && !resumed?.notebook.notes.hasReadInstructions) await textPage(test, pages.instructions);
  const consent = await askConsent(test, resumed);
  if (consent === 'declined') {
    showWords(test.title, texts.declined);
    return undefined;
  }
  const isAnonymous = address.rater === undefined;
  // While this tab stood at the instructions, the visitor may have begun in another.
  if (isAnonymous && !resumed && ids.last() !== lastAtFirst) {
    location.reload();
    return undefined;
  }
  if (resumed && consent) await start(true);
  const sitting = resumed ?? sit(backend, loader, visitor, await start(consent === 'given'));
  if (consent) sitting.notebook.write({ consented: true, consentedAt: new Date().toISOString() });
  sitting.notebook.write({ hasReadInstructions: true });
  // A finished listener's old tab must not hide whoever has begun since.
  const hasMadeWay = isFinished(sitting.session, sitting.notebook.notes) && ids.last() !== visitor.rater;
  if (isAnonymous && !hasMadeWay) ids.keep(visitor.rater);
  showListener(sitting, isAnonymous ? ids : undefined);
  watchStorage(sitting, isAnonymous ? ids : undefined);
  return sitting;
}
