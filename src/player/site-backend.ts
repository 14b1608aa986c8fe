// A static site: the rater's id picks one of the orders that were drawn in advance, and each parcel is posted as a file.
import { type Backend, Refusal, request } from './backend.ts';
import { takeUpEarlierNotes } from './earlier-notes.ts';
import { hashOf } from './hash.ts';
import type { Completion, Session, SiteInfo, SiteOrder, Visitor } from './messages.ts';
import { storedNotes } from './notebook.ts';
import { post } from './receiver.ts';
import { SiteSittings } from './site-sittings.ts';
import { scopeOf } from './storage.ts';

const ID_RULE =
  'The id in the address may hold up to 128 letters, digits, spaces and ._@+-, and starts with a letter or digit.';

async function fetchJson<Content>(path: string): Promise<Content> {
  return JSON.parse(await request(path, { cache: 'no-cache' }));
}

export async function siteBackend(): Promise<Backend> {
  const site = await fetchJson<SiteInfo>('test.json');
  const { test, receiver, completion, raterPattern, orderCount } = site;
  const sittings = new SiteSittings(scopeOf(test));

  const completionOf = ({ rater }: Pick<Session, 'rater'>): Completion => ({
    code: completion.code,
    returnUrl: completion.returnUrl?.replaceAll('{rater}', encodeURIComponent(rater)),
  });
  const publishedFor = async (visitor: Visitor): Promise<{ rater: string; published: SiteOrder }> => {
    if (!new RegExp(raterPattern, 'u').test(visitor.rater.normalize())) throw new Refusal(ID_RULE);
    const rater = (visitor.isPilot ? 'pilot:' : '') + visitor.rater.normalize();
    const index = Math.floor((hashOf(`${rater.toLowerCase()} order`) / 2 ** 32) * orderCount);
    return { rater, published: await fetchJson<SiteOrder>(`orders/${index}.json`) };
  };
  const orderFor = async (visitor: Visitor): Promise<{ rater: string; order: SiteOrder }> => {
    const { rater, published } = await publishedFor(visitor);
    return { rater, order: sittings.orderOf(rater, published) };
  };
  const sessionOf = (rater: string, order: SiteOrder): Session => {
    const { pages, closing, sealedPlan } = order;
    const token = sittings.tokenOf(rater, order);
    const isOver = storedNotes(token)?.isOver;
    const savedPositions = isOver ? [...pages.keys()] : [];
    const reward = isOver ? completionOf({ rater }) : undefined;
    return { token, rater, pages, closing, sealedPlan, savedPositions, attempts: [], completion: reward };
  };

  return {
    test,
    isStatic: true,
    receiver: receiver && [receiver.url, receiver.experiment].join(' '),
    async findEarlier(visitor) {
      if (!site.wasPublishedEarlier) return undefined;
      const { rater, published } = await publishedFor(visitor);
      return takeUpEarlierNotes(sittings, rater, published);
    },
    async visit(visitor) {
      const { rater, order } = await orderFor(visitor);
      const session = sessionOf(rater, order);
      const audio = session.pages.slice(0, 2).map((page) => page.audio);
      return { session: storedNotes(session.token) && session, audio };
    },
    async start(visitor) {
      const { rater, order } = await orderFor(visitor);
      sittings.keepOrder(rater, order);
      return sessionOf(rater, order);
    },
    save:
      receiver &&
      (async (parcel, listener) => {
        await post(receiver, parcel, listener);
        return parcel.kind === 'finish' ? completionOf(listener.session) : undefined;
      }),
    completionOf,
    forget: ({ rater }) => sittings.dropPages(rater),
  };
}
