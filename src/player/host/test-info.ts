import { fingerprintOf, type Manifest } from '../../bundle/manifest.ts';
import { sha256 } from '../../io/files.ts';
import { askedIn, askedKeyOf } from '../../study/asked.ts';
import { checksFor } from '../../study/headphones.ts';
import { textsFor } from '../../study/language.ts';
import type { TestInfo } from '../messages.ts';

/** What every listener's browser is told of a test. */
export function testInfo(manifest: Manifest): TestInfo {
  const { title, settings, pages } = manifest;
  const { requireListening, requireRating, requireTopScore, ...serve } = settings.serve;
  const { instructions, consent, volume, finish, sent } = pages;
  const fingerprint = fingerprintOf(manifest);
  return {
    key: sha256('key', fingerprint).slice(0, 16),
    identity: sha256(JSON.stringify([manifest.id, fingerprint, askedKeyOf(askedIn(manifest))])).slice(0, 16),
    title,
    contact: settings.contact,
    language: settings.language,
    texts: textsFor(settings),
    guards: { requireListening, requireRating, requireTopScore },
    allowBack: serve.allowBack ?? false,
    checks: checksFor(serve.headphoneCheck),
    requireHeadphones: serve.requireHeadphones ?? false,
    questionnaire: settings.questionnaire,
    pages: { instructions, consent, volume, finish, sent },
  };
}
