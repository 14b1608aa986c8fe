// A listener's order of pages and signals, encrypted with the bundle's fingerprint. It travels with their answers, so
// the listener stays blind and the bundle alone can read them.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { askedOn } from '../study/asked.ts';
import type { PlannedPage } from '../study/sequence.ts';
import { type Mismatch, mismatchOf, type StoredTest } from './stored-test.ts';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

export interface Sealed {
  /** Absent on a static site, whose orders are sealed before anyone takes them. */
  rater?: string;
  plan: PlannedPage[];
  /** The test's id, and what it asked on these pages. Releases that wrote format 3 or earlier did not seal it. */
  test?: Omit<StoredTest, 'fingerprint'>;
}

export function sealPlan({ rater, plan }: Omit<Sealed, 'test'>, { id, fingerprint, asked }: StoredTest): string {
  const trials = plan.map(({ trial }) => trial);
  const content: Sealed = { rater, plan, test: { id, asked: asked && askedOn(asked, trials) } };
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, Buffer.from(fingerprint, 'hex'), nonce);
  const body = Buffer.concat([cipher.update(JSON.stringify(content)), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
}

/** Undefined if it was sealed for other stimuli, or is damaged. */
export function unsealPlan(text: string, { fingerprint }: StoredTest): Sealed | undefined {
  const bytes = Buffer.from(text, 'base64');
  try {
    const decipher = createDecipheriv(CIPHER, Buffer.from(fingerprint, 'hex'), bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return JSON.parse(
      Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString(),
    );
  } catch {
    return undefined;
  }
}

/** Why a plan that opened with this test's stimuli is another test's all the same. Undefined if it is not, or does not say. */
export function mismatchOfSeal(sealed: Sealed, test: StoredTest): Mismatch | undefined {
  return sealed.test && mismatchOf({ ...sealed.test, fingerprint: test.fingerprint }, test);
}
