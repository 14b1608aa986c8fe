import { z } from 'zod';

/** Ids travel through file names, YAML keys, HTML and webMUSHRA's unencoded requests, so they stay this plain. */
export const idSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$/,
    'Use up to 64 letters, digits, "_" and "-", starting with a letter or digit.',
  );

/** webMUSHRA's name for the hidden reference. */
export const REFERENCE_ID = 'reference';
export const TRAINING_ID = 'training';

/** Each anchor's name in a config, the name it is rated under, and its cutoff. */
export const ANCHORS = {
  gapped: { id: 'anchor', cutoffHz: undefined },
  lowpass3500: { id: 'anchor35', cutoffHz: 3500 },
  lowpass7000: { id: 'anchor70', cutoffHz: 7000 },
} as const;
export type AnchorName = keyof typeof ANCHORS;

/** The nearest id to a file's name; empty if it has no Latin letter or digit. */
export function idFromName(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9_-]+/g, '-')
    .replace(/^[_-]+|-+$/g, '')
    .slice(0, 64);
}

/** A decimal point becomes "p", as in violin_2p5. */
export function trialId(excerpt: string, gapMs?: number): string {
  return gapMs === undefined ? excerpt : `${excerpt}_${String(gapMs).replace('.', 'p')}`;
}

/** Gives each name out once, even where letter case does not count. A repeat gets "-2", "-3" and so on. */
export function uniqueNamer(reserved: readonly string[] = []): (wanted: string) => string {
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  return (wanted) => {
    let name = wanted;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}-${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
