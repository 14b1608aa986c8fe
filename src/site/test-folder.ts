// What writing a static test may replace.

import { join } from 'node:path';
import type { Manifest } from '../bundle/manifest.ts';
import { statusOf } from '../io/files.ts';
import { textOf } from '../io/output/disk.ts';
import type { OutputRecord } from '../io/output/record.ts';
import { type EarlierFile, notFrom, type Output, recordedFiles } from '../io/output/rule.ts';
import { anotherTestsSite, identityOf, isRecordOf } from './identity.ts';
import { MOVE_OR_ELSEWHERE, PAGE_FILE } from './place.ts';
import { INFO_FILE, STATIC_MARK } from './test-files.ts';
import { UnrecordedSite } from './unrecorded-site.ts';

const PACK_OR_ORDER = /^(audio|orders)\//;
/** Release 4cae267 put no version on this address. It may have written over a site that has a record. */
const UNVERSIONED_SCRIPT = 'src="player/main.js"';

function earlierSite(out: string, bundle: string, manifest: Manifest, record?: OutputRecord): EarlierFile[] {
  const page = textOf(join(out, PAGE_FILE));
  const isRecorded = record !== undefined && !page.includes(UNVERSIONED_SCRIPT);
  let files: EarlierFile[];
  if (isRecorded) {
    if (statusOf(join(out, INFO_FILE)) && !isRecordOf(bundle, manifest, record)) throw anotherTestsSite(out, INFO_FILE);
    files = recordedFiles(record, out);
  } else {
    const site = new UnrecordedSite(out);
    if (site.isOfAnotherTest(bundle, manifest)) throw anotherTestsSite(out, INFO_FILE);
    files = site.files().map((name) => ({ name }));
  }
  // A page without the mark is the user's or a companion page, whatever was there before it.
  return files.filter(({ name }) => name !== PAGE_FILE || page.includes(STATIC_MARK));
}

export function testSiteOutput(out: string, bundle: string, manifest: Manifest): Output {
  return {
    folder: out,
    findEarlier: (record) => earlierSite(out, bundle, manifest, record),
    refusal: notFrom('"site test"', MOVE_OR_ELSEWHERE),
    record: { kind: 'test', about: identityOf(manifest), machineMade: PACK_OR_ORDER },
  };
}
