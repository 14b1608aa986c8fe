// One listener's answers may lie in the database, a download and many posts. This settles which versions of a page stand.
import { groupBy } from '../stats/group.ts';
import { distinctAttempts } from '../study/headphones.ts';
import {
  type Collected,
  type CollectedRater,
  type CollectedRating,
  type CollectedTable,
  collectedTable,
  isCollected,
  pilotWarnings,
  raterKey,
} from './collected.ts';
import type { RatingTable } from './row.ts';

/** The signals that were rated together. */
type Page = CollectedRating[];

function pagesOf(ratings: CollectedRating[]): Page[] {
  const pages: Page[] = [];
  for (const rating of ratings) {
    if (rating.slot === 0) pages.push([]);
    pages[pages.length - 1].push(rating);
  }
  return pages;
}

/** The first of each set of items with the same key. */
function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first);
}

function joined(records: CollectedRater[]): CollectedRater {
  const first = (field: 'startedAt' | 'consentedAt' | 'finishedAt'): string | null =>
    records.find((record) => record[field])?.[field] ?? null;
  return {
    id: records[0].id,
    startedAt: first('startedAt'),
    consentedAt: first('consentedAt'),
    finishedAt: first('finishedAt'),
    answers: records.find(({ answers }) => answers.length > 0)?.answers ?? [],
    panel: Object.fromEntries(records.toReversed().flatMap(({ panel }) => Object.entries(panel))),
    attempts: distinctAttempts(records.flatMap(({ attempts }) => attempts)),
    isTestUncertain: records.some(({ isTestUncertain }) => isTestUncertain) || undefined,
    plans: firstOfEach(
      records.flatMap(({ plans }) => plans),
      (plan) => plan.join(),
    ),
  };
}

/** When a sitting first gave a page. */
function earliestTimeOf(versions: Page[]): string | null {
  return versions.flatMap(([{ ratedAt }]) => ratedAt ?? []).sort()[0] ?? null;
}

/** A version that stands, and its ratings with what the versions that it replaced had to tell. */
interface Standing {
  version: Page;
  ratings: Page;
}

function standingIn(ofSitting: Page[]): Standing[] {
  const latest = Math.max(...ofSitting.map(([{ revision }]) => revision));
  const replaced = ofSitting.filter(([{ revision }]) => revision < latest).flat();
  const ratedAt = earliestTimeOf(ofSitting);
  const withHistory = (rating: CollectedRating): CollectedRating => {
    const earlier = replaced.filter(({ condition }) => condition === rating.condition);
    if (earlier.length === 0 && rating.ratedAt === ratedAt) return rating;
    const scores = earlier.flatMap(({ score, formerScores = [] }) => [...formerScores, score]);
    return { ...rating, ratedAt, formerScores: [...new Set([...(rating.formerScores ?? []), ...scores])] };
  };
  return ofSitting
    .filter(([{ revision }]) => revision === latest)
    .map((version) => ({ version, ratings: version.map(withHistory) }));
}

/**
 * Of the versions of one rater's trial, those that stand, with the one that counts first. Going back replaces a page
 * only within its sitting, so a later sitting never displaces an earlier one. A version that came twice stands once.
 */
function standingVersions(versions: Page[]): Standing[] {
  const timeOf = ({ ratings: [{ ratedAt }] }: Standing): number =>
    ratedAt === null ? Number.MAX_VALUE : Date.parse(ratedAt);
  const inOrder = [...groupBy(versions, ([{ sitting }]) => sitting).values()]
    .flatMap(standingIn)
    .sort((a, b) => timeOf(a) - timeOf(b));
  return firstOfEach(inOrder, ({ version }) =>
    JSON.stringify(version.map((row) => [row.condition, row.score, row.comment])),
  );
}

/**
 * What stands in the place of each page, if anything does. Everything downstream takes the first version that it
 * meets, so the standing versions of a trial trade places until the one that counts is the first.
 */
function replacementsFor(pages: Page[]): Map<Page, Page> {
  const replacements = new Map<Page, Page>();
  for (const versions of groupBy(pages, ([{ rater, trial }]) => `${raterKey(rater)}\0${trial}`).values()) {
    const standing = standingVersions(versions);
    const places = versions.filter((place) => standing.some(({ version }) => version === place));
    for (const [i, { ratings }] of standing.entries()) replacements.set(places[i], ratings);
  }
  return replacements;
}

/** Every part keeps only pages that stand, and learns all that is known of its raters. */
function settle(parts: readonly Collected[]): Collected[] {
  const records = groupBy(
    parts.flatMap(({ raters }) => raters),
    ({ id }) => raterKey(id),
  );
  const raters = new Map([...records].map(([key, ofRater]) => [key, joined(ofRater)]));
  const known = (id: string): CollectedRater => raters.get(raterKey(id)) as CollectedRater;
  const pages = parts.map(({ ratings }) => pagesOf(ratings));
  const replacements = replacementsFor(pages.flat());
  return parts.map((part, i) => ({
    test: part.test,
    raters: part.raters.map(({ id }) => known(id)),
    ratings: pages[i].flatMap((place) => {
      const page = replacements.get(place) ?? [];
      const rater = known(place[0].rater).id;
      return page.map((rating) => (rating.rater === rater ? rating : { ...rating, rater }));
    }),
  }));
}

export function combine(parts: readonly Collected[]): Collected {
  const settled = settle(parts);
  return {
    test: parts.find(({ test }) => test)?.test,
    raters: [...new Set(settled.flatMap(({ raters }) => raters))],
    ratings: settled.flatMap(({ ratings }) => ratings),
  };
}

/** Settles the tables from mushrakit's own page among each other, and gives each note and warning once. Other tables stay as they are. */
export function reconcile(tables: readonly RatingTable[]): RatingTable[] {
  const collectedTables = tables.filter(isCollected);
  if (collectedTables.length < 2) return [...tables];
  const withSource = ({ collected, source }: CollectedTable): Collected => ({
    ...collected,
    ratings: collected.ratings.map((rating) => ({ ...rating, source })),
  });
  const parts = settle(collectedTables.map(withSource));
  const warnings = pilotWarnings({ ratings: parts.flatMap(({ ratings }) => ratings) });
  const noted = new Set<string>();
  const settled = new Map<RatingTable, RatingTable>();
  for (const [i, table] of collectedTables.entries()) {
    const { raterNotes = [], ...rest } = collectedTable(parts[i], table.source, table.understood);
    const freshNotes = raterNotes.filter(({ rater, text }) => !noted.has(`${rater}\0${text}`));
    for (const { rater, text } of freshNotes) noted.add(`${rater}\0${text}`);
    settled.set(table, { ...rest, raterNotes: freshNotes, warnings: i === 0 ? warnings : [] });
  }
  return tables.map((table) => settled.get(table) ?? table);
}
