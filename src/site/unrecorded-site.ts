// Knowing a static test that has no record, as release 4cae267 wrote them, by what its files hold.

import { join } from 'node:path';
import Handlebars from 'handlebars';
import { z } from 'zod';
import { pastOf } from '../bundle/build-record.ts';
import { PUBLISHED_FILE } from '../bundle/layout.ts';
import { fingerprintOf, type Manifest } from '../bundle/manifest.ts';
import { bytesOfFile } from '../io/bytes.ts';
import { sha256, statusOf } from '../io/files.ts';
import { jsonOf, namesIn, textOf } from '../io/output/disk.ts';
import { blockOf } from '../study/model.ts';
import { hasDistinctiveTitle, questionsAgree, questionsEverAsked } from './identity.ts';
import { PAGE_FILE } from './place.ts';
import { INFO_FILE, ORDER_FILES, playerFiles, STATIC_MARK } from './test-files.ts';

// These describe that release's files, and do not follow later changes to the site.
const MODULES = `address anonymous answers-file arrival backend board bytes deck dom ending guards headphone-pages
  headphone-sounds loader main messages notebook outbox pack-blocks pack-cache pack-format pages questions screen
  server-backend site-backend sitting slider storage transfer unpack voices waveform`.split(/\s+/);
const PLAYER_FILES = [PAGE_FILE, 'player.css', 'supported.js', ...MODULES.map((name) => `player/${name}.js`)];
const PACK_NAME = /^[0-9a-f]{24}\.bin$/;
const PACK_START = Buffer.from('MKP');
const MEDIA_ADDRESS = /configs\/resources\/media\/([\w-]+)\/[0-9a-f]{16}\.\w+/g;
const SHOWN_QUESTION = /<p style='font-size: 1\.15em'><strong>(.*?)<\/strong><\/p>/s;
const keyOf = (fingerprint: string): string => sha256('key', fingerprint).slice(0, 16);

const infoSchema = z.object({ test: z.object({ key: z.string(), title: z.string() }), orderCount: z.int() });
const orderSchema = z.object({
  sealedPlan: z.string(),
  pages: z.array(z.object({ content: z.string(), isTraining: z.boolean() })),
});

/** As HTML, and empty for the standard question. A page from a template may show its question anywhere, or not at all. */
function questionOn(content: string, manifest: Manifest, candidates: string[]): string {
  const html = Handlebars.escapeExpression;
  const shown = SHOWN_QUESTION.exec(content)?.[1];
  if (shown !== undefined) return shown;
  const samePage = manifest.pages.trials.find((page) => page.content === content);
  const trial = manifest.trials.find(({ id }) => id === samePage?.id);
  if (trial) return html(blockOf(manifest, trial).question ?? '');
  return candidates.map(html).find((question) => question && content.includes(question)) ?? '';
}

export class UnrecordedSite {
  private readonly test?: z.output<typeof infoSchema>['test'];
  /** By file name. */
  private readonly orders = new Map<string, z.output<typeof orderSchema>>();
  /** The test's id, by the address of each picture or sound that the texts show. */
  private readonly media = new Map<string, string>();
  /** Either file will do, since a run of that release may have been killed with the other moved away. */
  private readonly isSite: boolean;

  constructor(private readonly out: string) {
    this.test = infoSchema.safeParse(jsonOf(join(out, INFO_FILE))).data?.test;
    this.isSite = this.test !== undefined || textOf(join(out, PAGE_FILE)).includes(STATIC_MARK);
    for (const name of ORDER_FILES) {
      const order = orderSchema.safeParse(jsonOf(join(out, name))).data;
      if (order) this.orders.set(name, order);
    }
    for (const name of this.jsonFiles())
      for (const [address, id] of textOf(join(out, name)).matchAll(MEDIA_ADDRESS)) this.media.set(address, id);
  }

  private jsonFiles(): string[] {
    return [...(this.test ? [INFO_FILE] : []), ...this.orders.keys()];
  }

  private packs(): string[] {
    const isPack = (path: string): boolean =>
      statusOf(path)?.isFile() === true && bytesOfFile(path).read(0, PACK_START.length).equals(PACK_START);
    return namesIn(join(this.out, 'audio'))
      .filter((name) => PACK_NAME.test(name) && isPack(join(this.out, 'audio', name)))
      .map((name) => `audio/${name}`);
  }

  files(): string[] {
    if (!this.isSite) return [];
    // A site of this release has no record either, if it was copied without its hidden files.
    const isOfThisRelease = textOf(join(this.out, PAGE_FILE)).includes('.js?v=');
    const player = isOfThisRelease ? playerFiles().map(([name]) => name) : PLAYER_FILES;
    return [...player, ...this.jsonFiles(), ...this.packs(), ...this.media.keys()];
  }

  private asksAs(bundle: string, manifest: Manifest): boolean {
    const pages = [...this.orders.values()].flatMap((order) => order.pages).filter(({ isTraining }) => !isTraining);
    const candidates = questionsEverAsked(bundle, manifest);
    const asked = [...new Set(pages.map(({ content }) => content))].map((content) =>
      questionOn(content, manifest, candidates),
    );
    return questionsAgree(asked, bundle, manifest, Handlebars.escapeExpression);
  }

  /** Such a site holds its test's id only where it shows media. Otherwise its audio and its title have to tell. */
  isOfAnotherTest(bundle: string, manifest: Manifest): boolean {
    if (!this.test) return false;
    if (!this.asksAs(bundle, manifest)) return true;
    const [id] = this.media.values();
    if (id !== undefined) return id.toLowerCase() !== manifest.id.toLowerCase();
    const hasSameTitle = this.test.title === manifest.title;
    if (this.test.key === keyOf(fingerprintOf(manifest))) {
      const wasPublished = statusOf(join(bundle, PUBLISHED_FILE)) !== undefined;
      return !hasSameTitle && !wasPublished;
    }
    const formerAudio = pastOf(bundle, manifest).unrecordedFingerprint;
    if (formerAudio !== undefined && this.test.key === keyOf(formerAudio)) return false;
    return !(hasSameTitle && hasDistinctiveTitle(manifest));
  }
}
